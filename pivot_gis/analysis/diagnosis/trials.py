"""Many changed copies of a machine, solved at its stops in one pass of the solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...hydraulics.operate import PivotNetwork
from ...hydraulics.pump import supplied_head
from ...hydraulics.solver import Supplied, solve_lateral
from ...model.condition import Leak
from ...model.machine import Machine
from ...progress import Progress
from .stops import Stops

_LEAKS_IN_A_SPAN = 4
_POSITIONS = 2048  # solved at once


class Change(NamedTuple):
    """What is added to a machine, or to what is read from it.

    `inlet` is the head at each stop. `wall` is the logarithm of the flow that would lose as much in the old pipe. `wear`
    is a share of all nozzles' flow. `flow`, a share of each node's, and `rise` are stop × node. `shift` is for each reading.
    """

    inlet: Array | float = 0.0
    wall: float = 0.0
    wear: float = 0.0
    flow: Array | float = 0.0
    rise: Array | float = 0.0
    shift: Array | float = 0.0

    def plus(self, changes: Iterable[Change], sizes: Iterable[float]) -> Change:
        """With these changes, each so many times."""
        parts = list(self)
        for change, size in zip(changes, sizes, strict=True):
            parts = [
                old if isinstance(new, float) and not new else old + size * new
                for old, new in zip(parts, change, strict=True)
            ]
        return Change(*parts)  # type: ignore[arg-type]


class Trials:
    """A trial's result is one vector. Its `*_rows` hold what could be read, and `read` lists those that were.

    A flow is a share of the `rated` one. A supply's row is the inlet's head less what the supply gives, and reads 0.
    `leaks` are shut until a change opens them.
    """

    def __init__(self, machine: Machine, stops: Stops, progress: Progress) -> None:
        self.machine, self.stops, self.progress = machine, stops, progress
        lateral, self.rated = machine.lateral, machine.rated_flow
        count, places, spans = len(stops.azimuth), len(stops.places), len(lateral.towers) + 1
        edges = np.cumsum([count * places, count, count, spans, 1, 1])
        pressure, self.flow_rows, self.supply_rows, self.nozzle_rows, self.wall_row, self.wear_row, self.gap_row = (
            np.split(np.arange(edges[-1] + 1), edges)
        )
        self.pressure_rows = pressure.reshape(count, places)
        values = np.concatenate([stops.pressure.ravel(), stops.flow / self.rated, np.zeros(count)])
        self.read = np.flatnonzero(np.isfinite(values))
        self.values = values[self.read]
        self.stop_of = np.concatenate([np.repeat(np.arange(count), places), np.tile(np.arange(count), 2)])

        self._lay_out(())
        self.inlet = self._first_inlets()
        self.start = self.solve([Change(self.inlet)])[0]
        ends = lateral.span_ends
        at = np.interp(np.arange(0, len(ends) - 0.99, 1 / _LEAKS_IN_A_SPAN), np.arange(len(ends)), ends)
        heads = np.maximum(np.interp(at, stops.places, self.start[self.pressure_rows].mean(axis=0)), 1)
        self._lay_out(
            [Leak(x, self.rated, h, law) for law in (0.5, 0) for x, h in zip(at.tolist(), heads.tolist(), strict=True)]
        )

    def _lay_out(self, leaks: Sequence[Leak]) -> None:
        machine, stops = self.machine, self.stops
        leaking = replace(machine, condition=replace(machine.condition, leaks=(*leaks, *machine.condition.leaks)))
        self.network = network = PivotNetwork(leaking, stops.sweep, stops.ground, self.progress, stops.gun_on)
        self.leaks = list(zip(leaks, network.leak_nodes.tolist(), strict=False))
        self.running = np.ones(network.elevation.shape) if network.running is None else network.running.copy()
        self.running[:, network.leak_nodes[: len(leaks)]] = 0
        self.nozzle_flow = np.bincount(network.outlet_stations, machine.nozzle_flow, len(network.distance))
        in_span = machine.lateral.span_at(network.distance)[:, None] == np.arange(1, len(self.nozzle_rows) + 1)
        self._by_span = in_span * self.nozzle_flow[:, None] / np.maximum(self.nozzle_flow @ in_span, 1e-12)

    def _first_inlets(self) -> Array:
        """Heads that put most of each stop's gauges right."""
        inlet = np.maximum(supplied_head(self.machine.supply, self.stops.azimuth, np.array(self.rated)), 1)
        for _ in range(4):
            gap = self.stops.pressure - self.solve([Change(inlet)])[0, self.pressure_rows]
            inlet = np.maximum(inlet + np.nanmedian(np.where(np.isnan(gap).all(axis=1)[:, None], 0, gap), axis=1), 1)
        return np.asarray(inlet)

    def on_rows(self, rows: Array, values: Array | float = 1.0) -> Array:
        """A shift of those of these rows that were read."""
        whole = np.zeros(len(self.stop_of))
        whole[rows] = values
        return whole[self.read]

    def drawn_at(self, node: int) -> Change:
        """One node's flow, once more."""
        return Change(flow=1.0 * (np.arange(len(self.nozzle_flow)) == node))

    def lifted(self, ground: Array) -> Change:
        """The ground raised by so much, as stop × support."""
        return Change(rise=self.machine.lateral.chord(ground, self.network.distance))

    def seen(self, changes: Sequence[Change], rows: Array | None = None) -> Array:
        """What would have been read, as change × reading; from their `rows`, if they have been solved."""
        shifts = np.array([np.broadcast_to(change.shift, self.read.shape) for change in changes])
        return np.asarray((self.solve(changes) if rows is None else rows)[:, self.read] + shifts)

    def solve(self, changes: Sequence[Change]) -> Array:
        """Change × row; NaN where there is no balance."""
        size = max(_POSITIONS // len(self.running), 1)
        return np.concatenate([self._solve(changes[start : start + size]) for start in range(0, len(changes), size)])

    def _solve(self, changes: Sequence[Change]) -> Array:
        self.progress.check()
        network, shape, is_nozzle = self.network, (len(changes), len(self.running)), self.nozzle_flow > 0
        inlet = np.array([np.maximum(change.inlet, 0.1) for change in changes])
        wall, wear = np.array([(change.wall, change.wear) for change in changes]).T[:, :, None]
        share = np.array([np.maximum(self.running + change.flow + change.wear * is_nozzle, 0) for change in changes])
        level = np.concatenate([network.elevation + change.rise for change in changes])
        # A rougher pipe loses what the old one would with more water in it, and so walls may differ between positions.
        running = (share * np.exp(wall)[:, :, None]).reshape(level.shape)
        solution = solve_lateral(
            network.segments, network.outlets, level, Supplied.at(inlet.ravel()), running, self.progress
        )
        pressure = network.pressure_at(solution.pressure, self.stops.places)
        pressure[~solution.converged] = np.nan
        flow = solution.flow.sum(axis=1).reshape(shape) / np.exp(wall)
        gap = inlet - supplied_head(self.machine.supply, self.stops.azimuth, flow)
        parts = (pressure.reshape(shape[0], -1), flow / self.rated, gap, share[:, 0] @ self._by_span, wall, wear)
        return np.column_stack([*parts, gap.mean(axis=1)])
