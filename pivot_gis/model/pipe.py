"""Pipe walls, and the lateral that the towers carry."""

from __future__ import annotations

from dataclasses import dataclass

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


def check_diameter_count(diameters: tuple[float, ...], towers: tuple[float, ...]) -> None:
    """Refuse any number but one for each span and one for the overhang."""
    if len(diameters) != len(towers) + 1:
        raise InputError(
            Message("there are {diameters} diameters for {spans} spans", diameters=len(diameters), spans=len(towers)),
            "Give one diameter, or one for each span and one for the overhang",
        )


@dataclass(frozen=True)
class Lateral:
    """Lengths in m from the pivot point. `diameters` has one for each span and one for the overhang."""

    towers: tuple[float, ...]
    length: float
    diameters: tuple[float, ...]
    friction: Friction
    outlet_height: float
    fitting_loss: float = 0.0  # as a share of friction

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

    @property
    def supports(self) -> Array:
        """Where the pipe rests on the ground: the pivot point and each tower."""
        return np.array([0.0, *self.towers])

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
        slope = self.slopes(ground).T
        return np.asarray((ground.T[inner] + slope[inner] * (distance - supports[inner])[:, None]).T)
