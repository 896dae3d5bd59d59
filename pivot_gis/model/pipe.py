"""Pipe walls, and the lateral that the towers carry."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..messages import Amount, Message, exact


@dataclass(frozen=True)
class HazenWilliams:
    """A pipe wall given by its Hazen-Williams coefficient."""

    c: float


@dataclass(frozen=True)
class DarcyWeisbach:
    """A pipe wall given by its absolute roughness in m; 0 is smooth tube."""

    roughness: float


Friction = HazenWilliams | DarcyWeisbach
_SAME_PLACE = 1e-6  # m


@dataclass(frozen=True)
class Pipe:
    """A length of one pipe. `fittings` is the sum of its minor loss coefficients."""

    length: float
    diameter: float
    friction: Friction
    fittings: float = 0.0


def pipe_at(pipes: Sequence[Pipe], distance: Array) -> Array:
    """Which of the pipes in series leads up to each distance. The last one runs on."""
    return np.asarray(np.searchsorted(np.cumsum([pipe.length for pipe in pipes[:-1]]), distance - _SAME_PLACE))


def span_bores(pipes: Sequence[Pipe], towers: Sequence[float]) -> tuple[float, ...]:
    """The bore with which each span and the overhang begin."""
    return tuple(pipes[index].diameter for index in pipe_at(pipes, np.array([0, *towers]) + 2 * _SAME_PLACE))


def _joined(pipes: Sequence[Pipe]) -> tuple[Pipe, ...]:
    runs = itertools.groupby((pipe for pipe in pipes if pipe.length > 0), lambda pipe: (pipe.diameter, pipe.friction))
    return tuple(Pipe(sum(pipe.length for pipe in run), *kind) for kind, run in runs)


def check_diameter_count(diameters: tuple[float, ...], towers: tuple[float, ...]) -> None:
    """Refuse any number but one for each span and one for the overhang."""
    if len(diameters) != len(towers) + 1:
        raise InputError(
            Message("there are {diameters} diameters for {spans} spans", diameters=len(diameters), spans=len(towers)),
            "Give one diameter, or one for each span and one for the overhang",
        )


@dataclass(frozen=True)
class Lateral:
    """Lengths in m from the pivot point. `diameters` has one for each span and one for the overhang.

    Where the pipe is listed by length, `pipes` holds it; `diameters` and `friction` are then those with which each span,
    and the lateral, begin. Heights are above the ground at the towers.
    """

    towers: tuple[float, ...]
    length: float
    diameters: tuple[float, ...]
    friction: Friction
    outlet_height: float
    fitting_loss: float = 0.0  # as a share of friction
    pipe_height: float | None = None
    pipes: tuple[Pipe, ...] = ()

    def __post_init__(self) -> None:
        if not 1 <= len(self.towers) <= limits.TOWERS:
            raise InputError(
                Message("there are {count} towers", count=len(self.towers)),
                Message("Give 1 to {most}", most=limits.TOWERS),
            )
        for number, (inner, outer) in enumerate(zip((0.0, *self.towers), self.towers, strict=False), 1):
            if not outer > inner:
                raise InputError(
                    Message(
                        "the towers are out of order: tower {number} at {outer} does not lie beyond {inner}",
                        number=number,
                        outer=exact(outer, "length"),
                        inner=exact(inner, "length"),
                    ),
                    "List each tower's distance from the pivot point, innermost first, not the span lengths",
                )
        if not self.towers[-1] - 1e-6 <= self.length <= limits.LATERAL_LENGTH:
            raise InputError(
                Message(
                    "the length is {length} and the last tower stands at {tower}",
                    length=exact(self.length, "length"),
                    tower=exact(self.towers[-1], "length"),
                ),
                Message(
                    "Give the length from the pivot point to the end of the overhang, up to {most}",
                    most=Amount(limits.LATERAL_LENGTH, "distance"),
                ),
            )
        check_diameter_count(self.diameters, self.towers)
        pipes = self.pipes
        if pipes and (self.diameters, self.friction) != (span_bores(pipes, self.towers), pipes[0].friction):
            raise InputError("the diameters or the wall disagree with the list of pipes", "Change it with `repiped`")

    @property
    def pipe_rise(self) -> float:
        """How far the pipe lies above the outlets' height."""
        return 0.0 if self.pipe_height is None else self.pipe_height - self.outlet_height

    @cached_property
    def runs(self) -> tuple[Pipe, ...]:
        """Each stretch of one bore and wall, from the pivot point outward."""
        lengths = np.diff([*self.supports, self.length]).tolist()
        return _joined(self.pipes or [Pipe(*span, self.friction) for span in zip(lengths, self.diameters, strict=True)])

    @property
    def joints(self) -> Array:
        """Where a listed pipe gives way to the next."""
        return np.asarray(np.minimum(np.cumsum([pipe.length for pipe in self.pipes[:-1]]), self.length))

    def repiped(self, change: Callable[[int, Pipe], Pipe]) -> Lateral:
        """With each piece of pipe changed. `change` is given the piece's span, from 1, and the piece."""
        ends = np.unique(np.concatenate([self.towers, self.joints, [self.length]]))
        pieces = zip(
            self.span_at(ends).tolist(), np.diff(ends, prepend=0).tolist(), pipe_at(self.runs, ends), strict=True
        )
        pipes = _joined([change(span, replace(self.runs[index], length=length)) for span, length, index in pieces])
        listed = pipes if self.pipes or len({pipe.friction for pipe in pipes}) > 1 else ()
        return replace(self, diameters=span_bores(pipes, self.towers), friction=pipes[0].friction, pipes=listed)

    def carried_by(self, towers: tuple[float, ...], length: float) -> Lateral:
        """The same pipe, cut short or run on to this length, on other towers."""
        moved = replace(self, towers=towers, length=length, diameters=span_bores(self.runs, towers))
        return moved.repiped(lambda _, pipe: pipe)

    def with_wall(self, wall: Friction) -> Lateral:
        """With this wall at the pivot point, and those of other pipes changed in proportion."""

        def scaled(own: Friction) -> Friction:
            match own, self.friction, wall:
                case HazenWilliams(c), HazenWilliams(old), HazenWilliams(new):
                    return HazenWilliams(c / old * new)
                case DarcyWeisbach(roughness), DarcyWeisbach(old), DarcyWeisbach(new):
                    return DarcyWeisbach(roughness / old * new if old else roughness + new)
            return wall

        pipes = tuple(replace(pipe, friction=scaled(pipe.friction)) for pipe in self.pipes)
        return replace(self, friction=pipes[0].friction if pipes else wall, pipes=pipes)

    @property
    def supports(self) -> Array:
        """Where the pipe rests on the ground: the pivot point and each tower."""
        return np.array([0.0, *self.towers])

    @property
    def span_ends(self) -> Array:
        """The supports, and the end of any overhang."""
        return np.unique([*self.supports, self.length])

    def span_at(self, distance: Array | float) -> Array:
        """The span that holds each distance, from 1. One more than the towers is the overhang."""
        return np.asarray(np.searchsorted(self.towers, np.asarray(distance) - 1e-6) + 1)

    def slopes(self, ground: Array) -> Array:
        """Rise per metre of each span, going outward. `ground` is azimuth × support."""
        return np.asarray(np.diff(ground, axis=1) / np.diff(self.supports))

    def chord(self, ground: Array, distance: Array) -> Array:
        """Elevation of the straight line between towers; the overhang continues the last span.

        `ground` is azimuth × support, and the result is azimuth × distance.
        """
        supports = self.supports
        inner = np.minimum(self.span_at(distance), len(self.towers)) - 1
        elevation = self.slopes(ground).T[inner]
        elevation *= (distance - supports[inner])[:, None]
        elevation += ground.T[inner]
        return np.asarray(elevation.T)
