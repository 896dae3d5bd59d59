"""The solved machine: arrays of azimuth × outlet, in SI."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Array, mean_by
from .machine import Machine
from .sweep import Sweep

NEGLIGIBLE_DEFICIT = 1e-3  # m; far below any gauge, and above the solver's tolerance


def ring_areas(distance: Array, outer: Array | float) -> Array:
    """Area per radian of the ring that each rising distance stands for, out to `outer`; or to each of a column of them."""
    edges = np.minimum(np.concatenate([[0], (distance[1:] + distance[:-1]) / 2, [np.inf]]), outer)
    return np.asarray(np.diff(edges**2) / 2)


def _areas(distance: Array, reach: Array, weight: Array) -> Array:
    areas = np.outer(ring_areas(distance, reach.max()), weight)
    if (near := reach < reach.max()).any():
        reaches, which = np.unique(reach[near], return_inverse=True)
        areas[:, near] = ring_areas(distance, reaches[:, None]).T[:, which] * weight[near]
    return areas.T


@dataclass(frozen=True, eq=False)
class Shortfall:
    """Required minus actual `head`, negative where there is some to spare, over the whole field.

    `head` and `area` (m²) are azimuth × `distance` along the pipe; `at` is the outlet that each column reports on.
    """

    distance: Array
    at: Array
    head: Array
    area: Array

    @cached_property
    def short(self) -> Array:
        """Where there is a deficit."""
        return np.asarray(self.head > NEGLIGIBLE_DEFICIT)


@dataclass(frozen=True, eq=False)
class Operation:
    """Pressures and flows with the lateral at each bearing of `sweep`.

    `ground` is the elevation at the pivot point and each tower. The pipe is solved at `stations`:
    the pivot point, every outlet, tower and joint, and the end. `station_pressure` is at the lateral's outlet height.
    What is given for each outlet has a column for each of its nozzles. What is required is NaN where no inlet
    pressure was found to be enough. `crest` is the distance of the high ground that holds water back, or 0.
    """

    machine: Machine
    sweep: Sweep
    ground: Array
    stations: Array
    station_pressure: Array
    flow: Array
    gun_flow: Array
    required_inlet_pressure: Array
    required_flow: Array
    leak_flow: Array | float = field(default=0.0, kw_only=True)
    crest: Array | float = field(default=0.0, kw_only=True)

    @property
    def azimuth(self) -> Array:
        """Degrees clockwise from true north."""
        return self.sweep.azimuth

    @property
    def distance(self) -> Array:
        """Each outlet's distance from the pivot point."""
        return self.machine.sprinklers.distance

    @property
    def elevation(self) -> Array:
        """Each outlet's elevation: the chord between its towers, plus its height."""
        lateral = self.machine.lateral
        return lateral.chord(self.ground, self.distance) + (lateral.outlet_height + self.machine.nozzle_rise)

    @cached_property
    def pressure(self) -> Array:
        """Head at each outlet, at its own height and ahead of its regulator."""
        pressure = self.pressure_at(self.distance)
        pressure -= self.machine.nozzle_rise
        return pressure

    @property
    def hanging_pressure(self) -> Array:
        """Head at each station, at the height of the open nozzles about it."""
        sprinklers = self.machine.sprinklers
        if sprinklers.own_heights is None:
            return self.station_pressure
        distance, rise = mean_by(self.distance[sprinklers.open], self.machine.nozzle_rise[sprinklers.open])
        return np.asarray(self.station_pressure - np.interp(self.stations, distance, rise))

    @cached_property
    def running(self) -> Array:
        """The share of the time for which each outlet runs."""
        return self.machine.nozzles_run(self.sweep)

    @property
    def watering(self) -> Array:
        """Which outlets are neither plugged nor shut off. It broadcasts against azimuth × outlet."""
        is_open = self.machine.sprinklers.open
        return np.asarray(is_open & (self.running > 0)) if self.machine.corner else is_open

    @property
    def deficit(self) -> Array:
        """Required minus actual head at each outlet; 0 where it is met, and at those that are not watering."""
        lacking = self.machine.sprinklers.required_heads - self.pressure
        return np.where((lacking > NEGLIGIBLE_DEFICIT) & self.watering, lacking, 0.0)

    @property
    def inlet_pressure(self) -> Array:
        """Head at the pivot point, at outlet height."""
        return self.station_pressure[:, 0]

    @property
    def end_pressure(self) -> Array:
        """Head at the end of the pipe, at the pipe's own height, where an end gun sits."""
        return self.station_pressure[:, -1] - self.machine.lateral.pipe_rise

    @cached_property
    def total_flow(self) -> Array:
        """Flow at the pivot point."""
        return np.asarray(self.flow.sum(axis=1) + self.gun_flow + self.leak_flow)

    @property
    def span_slope(self) -> Array:
        """Rise per metre of each span, going outward."""
        return self.machine.lateral.slopes(self.ground)

    @cached_property
    def duration(self) -> Array:
        """The seconds of one pass that each bearing stands for."""
        return np.asarray(self.sweep.weight / self.machine.angular_speed(self.sweep))

    @cached_property
    def reach(self) -> Array:
        """The field's radius at each bearing: the pipe, plus the end gun's share where it runs."""
        if corner := self.machine.corner:
            return corner.edge(self.sweep, self._watered_length(corner.path.sweep))
        return self._watered_length(self.sweep)

    def _watered_length(self, sweep: Sweep) -> Array:
        gun = self.machine.end_gun
        return np.asarray(self.machine.lateral.length + (gun.reach if gun else 0.0) * self.machine.gun_runs(sweep))

    def pressure_at(self, distance: Array) -> Array:
        """Head at any distances, at the lateral's outlet height, as azimuth × distance."""
        position = np.interp(distance, self.stations, np.arange(len(self.stations)))
        inner = position.astype(int)
        by_station = self.station_pressure.T
        pressure = by_station[inner]
        if (share := position - inner).any():
            pressure += (by_station[np.minimum(inner + 1, len(self.stations) - 1)] - pressure) * share[:, None]
        return np.asarray(pressure.T)

    def field_areas(self, distance: Array, starts: Array | None = None) -> Array:
        """The m² of field that each bearing × radius stands for; or each run of like bearings, from `starts`."""
        reach, weight = self.reach, self.sweep.weight
        if starts is not None:
            reach, weight = reach[starts], np.add.reduceat(weight, starts)
        return _areas(distance, reach, weight)

    @cached_property
    def shortfall(self) -> Shortfall:
        """The open outlets' shortfall, held inward and outward of them, then the end gun's."""
        sprinklers, gun, length = self.machine.sprinklers, self.machine.end_gun, self.machine.lateral.length
        at, first = np.unique(self.distance[sprinklers.open], return_index=True)
        needs = np.maximum.reduceat((sprinklers.required_heads + self.machine.nozzle_rise)[sprinklers.open], first)
        distance = np.unique(np.concatenate([[0], at, [length]]))
        needs, at = np.interp(distance, at, needs), np.clip(distance, at[0], at[-1])
        head = needs - self.pressure_at(at)
        if corner := self.machine.corner:
            watered = self.watering[:, np.flatnonzero(sprinklers.open)[first]]
            head = np.where(watered[:, np.searchsorted(np.unique(at), at)], head, np.minimum(head, 0))
        if gun:
            idle = np.minimum(head[:, -1], 0)
            lacking = np.where(self.machine.gun_runs(self.sweep), gun.required_head - self.end_pressure, idle)
            distance = np.append(distance, [length + 0.01, length + gun.reach])
            at = np.append(at, [length, length])
            head = np.column_stack([head, lacking, lacking])
        area = _areas(distance, self._watered_length(self.sweep), self.sweep.weight)
        return Shortfall(distance, at, head, area * corner.pace(self.azimuth[:, None], distance) if corner else area)


@dataclass(frozen=True, eq=False)
class Turn(Operation):
    """An operation with the water it applies: gross `depth` of one pass, as azimuth × `radius`.

    Under a corner arm, the rows are bearings on the ground. `peak_rate` and `runoff` have the same shape, when the
    machine file describes the soil.
    """

    radius: Array
    depth: Array
    terrain: tuple[str, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    peak_rate: Array | None = None
    runoff: Array | None = None
