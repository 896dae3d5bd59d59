"""A pivot laid out for the lateral solver."""

from __future__ import annotations

from dataclasses import astuple

import numpy as np

from .. import limits
from ..arrays import Array, rows_at
from ..errors import ConvergenceError, InputError
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.outlets import REGULATOR_TEST_FLOW
from ..model.pump import Pump
from ..model.sweep import Sweep
from ..model.turn import Operation
from ..progress import SILENT, Progress
from .crest import over_crests
from .friction import lateral_segments
from .outlet_law import OutletLaw, gun_table
from .pump import head_to_pivot, pump_head
from .solver import Condition, JustEnough, Solution, Supplied, solve_lateral


class PivotNetwork:
    """The pipe's `stations`: the pivot point, each outlet, leak, tower and joint, and the end.

    The solver has a node for each station, then a further one there for each further nozzle or leak, and last one for
    the end gun; `distance` is each node's. A nozzle's node lies at the nozzle's height. `ground` is the elevation at the
    pivot point and each tower, at each bearing of `sweep`. `gun_on` overrules the machine's own arcs.
    """

    def __init__(
        self, machine: Machine, sweep: Sweep, ground: Array, progress: Progress = SILENT, gun_on: Array | None = None
    ) -> None:
        lateral, sprinklers, gun = machine.lateral, machine.sprinklers, machine.end_gun
        self.machine, self.sweep, self.progress = machine, sweep, progress
        leaks = np.array([astuple(leak) for leak in machine.condition.leaks]).reshape(-1, 4).T
        drawing = np.append(sprinklers.distance, leaks[0])
        self.stations = np.unique(np.concatenate([lateral.supports, lateral.joints, drawing, [lateral.length]]))
        order = np.argsort(drawing, kind="stable")
        station = np.searchsorted(self.stations, drawing[order])
        # A nozzle shares its station's node, unless another has it or it hangs at another height.
        apart = (np.diff(station, prepend=-1) == 0) | (np.append(machine.nozzle_rise, 0 * leaks[0])[order] != 0)
        counts = 1 + np.bincount(station[apart], minlength=len(self.stations))
        self.station_nodes = np.cumsum(counts) - counts
        nodes = (station + np.cumsum(apart))[np.argsort(order)]
        self.outlet_stations, self.leak_nodes = np.split(nodes, [len(sprinklers.distance)])
        self.distance = distance = np.append(np.repeat(self.stations, counts), self.stations[-1:] if gun else ())
        shape = (len(ground), len(distance))
        if shape[0] * shape[1] > limits.POLAR_NODES:
            raise InputError(
                Message("{azimuths} azimuths of {outlets} outlets are too many", azimuths=shape[0], outlets=shape[1]),
                Message("Use a larger {--step}"),
            )

        def by_node(values: Array, elsewhere: float) -> Array:
            spread = np.full(shape[1], elsewhere, type(elsewhere))
            spread[self.outlet_stations] = values
            return spread

        self.segments = lateral_segments(lateral, distance)
        rise, flow = by_node(machine.nozzle_rise, 0.0), by_node(machine.nozzle_flow, 0.0)
        rated, regulated = (
            by_node(sprinklers.rated_heads, float(sprinklers.rated_head)),
            by_node(sprinklers.regulated, False),
        )
        exponent, boost, tables = np.full(shape[1], float(sprinklers.exponent)), np.zeros(shape[1]), {}
        self.required = np.broadcast_to(np.where(flow > 0, by_node(sprinklers.required_heads, 0.0), -np.inf), shape)
        flow[self.leak_nodes], rated[self.leak_nodes], exponent[self.leak_nodes] = leaks[1:]
        self.running = None
        if gun or machine.corner:
            self.running, self.required = np.ones(shape), self.required.copy()
            if gun:
                self.running[:, -1] = machine.gun_runs(sweep) if gun_on is None else gun_on
                self.required[:, -1] = gun.required_head
            if machine.corner:
                self.running[:, self.outlet_stations] = machine.nozzles_run(sweep)
            self.required[self.running == 0] = -np.inf
        if gun:
            rise[-1], flow[-1], rated[-1], exponent[-1], boost[-1] = (
                lateral.pipe_rise,
                gun.flow,
                gun.rated_head,
                0.5,
                gun.boost,
            )
            if gun.booster or gun.table:
                tables[shape[1] - 1] = gun_table(gun)
        self.elevation = lateral.chord(ground, distance)
        if rise.any():
            self.elevation += rise
        valve_loss = sprinklers.regulator.loss / REGULATOR_TEST_FLOW**2 if sprinklers.regulator else 0.0
        self.outlets = OutletLaw(flow, rated, exponent, regulated, valve_loss, boost, tables)

    def at_stations(self, by_node: Array) -> Array:
        """The columns of the stations, from values as bearing × node."""
        count = len(self.stations)
        return by_node[:, :count] if self.station_nodes[-1] == count - 1 else by_node.T[self.station_nodes].T

    def pressure_at(self, by_node: Array, distance: Array) -> Array:
        """Bearing × distance, from pressures as bearing × node."""
        return rows_at(distance, self.stations, self.at_stations(by_node).T).T

    def solve(self, condition: Condition) -> Solution:
        """The balance at every bearing, or an error that names those without one."""
        solution = solve_lateral(self.segments, self.outlets, self.elevation, condition, self.running, self.progress)
        if not solution.converged.all():
            raise ConvergenceError(
                "flows and pressures found no balance",
                "Check the pipe diameters, the outlets' flows and the supply for a wrong unit",
                self.machine.source,
                Message("azimuths {azimuths}", azimuths=self.sweep.describe(~solution.converged)),
            )
        return solution

    def supplied(self) -> Solution:
        """The balance with the machine's own supply, in a pipe that runs full."""
        return self.solve(self._supply())

    def with_air(self, solution: Solution) -> tuple[Solution, Array]:
        """That balance once air enters at any crest with no pressure; and that crest's distance at each bearing, or 0."""
        supply = self._supply()

        def solve(rows: Array, elevation: Array) -> Solution:
            condition = Supplied(lambda flow, among: supply.head(flow, rows[among]))
            running = None if self.running is None else self.running[rows]
            return solve_lateral(self.segments, self.outlets, elevation, condition, running, self.progress)

        solution, crest = over_crests(solution, self.elevation, solve)
        return solution, self.distance[crest]

    def _supply(self) -> Supplied:
        supply = self.machine.supply
        if not isinstance(supply, Pump):
            return Supplied.at(supply.at(self.sweep.azimuth))
        setting = supply.drive_speed(self.sweep.azimuth)
        most = float(pump_head(supply, np.zeros(()), setting.max()))
        if most <= supply.lift:
            raise InputError(
                Message(
                    "the pump cannot lift the water: it gives {head} at most, and the lift alone is {lift}",
                    head=Amount(most, "length"),
                    lift=Amount(supply.lift, "length"),
                ),
                "Check the lift, the curve's units, and whether the curve is for one stage or for all",
                self.machine.source,
                "[pump]",
            )
        return Supplied(lambda flow, rows: pump_head(supply, flow, setting[rows]) - head_to_pivot(supply, flow))

    def just_enough(self) -> Solution:
        """The balance at the lowest inlet pressure that leaves no outlet short."""
        return self.solve(JustEnough(self.required))

    def needs(self) -> tuple[Array, Array]:
        """That pressure and its flow at each bearing; NaN where the search finds none that a pipe could hold."""
        condition = JustEnough(self.required)
        solution = solve_lateral(self.segments, self.outlets, self.elevation, condition, self.running, self.progress)
        found = solution.converged & (solution.pressure[:, 0] <= limits.REQUIRED_HEAD)
        return np.where(found, solution.pressure[:, 0], np.nan), np.where(found, solution.flow.sum(axis=1), np.nan)


def operate(
    machine: Machine, sweep: Sweep, ground: Array, progress: Progress = SILENT, *, with_air: bool = False
) -> Operation:
    """Solve a machine at every bearing, as it is supplied and as it would need to be.

    The pipe runs full whatever its pressure, unless it is solved `with_air` at its crests, as a map's is.
    """
    network = PivotNetwork(machine, sweep, ground, progress)
    actual, (pressure, flow) = network.supplied(), network.needs()
    actual, crest = network.with_air(actual) if with_air else (actual, np.zeros(len(ground)))
    return Operation(
        machine,
        sweep,
        ground,
        network.stations,
        station_pressure=network.at_stations(actual.pressure),
        flow=actual.flow.T[network.outlet_stations].T,
        gun_flow=actual.flow[:, -1] if machine.end_gun else np.zeros(len(ground)),
        required_inlet_pressure=pressure,
        required_flow=flow,
        leak_flow=actual.flow.T[network.leak_nodes].sum(axis=0),
        crest=crest,
    )
