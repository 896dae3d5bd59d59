"""Timer settings by sector. Depth goes inversely with the timer, so each follows from one solved turn."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import Message
from ..model.sweep import Arc
from ..model.turn import Turn, ring_areas

SLOWEST_TIMER = 0.02


@dataclass(frozen=True, eq=False)
class Request:
    """For each of `arcs`, a `timer` setting or a target `depth` (m). With neither, the depth is evened out.

    Without `arcs`, the sweep is cut every `width` degrees.
    """

    arcs: tuple[Arc, ...] = ()
    timer: Array | None = None
    depth: Array | float | None = None
    width: float = 10.0
    source: str | None = None
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Prescription:
    """Each sector's `timer`, its mean depth under the pipe `before` and `after`, and whether its target was `missed`."""

    arcs: tuple[Arc, ...]
    timer: Array
    before: Array
    after: Array
    missed: Array


def prescribe(turn: Turn, request: Request) -> Prescription:
    """The settings that meet a request, to 0.1 %. Sectors outside a part circle are dropped."""
    sweep, now = turn.sweep, turn.machine.drive.timer
    arcs = request.arcs or _even_sectors(turn, request.width)
    member = np.array([sweep.within(arc) for arc in arcs])
    if (member.sum(axis=0) > 1).any():
        raise InputError(
            Message("sectors overlap at {azimuths}", azimuths=sweep.describe(member.sum(axis=0) > 1)),
            "Give each bearing once",
            request.source,
        )
    kept = member.max(axis=1)
    for arc in itertools.compress(arcs, ~kept):
        if turn.machine.site.arc is None or turn.machine.site.arc.holds(np.array(arc.start)):
            raise InputError(
                Message("the sector from {start}° to {end}° holds no solved bearing", start=arc.start, end=arc.end),
                Message("Use a smaller {--step}"),
                request.source,
            )
    if not kept.any():
        raise InputError("no sector lies in the machine's sweep", "Check the bearings", request.source)
    rings, weight = ring_areas(turn.radius, turn.machine.fixed_length), member[kept] * sweep.weight
    before = np.asarray(weight @ (turn.depth @ rings / rings.sum()) / weight.sum(axis=1))
    if request.timer is not None:
        wanted = request.timer[kept]
    else:
        even = max(
            float(np.average(before, weights=weight.sum(axis=1))), now * before.max(), 1e-9
        )  # no faster than 100 %
        wanted = now * before / (even if request.depth is None else np.broadcast_to(request.depth, kept.shape)[kept])
    timer = np.clip(wanted, SLOWEST_TIMER if request.timer is None else 0, 1).round(3)
    return Prescription(
        tuple(itertools.compress(arcs, kept)), timer, before, before * now / timer, np.abs(timer - wanted) > 0.002
    )


def _even_sectors(turn: Turn, width: float) -> tuple[Arc, ...]:
    first, last = turn.sweep.closed[[0, -1]].tolist()
    step = float(np.diff(turn.sweep.closed).max())
    if not step - 1e-6 <= width <= 180:
        raise InputError(
            Message("sectors of {width}° cannot be made", width=width),
            Message("Use {step} to 180, or a smaller {--step}", step=float(step)),
            place="--sector",
        )
    edges = [first, *(edge for edge in np.arange(0, 720, width).tolist() if first + 1e-6 < edge < last - 1e-6), last]
    return tuple(Arc(start % 360, end % 360) for start, end in itertools.pairwise(edges))
