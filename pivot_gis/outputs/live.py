"""A turn as plain numbers, words and pixels, for a host to draw while its user moves things."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..analysis.maps import Maps
from ..arrays import Array, place_of_most
from ..errors import InputError, suggest
from ..limits import plain_number
from ..maps.classes import GREYS, ColourClass, ramp_classes
from ..maps.contours import layer_levels
from ..maps.grid import Grid
from ..maps.layers import draw_whole, map_layers
from ..messages import Amount, Message
from ..model.sweep import angle_to_nearest
from ..model.turn import Turn
from ..terrain.frame import along_pipe
from .styles import Styles
from .wording import Wording

Line = list[tuple[float, float]]


class Picture(NamedTuple):
    """`pixels` of red, green, blue and opacity, north row first, within a `box` of left, bottom, right and top.

    `edge` is the field's on the map, and the `legend` has colours with their labels.
    """

    pixels: bytes
    width: int
    height: int
    box: tuple[float, float, float, float]
    edge: Line
    legend: list[tuple[str, str]]


class Outlet(NamedTuple):
    """A place on the pipe, with what hangs there in words."""

    distance: float
    pressure: float
    text: str


@dataclass(frozen=True)
class Profile:
    """The lateral at one `azimuth`, in the reader's units. Each line has pairs of a distance and a value.

    `towers` stand on the `ground`, the pivot point first. `starved` lists stretches, and `end` is the pipe's on the map.
    A corner arm's `hinge` is its distance, and its place on the map.
    """

    azimuth: float
    ground: Line
    towers: Line
    pipe: Line
    pressure: Line
    required: Line
    gun: tuple[float, float] | None
    starved: Line
    end: tuple[float, float]
    hinge: tuple[float, tuple[float, float]] | None = None


def picture_of(maps: Maps, name: str, grid: Grid, wording: Wording) -> Picture:
    """One of the rasters in the colours of its classes."""
    layers = {one.name: one for one in map_layers(maps.turn)}
    if (layer := layers.get(str(name))) is None:
        cause = Message("'{word}' is not known here", word=str(name))
        raise InputError(cause, suggest(str(name), layers))
    styles, factor = Styles(wording), wording.factor(layer.kind)
    if name == "deficit":
        classes = [(ColourClass(-1, 0, GREYS["none"]), wording.say("none")), *styles.deficits()]
    else:
        levels = layer_levels(maps.turn, layer, factor).tolist()
        levels = [*levels[: -1 : math.ceil(len(levels) / 7)], levels[-1]]
        classes = styles.labelled(ramp_classes(name, levels), wording.unit(layer.kind))
    (values,) = draw_whole(maps.turn, [layer], grid, [factor])
    colours = np.array([[*bytes.fromhex(one.colour[1:]), 255] for one, _ in classes] + [[0] * 4], np.uint8)
    index = np.searchsorted([one.high for one, _ in classes[:-1]], values)
    index[np.isnan(values)] = len(classes)
    sweep = maps.turn.sweep
    reach, angle = sweep.close(maps.turn.reach), np.radians(sweep.closed)
    x, y = grid.placement(*(np.pad(reach * part(angle), int(not sweep.full)) for part in (np.sin, np.cos)))
    edge = [*zip(x.tolist(), y.tolist(), strict=True)]
    legend = [(one.colour, text) for one, text in classes]
    return Picture(colours[index].tobytes(), grid.width, grid.height, grid.bounds, edge, legend)


@dataclass(frozen=True, eq=False)
class Lateral:
    """A solved turn, to be looked at by bearing. Its methods are quick, and call no library but numpy.

    `beneath` is the ground's elevation, as azimuth × equal steps along the pipe.
    """

    turn: Turn = field(repr=False)
    grid: Grid = field(repr=False)
    beneath: Array = field(repr=False)
    wording: Wording

    @property
    def centre(self) -> tuple[float, float]:
        """The pivot point on the map."""
        x, y = self.grid.placement.origin.tolist()
        return x, y

    @property
    def crs(self) -> str:
        """The map's."""
        return self.grid.crs

    def polar(self, x: float, y: float) -> tuple[float, float]:
        """A point of the map as its azimuth, and its distance in the reader's unit: those of the pipe that passes it."""
        east, north = np.linalg.solve(self.grid.placement.jacobian, np.subtract((x, y), self.centre)).tolist()
        azimuth, distance = math.degrees(math.atan2(east, north)) % 360, math.hypot(east, north)
        turn, machine = self.turn, self.turn.machine
        if machine.corner and distance > machine.corner.hinge:
            along = np.arange(machine.corner.hinge, machine.lateral.length + 2, 1.5)
            passing = along_pipe(machine, turn.azimuth, along)
            row, column = place_of_most(-np.hypot(passing[0] - east, passing[1] - north))
            azimuth, distance = float(turn.azimuth[row]), float(along[column])
        return azimuth, distance / self.wording.factor("length")

    def profile(self, azimuth: float) -> Profile:
        """At the nearest solved bearing."""
        turn, row = self.turn, self._row(azimuth)
        lateral, sprinklers, gun = turn.machine.lateral, turn.machine.sprinklers, turn.machine.end_gun
        length, head = self.wording.factor("length"), self.wording.factor("head")

        def line(distance: Array, values: Array, factor: float) -> Line:
            return [*zip((distance / length).tolist(), (values / factor).tolist(), strict=True)]

        ends, along = np.append(lateral.supports, lateral.length), np.linspace(0, lateral.length, self.beneath.shape[1])
        chord, known = lateral.chord(turn.ground[[row]], ends)[0], np.isfinite(self.beneath[row])
        ground = (along[known], self.beneath[row, known]) if known.sum() > 1 else (ends, chord)
        hinge = turn.machine.fixed_length
        has_gun = gun is not None and turn.machine.gun_runs(turn.sweep)[row]
        x, y = self.grid.placement(*along_pipe(turn.machine, turn.azimuth[[row]], np.array([lateral.length, hinge])))
        end, bend = zip(x[0].tolist(), y[0].tolist(), strict=True)
        return Profile(
            float(turn.azimuth[row]),
            ground=line(ground[0], ground[1], length),
            towers=line(lateral.supports, turn.ground[row], length),
            pipe=line(ends, chord + lateral.outlet_height + lateral.pipe_rise, length),
            pressure=line(turn.stations, turn.hanging_pressure[row], head),
            required=line(turn.distance[sprinklers.open], sprinklers.required_heads[sprinklers.open], head),
            gun=(lateral.length / length, (gun.required_head + lateral.pipe_rise) / head) if gun and has_gun else None,
            starved=[(start / length, end / length) for start, end in self._starved(row)],
            end=end,
            hinge=(hinge / length, bend) if turn.machine.corner else None,
        )

    def outlet(self, azimuth: float, distance: float) -> Outlet:
        """The one nearest to a distance in the reader's unit; past the pipe's end, the gun if it runs."""
        turn, row, wording = self.turn, self._row(azimuth), self.wording
        sprinklers, gun = turn.machine.sprinklers, turn.machine.end_gun
        metres = plain_number(distance, "--distance") * wording.factor("length")
        nearest = int(np.abs(turn.distance - metres).argmin())
        own, at = sprinklers.outlet == sprinklers.outlet[nearest], float(turn.distance[nearest])
        if gun and turn.machine.gun_runs(turn.sweep)[row] and metres > turn.machine.lateral.length:
            what, at = Message("End gun"), turn.machine.lateral.length
            pressure, needed, flow = turn.end_pressure[row], gun.required_head, turn.gun_flow[row]
        else:
            sizes = "+".join(wording.decimals(sprinklers.labels[one]) for one in np.flatnonzero(own & sprinklers.open))
            number, is_open = int(sprinklers.outlet[nearest]), sprinklers.open[own].any()
            what = (
                Message("Outlet {number}, nozzle {sizes}", number=number, sizes=sizes if is_open else Message("plug"))
                if sizes.strip("+") or not is_open
                else Message("Outlet {number}", number=number)
            )
            pressure, flow = turn.pressure[row, nearest], turn.flow[row, own].sum()
            needed = sprinklers.required_heads[own].max() * (is_open and turn.running[row, nearest] > 0)
        text = Message(
            "{what}, at {distance}: {pressure} (needs {needed}), {flow}",
            what=what,
            distance=Amount(at, "length"),
            pressure=Amount(pressure, "head"),
            needed=Amount(needed, "head"),
            flow=Amount(flow, "flow", 2),
        )
        return Outlet(at / wording.factor("length"), float(pressure) / wording.factor("head"), wording(text))

    def _row(self, azimuth: float) -> int:
        return int(angle_to_nearest(self.turn.azimuth, np.array([plain_number(azimuth, "--azimuth")])).argmin())

    def _starved(self, row: int) -> Line:
        """Out to halfway between a short outlet and a sound one, as the field's area is counted."""
        shortfall, length = self.turn.shortfall, self.turn.machine.lateral.length
        distance = np.minimum(shortfall.distance, length)
        edges = np.concatenate([[0], (distance[1:] + distance[:-1]) / 2, [length]])
        changes = np.flatnonzero(np.diff(shortfall.short[row], prepend=False, append=False))
        return [(start, end) for start, end in edges[changes].reshape(-1, 2).tolist()]
