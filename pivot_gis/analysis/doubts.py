"""Warnings about a machine, as it is described and as it runs."""

from __future__ import annotations

import numpy as np

from .. import limits
from ..arrays import Array
from ..hydraulics.crest import BELOW_ZERO
from ..hydraulics.friction import velocity
from ..hydraulics.pump import curve_flow
from ..messages import Amount, Message
from ..model.condition import Condition
from ..model.machine import Machine
from ..model.outlets import growth_doubts
from ..model.pump import Pump
from ..model.turn import Operation
from .corner import corner_warnings
from .hardware import pressure_warnings, regulator_warnings
from .well import well_warnings

_FAST_WATER = 5.0  # m/s


def hydraulic_warnings(operation: Operation) -> list[str]:
    """What makes a solved machine doubtful."""
    machine, warnings = operation.machine, list[str]()
    if isinstance(machine.supply, Pump):
        warnings += _pump_warnings(operation, machine.supply)
    is_held = np.broadcast_to(operation.crest, operation.azimuth.shape) > 0
    warnings += _crest_warnings(operation, is_held) if is_held.any() else []
    empty = (operation.station_pressure.min(axis=1) - machine.lateral.pipe_rise < BELOW_ZERO) & ~is_held
    if empty.any():
        warnings.append(
            Message(
                "Pressure falls below zero at {azimuths}: the pipe would not run full there, and the figures are rough.",
                azimuths=operation.sweep.describe(empty),
            )
        )
    if (unfound := np.isnan(operation.required_inlet_pressure)).any():
        warnings.append(
            Message(
                "No inlet pressure up to {most} was found that would be enough at {azimuths}, so the required pressure is "
                "left blank there. The maps are drawn as usual; check the pipe's diameter and its unit.",
                most=Amount(limits.REQUIRED_HEAD, "head", 0),
                azimuths=operation.sweep.describe(unfound),
            )
        )
    if len(operation.azimuth) > 1:
        warnings += [
            *_arc_warnings(operation),
            *(corner_warnings(operation, machine.corner) if machine.corner else ()),
        ]
    return [*warnings, *pressure_warnings(operation), *machine_warnings(machine)]


def machine_warnings(machine: Machine) -> list[str]:
    """What is doubtful in a machine on any ground."""
    warnings = [*machine.warnings, *regulator_warnings(machine.sprinklers), *_condition_warnings(machine.condition)]
    sizes, assumed = machine.sprinklers.sizes, {"sprinklers.catalog", "sprinklers.chart"} & {*machine.assumed}
    if sizes and machine.sprinklers.nozzles is not None and assumed == {"sprinklers.catalog"}:
        warnings.append(
            Message(
                "The nozzles' numbers were assumed to be {catalog}'s, which gives {flow}. Makers number them differently: "
                "confirm {--sprinklers/catalog}.",
                catalog=sizes.title,
                flow=Amount(float(machine.sprinklers.flow.sum()), "flow"),
            )
        )
    speed = float(velocity(machine.sprinklers.flow.sum(), machine.lateral.diameters[0]))
    if speed > _FAST_WATER:
        warnings.append(
            Message(
                "The chart's {flow} would run at {speed} in the first span; check the nozzle sizes, the diameter and their units.",
                flow=Amount(machine.sprinklers.flow.sum(), "flow"),
                speed=Amount(speed, "velocity"),
            )
        )
    fixed = machine.sprinklers.distance <= machine.fixed_length
    warnings += growth_doubts(machine.sprinklers.distance[fixed], machine.sprinklers.flow[fixed])
    last = float(np.max(machine.sprinklers.distance))
    if machine.lateral.length - last > max(0.05 * last, 2 * machine.sprinklers.wetted_radius[-1]):
        warnings.append(
            Message(
                "The chart ends at {last} and the pipe at {length}; check that the chart is whole, and its unit.",
                last=Amount(last, "distance"),
                length=Amount(machine.lateral.length, "distance"),
            )
        )
    return warnings


def _crest_warnings(operation: Operation, is_held: Array) -> list[str]:
    crest, warnings = np.asarray(operation.crest), list[str]()
    passing = (operation.flow * (operation.distance > crest[:, None])).sum(axis=1) + operation.gun_flow
    is_dry = is_held & (passing < 1e-3 * operation.machine.rated_flow)
    if is_dry.any():
        warnings.append(
            Message(
                "At {azimuths} the supply cannot climb the high ground from {distance} out, and the pipe beyond it is dry.",
                azimuths=operation.sweep.describe(is_dry),
                distance=Amount(crest[is_dry].min(), "distance"),
            )
        )
    if (is_short := is_held & ~is_dry).any():
        warnings.append(
            Message(
                "At {azimuths} only part of the water passes the high ground from {distance} out. The pipe would not run "
                "full beyond it, and the figures there are rough.",
                azimuths=operation.sweep.describe(is_short),
                distance=Amount(crest[is_short].min(), "distance"),
            )
        )
    return warnings


def _pump_warnings(operation: Operation, pump: Pump) -> list[str]:
    sweep, warnings = operation.sweep, list[str]()
    similar = curve_flow(pump, operation.total_flow, pump.drive_speed(sweep.azimuth))
    if (dry := operation.inlet_pressure <= 0).any():
        warnings.append(
            Message("The pump cannot lift this flow to the pivot at {azimuths}.", azimuths=sweep.describe(dry))
        )
    if (off := (similar < pump.curve.flow[0]) | (similar > pump.curve.flow[-1])).any():
        warnings.append(
            Message(
                "The pump runs off its curve at {azimuths}: the curve covers {low} to {high}, and beyond it the head is a guess.",
                azimuths=sweep.describe(off),
                low=Amount(pump.curve.flow[0] * pump.speed * pump.trim, "flow"),
                high=Amount(pump.curve.flow[-1] * pump.speed * pump.trim, "flow"),
            )
        )
    return [*warnings, *well_warnings(operation)]


def _arc_warnings(operation: Operation) -> list[str]:
    machine, step = operation.machine, float(np.diff(operation.sweep.closed).max())
    arcs = [*(machine.end_gun.arcs if machine.end_gun else ()), *(arc for arc, _ in machine.drive.sectors)]
    if arcs and (step > 2 or min(arc.width for arc in arcs) < 2 * step):
        message = Message(
            "The end gun and the timer switch only at solved bearings, up to {step} from where they should; use a smaller step.",
            step=Amount(step, "angle", 1),
        )
        return [message]
    if machine.end_gun and not machine.gun_runs(operation.sweep).any():
        if machine.end_gun.arcs:
            return [Message("The end gun never runs: its arcs lie outside the machine's.")]
        return [Message("The end gun never runs: the boundary leaves no room for its throw. Give it arcs to run it.")]
    return []


def _condition_warnings(condition: Condition) -> list[str]:
    """A repair does not reach the file by itself, and a place that gauges gave is only the likeliest."""
    faults = [
        Message(
            "a leak of {flow} at {distance}", flow=Amount(one.flow, "flow"), distance=Amount(one.distance, "distance")
        )
        for one in condition.leaks
    ]
    faults += [
        Message(
            "nozzles that give {share} of their flow from {start} to {end}",
            share=Amount(one.share, "share"),
            start=Amount(one.start, "distance"),
            end=Amount(one.end, "distance"),
        )
        for one in condition.clogs
    ]
    warning = Message(
        "The machine is solved with {faults}. Correct [condition] in its file once that is found or mended.",
        faults=faults,
    )
    return [warning] if faults else []
