"""A turn in a few plain sentences."""

from __future__ import annotations

import math

from ..analysis.certainty import weigh
from ..analysis.level import level_inlet_pressure
from ..analysis.maps import Maps
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.turn import Operation
from ..water.performance import Performance

_LEAST_SHOWN = 0.05  # m


def span_name(machine: Machine, span: int) -> Message:
    """A span by its number, the overhang or the corner arm."""
    if machine.corner and span > len(machine.fixed_towers):
        return Message("the corner arm")
    return Message("the overhang") if span > len(machine.lateral.towers) else Message("span {number}", number=span)


def _field_share(share: float) -> Amount:
    """Rounding neither hides a small part nor makes a large one the whole."""
    return Amount(share, "share", 0 if 0.01 <= share <= 0.99 or share in (0, 1) else 1, up=share < 0.01)


def verdict(operation: Operation, performance: Performance, level: float | None = None) -> Message:
    """Whether the machine runs short, where, and what inlet pressure it needs.

    If nobody gave its pressure, only how that need compares with the `level` ground's, which is worked out if not given.
    """
    worst, share = performance.worst, performance.deficit_share
    part = Message("the end gun") if worst.is_gun else span_name(operation.machine, worst.span)
    place = {"span": part, "azimuth": Amount(worst.azimuth, "angle")}
    needed = Amount(operation.required_inlet_pressure.max(), "head", up=True)
    short = {
        "share": _field_share(share),
        "deficit": Amount(worst.shortfall, "head", 1 if worst.shortfall >= 0.1 else 2, up=worst.shortfall < 0.1),
    }
    if math.isnan(needed.value):
        return Message(
            "{share} of the field is short of pressure, worst by {deficit} on {span} at {azimuth}; "
            "no pressure at the pivot was found that would cure it.",
            **short,
            **place,
        )
    if not operation.machine.is_pressure_given:
        extra = needed.value - (level_inlet_pressure(operation) if level is None else level)
        if extra < _LEAST_SHOWN:
            return Message(
                "This ground asks for no more pressure than level ground: {needed} at the pivot.", needed=needed
            )
        return Message(
            "This ground asks for {extra} more pressure than level ground, most on {span} at {azimuth}: "
            "{needed} at the pivot in all.",
            extra=Amount(extra, "head"),
            needed=needed,
            **place,
        )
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
        needed=needed,
        **short,
        **place,
    )


def share_sureness(sure: float, doubtful: float, error: float) -> Message:
    """What the terrain's `error` leaves of a deficit: the shares of the field that are surely and possibly short."""
    amount = Amount(error, "length")
    if not (sure or doubtful):
        return Message("This holds even if the terrain's heights are off by {error}.", error=amount)
    return Message(
        "The terrain's heights may be off by {error}, so {sure} of the field is surely short and {doubtful} possibly short.",
        error=amount,
        sure=_field_share(sure),
        doubtful=_field_share(doubtful),
    )


def hedged_verdict(maps: Maps) -> Message:
    """The verdict, and how sure it is if the terrain's error is to be stated, or could overturn an all-clear."""
    turn, level = maps.turn, None if maps.turn.machine.is_pressure_given else maps.level
    said = verdict(turn, maps.performance, level)
    is_all_clear = level is None and not maps.performance.deficit_share
    if not (error := maps.usual_error * is_all_clear if maps.error is None else maps.error):
        return said
    if level is None:
        found = weigh(turn, error)
        if maps.error is None and not found.doubtful_share:
            return said
        how_sure = share_sureness(found.sure_share, found.doubtful_share, error)
    else:
        how_sure = sureness(float(turn.required_inlet_pressure.max()) - level, error)
    return Message("{verdict} {sureness}", verdict=said, sureness=how_sure)


def sureness(extra: float, error: float) -> Message:
    """What the terrain's `error` leaves of the `extra` pressure that it seems to ask for."""
    if extra <= max(error, _LEAST_SHOWN):
        return Message(
            "The terrain's heights may be off by {error}, so it cannot be shown to need more than level ground.",
            error=Amount(error, "length"),
        )
    return Message(
        "The terrain's heights may be off by {error}, so the extra pressure is {low} to {high}.",
        error=Amount(error, "length"),
        low=Amount(extra - error, "head"),
        high=Amount(extra + error, "head"),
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
