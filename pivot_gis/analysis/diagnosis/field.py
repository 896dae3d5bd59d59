"""Readings where they were taken, and any machine's pressures there."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, rows_at
from ...hydraulics.operate import PivotNetwork
from ...hydraulics.solver import Supplied
from ...model.machine import Machine
from ...model.observations import Readings
from ...model.sweep import Sweep
from .candidates import SUSPECT_FLOOR
from .stops import Stops, group_places, group_stops, medians
from .weighing import Fit

GAUGE_ERROR = 0.2  # m: no scatter is believed to be smaller, however few the readings


@dataclass(frozen=True, eq=False)
class Solved:
    """Pressures and the head `lost` on the way, as position × `stations`, and each position's `flow`."""

    stations: Array
    pressure: Array
    lost: Array
    flow: Array

    def at(self, position: Array, distance: Array, values: Array | None = None) -> Array:
        """The pressure, or these `values`, at each pair of a position and a distance."""
        index = np.interp(distance, self.stations, np.arange(len(self.stations)))
        inner, values = (
            np.minimum(index.astype(int), len(self.stations) - 2),
            self.pressure if values is None else values,
        )
        return np.asarray(values[position, inner] + np.diff(values)[position, inner] * (index - inner))

    def along(self, positions: Array, distance: Array) -> Array:
        """The pressures as position × distance."""
        return rows_at(distance, self.stations, self.pressure[positions].T).T


class Field:
    """A position is a bearing with the gun on or off. Each reading has its `position`, `stop` and `place`.

    Each stop has a `chosen` position that stands for it. `measured` is each reading at outlet height.
    """

    def __init__(self, machine: Machine, readings: Readings, sweep: Sweep, ground: Array, bearing: Array) -> None:
        self.distance, lateral = readings.distance, machine.lateral
        noted = np.broadcast_to(readings.gun, bearing.shape) if machine.end_gun else np.full(len(bearing), np.nan)
        gun_on = np.where(np.isnan(noted), machine.gun_runs(sweep)[bearing], noted == 1)
        positions, self.position = np.unique(2 * bearing + gun_on, return_inverse=True)
        self.sweep, self.ground = Sweep(sweep.azimuth[positions // 2], True), ground[positions // 2]
        self.gun_on = positions % 2 == 1
        self.gauge_rise = np.nan_to_num(readings.height - lateral.outlet_height)
        self.measured = readings.pressure + self.gauge_rise

        places, self.place = group_places(lateral, self.distance)
        self.stop, chosen = group_stops(sweep.azimuth[bearing], gun_on, len(np.unique(self.place)))
        self.chosen, self.group = self.position[chosen], self.stop * len(places) + self.place
        self.before = before = self.solve(machine, self.gun_on)
        self.moved = self.moved_to(before, places[self.place])
        flow = readings.flow * before.flow[self.chosen][self.stop] / before.flow[self.position].clip(1e-9)
        shape = len(chosen), len(places)
        self.stops = Stops(
            self.sweep.azimuth[self.chosen],
            self.gun_on[self.chosen],
            np.bincount(self.stop, np.isfinite(noted)) > 0,
            self.ground[self.chosen],
            places,
            medians(self.group, self.moved, math.prod(shape)).reshape(shape),
            np.bincount(self.group, minlength=math.prod(shape)).reshape(shape),
            medians(self.stop, np.where(flow > 0, flow, readings.flow), shape[0]),
        )

    def solve(self, machine: Machine, gun_on: Array, inlet: Array | None = None) -> Solved:
        """At each position, with these heads at the `inlet` or with its own supply."""
        network = PivotNetwork(machine, self.sweep, self.ground, gun_on=gun_on)
        solution = network.supplied() if inlet is None else network.solve(Supplied.at(inlet))
        pressure, head = map(network.at_stations, (solution.pressure, solution.pressure + network.elevation))
        return Solved(network.stations, pressure, head[:, :1] - head, solution.flow.sum(axis=1))

    def predicted(self, solved: Solved) -> Array:
        """At each reading, at outlet height."""
        return solved.at(self.position, self.distance)

    def moved_to(self, solved: Solved, distance: Array) -> Array:
        """Each reading as it would be at this distance and its stop's own bearing, by how much the model differs there."""
        return np.asarray(self.measured - self.predicted(solved) + solved.at(self.chosen[self.stop], distance))

    def suspects(self, fit: Fit) -> tuple[Array, list[float], Array]:
        """The readings to leave out, the distances of bad gauges, and the stops that can be trusted."""
        stops = self.stops
        off = np.abs(self.moved - stops.pressure.ravel()[self.group])  # from its repeats
        repeated = off[stops.repeats.ravel()[self.group] > 2]
        scatter = max(1.4826 * float(np.median(repeated)) if len(repeated) else math.inf, GAUGE_ERROR)
        suspect, wrong, gauges = off > max(4 * scatter, SUSPECT_FLOOR), np.zeros(len(off), bool), []
        for fault in fit.faults:
            own = stops.places[self.place] == fault.start
            if fault.kind == "gauge":
                suspect |= own
                gauges.append(float(self.distance[own][0]))
            elif fault.kind == "reading":
                wrong |= own & (self.stop == int(fault.form.split()[0]))
        # Where half of a stop's readings are wrong, little says which half, so the stop is dropped whole.
        sound = np.bincount(self.stop, wrong) < np.bincount(self.stop) / 2
        sound |= not sound.any()
        suspect |= wrong | ~sound[self.stop]
        return suspect & ~suspect.all(), sorted(gauges), sound
