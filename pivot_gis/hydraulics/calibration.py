"""Fitting the pipe's roughness and the supply to gauge readings, with a robust loss."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from ..arrays import Array
from ..errors import InputError
from ..messages import Message
from ..model.machine import Machine
from ..model.pipe import DarcyWeisbach, Friction, HazenWilliams
from ..model.pump import Pump
from ..model.supply import InletPressure
from ..model.sweep import Sweep
from ..progress import SILENT, Progress
from .operate import PivotNetwork
from .pump import conduit_loss

GAUGE_ERROR = 0.2  # m: no scatter is believed to be smaller, however few the readings
SUSPECT_FLOOR = 0.75  # m: nothing closer than this to the fit is called suspect
_VAGUEST = 0.3  # error of the friction loss past which the wall is left alone
_MOST_KNOTS = 36
_NUDGE = np.array([0.02, 0.05])  # of the wall's parameter and of the supply (m), well above the solver's tolerance


def stops_for(azimuth: Array) -> tuple[Sweep, Array]:
    """The bearings at which to solve, to the half degree, and which of them each reading has."""
    bearing, which = np.unique(np.round(azimuth * 2) / 2 % 360, return_inverse=True)
    return Sweep(bearing, True), which


@dataclass(frozen=True, eq=False)
class Calibration:
    """The fitted `machine`, with each reading's pressure `before` and `predicted`, and the `flow` at its stop.

    `wall_error` is the standard error of the friction loss, as a fraction; None if the readings
    say too little and the wall was left alone.
    """

    machine: Machine
    before: Array
    predicted: Array
    flow: Array
    suspect: Array
    suspect_gauges: list[float]
    wall_error: float | None
    friction_seen: float
    unexplained: float = 0.0  # m RMS of the inlet's swing round the turn that a pump does not account for


class _Model:
    """Pressures at the readings from the parameters: the wall's logarithm, then the supply's offsets."""

    def __init__(
        self, machine: Machine, sweep: Sweep, ground: Array, stop: Array, distance: Array, progress: Progress
    ) -> None:
        self.machine, self.sweep, self.ground, self.stop, self.distance, self.progress = (
            machine,
            sweep,
            ground,
            stop,
            distance,
            progress,
        )
        wall = machine.lateral.friction
        if isinstance(wall, HazenWilliams):
            self.start, self.bounds = math.log(wall.c), (math.log(50), math.log(180))
        else:
            self.start, self.bounds = math.log(max(wall.roughness, 2e-6)), (math.log(1e-6), math.log(1e-2))
        # Each stop has its own inlet pressure; a logger's many are gathered into ten-degree groups.
        # A pump sets the pressure by azimuth itself, so there the one offset goes into its mainline's loss.
        width = 3 if len(np.unique(np.round(sweep.bearing / 3))) <= _MOST_KNOTS else 360 / _MOST_KNOTS
        width = np.inf if isinstance(machine.supply, Pump) else width
        self.group = np.unique(np.round(sweep.bearing / width), return_inverse=True)[1]
        self.place_knots(np.round(np.bincount(self.group, sweep.bearing) / np.bincount(self.group), 2))

    def place_knots(self, knots: Array) -> None:
        self.knots = knots
        self.weights = np.column_stack(
            [np.interp(self.sweep.bearing, knots, one, period=360) for one in np.eye(len(knots))]
        )

    def wall(self, value: float) -> Friction:
        old = self.machine.lateral.friction
        return (
            old
            if value == self.start
            else (HazenWilliams if isinstance(old, HazenWilliams) else DarcyWeisbach)(math.exp(value))
        )

    def supply(self, offsets: Array) -> InletPressure | Pump:
        old = self.machine.supply
        if isinstance(old, Pump):
            flow = float(self.machine.sprinklers.flow.sum())
            loss = float(conduit_loss(old.mainline, np.array(flow))) - float(offsets[0])
            return replace(
                old, mainline=replace(old.mainline, measured=(max(loss, 0), flow)), lift=old.lift + min(loss, 0)
            )
        azimuths = np.union1d(self.knots, old.azimuths) if len(old.heads) > 1 else self.knots
        heads = np.maximum(old.at(azimuths) + np.interp(azimuths, self.knots, offsets, period=360), 0.1)
        return InletPressure(tuple(heads.tolist()), tuple(azimuths.tolist()))

    def with_parameters(self, values: Array) -> Machine:
        lateral = self.machine.lateral.with_wall(self.wall(float(values[0])))
        return replace(self.machine, lateral=lateral, supply=self.supply(values[1:]))

    def solve(self, values: Array) -> tuple[Array, Array, Array]:
        """At each reading: the pressure, the head lost to friction on the way, and the flow at the inlet."""
        network = PivotNetwork(self.with_parameters(values), self.sweep, self.ground, self.progress)
        solution = network.supplied()
        position = np.interp(self.distance, network.stations, np.arange(len(network.stations)))
        inner = np.minimum(position.astype(int), len(network.stations) - 2)
        head = network.at_stations(solution.pressure + network.elevation)
        pressure, lost = (
            by[self.stop, inner] + (by[self.stop, inner + 1] - by[self.stop, inner]) * (position - inner)
            for by in (network.at_stations(solution.pressure), head[:, :1] - head)
        )
        return pressure, lost, solution.flow.sum(axis=1)[self.stop]

    def jacobian(self, values: Array) -> Array:
        """Three solves give it all, because a stop's pressures depend on the supply at that stop alone."""
        base, wall, supply = (
            self.solve(values + np.append(step[0], np.full(len(values) - 1, step[1])))[0]
            for step in (np.zeros(2), *np.diag(_NUDGE))
        )
        by_supply = ((supply - base) / _NUDGE[1])[:, None] * self.weights[self.stop]
        return np.column_stack([(wall - base) / _NUDGE[0], by_supply])

    def fit(self, measured: Array, used: Array, values: Array, free: Array, loss: str, scale: float) -> Array:
        def whole(part: Array) -> Array:
            full = values.copy()
            full[free] = part
            return full

        low, high = (
            np.append(edge, np.full(len(values) - 1, far))[free]
            for edge, far in zip(self.bounds, (-300, 300), strict=True)
        )
        result = optimize.least_squares(
            lambda part: (self.solve(whole(part))[0] - measured)[used],
            np.clip(values[free], low + 1e-9, high - 1e-9),
            lambda part: self.jacobian(whole(part))[used][:, free],
            bounds=(low, high),
            loss=loss,
            f_scale=scale,
            x_scale="jac",
            ftol=1e-5,
            xtol=1e-5,
            max_nfev=40,
        )
        return whole(result.x)


def calibrate(
    machine: Machine,
    sweep: Sweep,
    ground: Array,
    stop: Array,
    distance: Array,
    measured: Array,
    progress: Progress = SILENT,
) -> Calibration:
    """Fit a machine to pressures `measured` at these distances, each at the bearing of `sweep` that `stop` indexes.

    A soft-L1 fit and then a Cauchy fit find the bulk of the readings. Those far from it are
    suspect, and the last fit leaves them out.
    """
    model = _Model(machine, sweep, ground, stop, distance, progress)
    values, used = np.append(model.start, np.zeros(model.weights.shape[1])), np.ones(len(measured), bool)
    before = model.solve(values)[0]
    if isinstance(machine.supply, Pump):
        return _with_pump(model, measured, before)
    free = np.arange(len(values)) > 0
    values = model.fit(measured, used, values, free, "soft_l1", GAUGE_ERROR)
    free[0] = _wall_error(model, values, used, GAUGE_ERROR) < _VAGUEST
    for fraction, loss in ((0.3, "soft_l1"), (0.6, "cauchy")):
        progress(fraction)
        values = model.fit(
            measured, used, values, free, loss, _scatter(model.solve(values)[0] - measured, int(free.sum()))
        )
    suspect, gauges = _suspects(model.solve(values)[0] - measured, distance, int(free.sum()))
    # Where half of a stop's readings are suspect, nothing says which half, so the stop is dropped whole.
    group = model.group[stop]
    sound = np.bincount(group, suspect) < np.bincount(group) / 2
    suspect |= ~sound[group]
    if suspect.mean() >= 0.5:  # then the model is what does not fit
        suspect, gauges, sound = ~used, [], sound | True
    model.place_knots(model.knots[sound])
    values, free = values[np.append(True, sound)], free[np.append(True, sound)]
    if _wall_error(model, values, ~suspect, GAUGE_ERROR) >= _VAGUEST:
        values[0], free[0] = model.start, False
    scatter = _scatter((model.solve(values)[0] - measured)[~suspect], int(free.sum()))
    values = model.fit(measured, ~suspect, values, free, "soft_l1", 2 * scatter)
    if (
        free[0]
        and min(abs(values[0] - edge) for edge in model.bounds) < 0.01
        and isinstance(machine.lateral.friction, HazenWilliams)
    ):
        raise InputError(
            Message(
                "the readings do not fit this machine: they would need C = {c} or beyond", c=round(math.exp(values[0]))
            ),
            "Check their unit and bearings, the pipe's diameters and the terrain",
        )
    scatter = max(scatter, _scatter((model.solve(values)[0] - measured)[~suspect], int(free.sum())))
    if free[0] and _wall_error(model, values, ~suspect, scatter) >= _VAGUEST:
        values[0], free[0] = model.start, False
        values = model.fit(measured, ~suspect, values, free, "soft_l1", 2 * scatter)
    predicted, lost, flow = model.solve(values)
    return Calibration(
        model.with_parameters(values),
        before,
        predicted,
        flow,
        suspect,
        gauges,
        _wall_error(model, values, ~suspect, scatter) if free[0] else None,
        float(lost[~suspect].max()),
    )


def _with_pump(model: _Model, measured: Array, before: Array) -> Calibration:
    """The lateral is fitted with its inlet pressure free, so that faults of the supply cannot hide a bad gauge.

    The pump is then put back, and the loss in its mainline fitted to the same readings.
    """
    machine, place = model.machine, (model.sweep, model.ground, model.stop, model.distance)
    inlet = PivotNetwork(machine, model.sweep, model.ground).supplied().pressure[:, 0]
    lateral = calibrate(
        replace(machine, supply=InletPressure((max(float(inlet.mean()), 1),))), *place, measured, model.progress
    )
    pumped = _Model(replace(lateral.machine, supply=machine.supply), *place, model.progress)
    values = pumped.fit(measured, ~lateral.suspect, np.array([pumped.start, 0]), np.array([False, True]), "linear", 1)
    predicted, _, flow = pumped.solve(values)
    unexplained = float(np.sqrt(np.mean((predicted - lateral.predicted)[~lateral.suspect] ** 2)))
    return replace(
        lateral,
        machine=pumped.with_parameters(values),
        before=before,
        predicted=predicted,
        flow=flow,
        unexplained=unexplained,
    )


def _scatter(residual: Array, fitted: int) -> float:
    """A robust standard deviation. A robust fit can pass through as many readings as it has parameters, so those do not count."""
    spare = np.sort(np.abs(residual))[fitted:]
    return max(1.4826 * float(np.median(spare)) if len(spare) > 1 else 0, GAUGE_ERROR)


def _wall_error(model: _Model, values: Array, used: Array, scatter: float) -> float:
    """The standard error of the friction loss as a fraction, once the supply has explained what it can."""
    jacobian = model.jacobian(values)[used]
    own = jacobian[:, 0] - jacobian[:, 1:] @ np.linalg.lstsq(jacobian[:, 1:], jacobian[:, 0], rcond=None)[0]
    nudged = values + np.append(0.1, np.zeros(len(values) - 1))
    lost = [max(float(model.solve(one)[1].max()), 1e-9) for one in (values, nudged)]
    return scatter / max(float(np.linalg.norm(own)), 1e-12) * max(abs(math.log(lost[1] / lost[0])) / 0.1, 1e-3)


def _suspects(residual: Array, distance: Array, fitted: int) -> tuple[Array, list[float]]:
    """Readings far from the fit, and the distances of gauges that are far from it as a rule."""
    limit = max(3 * 1.4826 * float(np.median(np.abs(residual))), SUSPECT_FLOOR)
    # One reading on its own has to stand farther out than a gauge's median does.
    suspect, gauges = np.abs(residual) > max(4 * _scatter(residual, fitted), SUSPECT_FLOOR), []
    for gauge in np.unique(distance.round(1))[:500]:
        own = distance.round(1) == gauge
        if abs(np.median(residual[own])) > limit:
            suspect |= own
            gauges.append(float(distance[own][0]))
    return suspect, gauges
