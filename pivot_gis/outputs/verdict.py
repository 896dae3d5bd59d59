"""A turn in a few plain sentences."""

from __future__ import annotations

from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.turn import Operation
from ..water.performance import Performance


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


def runoff_line(performance: Performance) -> list[Message]:
    """The risk of runoff, if the soil is described."""
    if (runoff := performance.runoff) is None:
        return []
    peak = Amount(runoff.peak_rate, "rate")
    if not runoff.share:
        return [Message("Water falls at up to {peak}, and the soil takes it all in.", peak=peak)]
    share, most = Amount(runoff.share, "share", up=runoff.share < 0.01), Amount(runoff.most, "depth", up=True)
    return [
        Message(
            "Water falls at up to {peak}; on {share} of the field up to {depth} could run off.",
            peak=peak,
            share=share,
            depth=most,
        )
    ]
