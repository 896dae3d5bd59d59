"""A turn in a few plain sentences."""

from __future__ import annotations

import numpy as np

from ..hydraulics.friction import velocity
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.turn import Operation
from ..water.performance import Performance

_FAST_WATER = 5.0  # m/s


def span_name(machine: Machine, span: int) -> Message:
    """A span by its number, or the overhang."""
    return Message("the overhang") if span > len(machine.lateral.towers) else Message("span {number}", number=span)


def verdict(operation: Operation, performance: Performance) -> Message:
    """Whether the machine runs short, where, and what inlet pressure it needs."""
    worst, share = performance.worst, performance.deficit_share
    place = {"span": span_name(operation.machine, worst.span), "azimuth": Amount(worst.azimuth, "angle")}
    needed = Amount(operation.required_inlet_pressure.max(), "head", up=True)
    if not share:
        return Message(
            "No part of the field is short of pressure; the smallest margin is {margin} on {span} at {azimuth}, "
            "and {needed} at the pivot would be enough.",
            margin=Amount(max(-worst.shortfall, 0), "head"),
            needed=needed,
            **place,
        )
    return Message(
        "{share} of the field is short of pressure, worst by {deficit} on {span} at {azimuth}; "
        "{needed} at the pivot would cure it.",
        share=Amount(share, "share", 0 if 0.01 <= share <= 0.99 or share == 1 else 1, up=share < 0.01),
        deficit=Amount(worst.shortfall, "head", 1 if worst.shortfall >= 0.1 else 2, up=worst.shortfall < 0.1),
        needed=needed,
        **place,
    )


def water_line(performance: Performance) -> Message:
    """What one pass applies."""
    return Message(
        "One pass over {area} takes {hours} and applies {depth} ({volume}); CU {cu}, DU {du}.",
        area=Amount(performance.area, "area"),
        hours=Amount(performance.duration, "time"),
        depth=Amount(performance.mean_depth, "depth"),
        volume=Amount(performance.volume, "volume"),
        cu=Amount(performance.cu, "share", 1),
        du=Amount(performance.du, "share", 1),
    )


def hydraulic_warnings(operation: Operation) -> list[str]:
    """What makes a solved machine doubtful."""
    machine, warnings = operation.machine, list[str]()
    empty = operation.station_pressure.min(axis=1) < -0.005
    if empty.any():
        warnings.append(
            Message(
                "Pressure falls below zero at {azimuths}: the pipe would not run full there, and the figures are rough.",
                azimuths=operation.sweep.describe(empty),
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
    last = float(np.max(operation.distance))
    if machine.lateral.length - last > max(0.05 * last, 2 * machine.sprinklers.wetted_radius[-1]):
        warnings.append(
            Message(
                "The chart ends at {last} and the pipe at {length}; check that the chart is whole, and its unit.",
                last=Amount(last, "distance"),
                length=Amount(machine.lateral.length, "distance"),
            )
        )
    return warnings
