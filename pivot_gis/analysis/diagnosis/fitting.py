"""From readings to a diagnosis, and to the machine that gives them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...hydraulics.friction import HAZEN_WILLIAMS_POWER
from ...messages import Message
from ...model.condition import Condition
from ...model.machine import Machine
from ...model.observations import Readings
from ...model.pipe import HazenWilliams
from ...model.pump import Pump
from ...model.supply import InletPressure
from ...model.sweep import Sweep
from ...progress import SILENT, Progress
from .candidates import C_RANGE, LEAST_WEAR, candidates_for
from .carrying import through_heads, with_faults, with_mainline, with_wall
from .conclusions import Diagnosis, conclude
from .field import Field
from .noise import Noise
from .stops import Stops
from .trials import Change, Trials
from .weighing import Fit, Scales, evidence, weigh

_MENDED = 4.0  # times as likely without the faults of the machine file, from which they are taken out
_CANCELLED = 0.02  # the same where a new fault would cancel them, which a repair is far likelier to do
_VAGUEST = 0.3  # error of the friction loss past which the wall is left alone


@dataclass(frozen=True, eq=False)
class Profiles:
    """Pressures at outlet height, as stop × `distance`: of the machine `before`, and `fitted`.

    Each stop has its `azimuth`, and `gun_on`. Each reading has its `stop`, and its value at outlet height in `measured`.
    """

    azimuth: Array
    gun_on: Array
    distance: Array
    before: Array
    fitted: Array
    stop: Array
    measured: Array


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
    diagnosis: Diagnosis = Diagnosis()
    profiles: Profiles | None = None


def fit_machine(
    machine: Machine,
    readings: Readings,
    sweep: Sweep,
    ground: Array,
    bearing: Array,
    error: float,
    ground_at: Callable[[Array], Array] | None = None,
    progress: Progress = SILENT,
) -> Calibration:
    """Diagnose and fit a machine. Each reading is at the `bearing` of `sweep`, where the `ground` may be off by `error`.

    `ground_at` gives the ground at other bearings, so that bearings that were counted wrongly can be told.
    """
    field = Field(machine, readings, sweep, ground, bearing)
    stops, chosen = field.stops, field.chosen
    scales, fit, diagnosis = _diagnose(machine, stops, error, ground_at, progress)
    trials, machine = scales.trials, scales.trials.machine
    wall_error = HAZEN_WILLIAMS_POWER * scales.wall_error(fit)
    change = scales.settle(fit, wall_error < _VAGUEST)
    _refuse_misfit(machine, fit, change.wall, wall_error)
    suspect, gauges, sound = field.suspects(fit)

    gun_on = field.gun_on.copy()
    if fit.has("gun"):
        gun_on[field.position[~stops.is_gun_noted[field.stop]]] = False
    inlet, supply = _inlets(machine, field, gun_on, np.asarray(change.inlet), sound)
    fitted = with_faults(machine, fit, change)
    if is_wall_fitted := wall_error < _VAGUEST or fit.has("roughness"):
        aim = field.measured - _of_terrain(trials, fit, change).ravel()[field.group]

        def excess(tried: Machine) -> float:
            return float((field.predicted(field.solve(tried, gun_on, inlet)) - aim)[~suspect].mean())

        fitted = with_wall(fitted, change.wall, excess)
    free = after = field.solve(fitted, gun_on, inlet)
    if isinstance(pump := machine.supply, Pump):
        at, rated = chosen[sound], float(machine.sprinklers.flow.sum())
        fitted = replace(fitted, supply=with_mainline(pump, rated, stops.azimuth[sound], inlet[at], free.flow[at]))
        after = field.solve(fitted, gun_on)
    else:
        fitted = replace(fitted, supply=supply)

    predicted = field.predicted(after)
    return Calibration(
        fitted,
        field.predicted(field.before) - field.gauge_rise,
        predicted - field.gauge_rise,
        after.flow[field.position],
        suspect,
        gauges,
        wall_error if is_wall_fitted else None,
        float(after.at(field.position, field.distance, after.lost)[~suspect].max()),
        math.sqrt(np.mean((predicted - field.predicted(free))[~suspect] ** 2)),
        diagnosis,
        Profiles(
            stops.azimuth,
            gun_on[chosen],
            after.stations,
            field.before.along(chosen, after.stations),
            after.along(chosen, after.stations),
            field.stop,
            field.moved_to(after, field.distance),
        ),
    )


def _diagnose(
    machine: Machine, stops: Stops, error: float, ground_at: Callable[[Array], Array] | None, progress: Progress
) -> tuple[Scales, Fit, Diagnosis]:
    """Faults that the machine file carries may have been mended, so it is also tried without them."""

    def weighed(tried: Machine, progress: Progress) -> tuple[Scales, list[tuple[float, list[Fit]]]]:
        scales = Scales(Noise(Trials(tried, stops, progress), error))
        return scales, weigh(scales, candidates_for(scales.trials, ground_at), progress)

    condition = machine.condition
    is_faulty = bool(condition.leaks or condition.clogs or abs(condition.share - 1) > LEAST_WEAR)
    scales, families = weighed(machine, progress.part(0, 0.5 if is_faulty else 1))
    if is_faulty:
        other, its = weighed(replace(machine, condition=Condition()), progress.part(0.5, 1))
        has = families[0][1][0].has
        cancels = (has("clog") and (condition.leaks or condition.share > 1 + LEAST_WEAR)) or (
            condition.clogs and (has("leak") or has("wear"))
        )
        if evidence(its) - evidence(families) > math.log(_CANCELLED if cancels else _MENDED):
            fit, diagnosis = conclude(other, its)
            return other, fit, replace(diagnosis, is_mended=True)
    return scales, *conclude(scales, families)


def _inlets(machine: Machine, field: Field, gun_on: Array, heads: Array, sound: Array) -> tuple[Array, InletPressure]:
    """The head at each position's inlet, from the `heads` of the stops that are `sound`, and the supply that gives them.

    It changes with the gun, so the supply goes by the stops that have the gun as it usually runs, if there are any.
    """
    is_usual, inlet, supplies = gun_on == machine.gun_runs(field.sweep), np.empty(len(gun_on)), []
    for own in (is_usual, ~is_usual):
        if own.any():
            used = next(some for some in (own[field.chosen] & sound, own[field.chosen], sound) if some.any())
            supplies.append(through_heads(machine.supply, field.stops.azimuth[used], heads[used]))
            inlet[own] = supplies[-1].at(field.sweep.azimuth[own])
    return inlet, supplies[0]


def _of_terrain(trials: Trials, fit: Fit, change: Change) -> Array:
    """What wrong terrain adds to the pressures, as stop × place."""
    sizes = [-size * (fault.kind == "terrain") for fault, size in zip(fit.faults, fit.sizes, strict=True)]
    real, mapped = trials.solve([change, change.plus([fault.change for fault in fit.faults], sizes)])
    return np.asarray((real - mapped)[trials.pressure_rows])


def _refuse_misfit(machine: Machine, fit: Fit, wall: float, error: float) -> None:
    """Readings in another unit, or that surely need a pipe such as there is none."""
    remedy = Message("Check their unit and bearings, the pipe's diameters and the terrain")
    for fault in fit.faults:
        if fault.kind == "unit":
            cause = Message(
                "the readings do not fit this machine: they are {factor} times its pressures, as in another unit",
                factor=float(f"{fault.scale:.3g}"),
            )
            raise InputError(cause, remedy)
        is_beyond = fault.kind == "roughness" and not fault.limits[0] - error < wall < fault.limits[1] + error
        if is_beyond and isinstance(machine.lateral.friction, HazenWilliams):
            c = C_RANGE[wall < 0]
            raise InputError(
                Message("the readings do not fit this machine: they would need C = {c} or beyond", c=c), remedy
            )
