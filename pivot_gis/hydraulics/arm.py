"""Hanging a corner arm on a machine, as one more span and an overhang with their outlets, and taking it off."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..messages import Amount, Message
from ..model.corner import Corner
from ..model.machine import Machine
from ..model.outlets import Sprinklers

_CLOSEST = 0.5  # m between outlets


def with_arm(
    machine: Machine, corner: Corner, chart: Sprinklers | None = None, bores: tuple[float, float] | None = None
) -> Machine:
    """The machine with an arm in place of all that lay beyond its last tower.

    Without a `chart`, in distances from the pivot point, the arm is nozzled to match the spans' depth. Without `bores`
    for its span and overhang, the lateral's own pipe runs on.
    """
    spans = len(machine.lateral.towers)
    lateral = machine.lateral.carried_by(
        (*machine.lateral.towers, corner.hinge + corner.span), corner.hinge + corner.length
    ).repiped(lambda span, pipe: replace(pipe, diameter=bores[span - spans - 1]) if bores and span > spans else pipe)
    fixed = machine.sprinklers.part(machine.sprinklers.distance <= corner.hinge)
    chart, corner = (chart, replace(corner, sized_for=None, watered=0.0)) if chart else _nozzled(fixed, corner)
    return replace(machine, lateral=lateral, sprinklers=fixed.joined(chart, lateral.outlet_height), corner=corner)


def without_arm(machine: Machine) -> Machine:
    """The fixed spans alone."""
    if machine.corner is None:
        return machine
    lateral = machine.lateral.carried_by(machine.lateral.towers[:-1], machine.corner.hinge)
    return replace(machine, lateral=lateral, sprinklers=machine.sprinklers.part(~machine.on_arm), corner=None)


def sequencing_notes(machine: Machine) -> list[str]:
    """What was assumed of an arm's nozzles and their control."""
    corner, arm, notes = machine.corner, machine.on_arm, list[str]()
    if corner and corner.sized_for is not None:
        notes.append(
            Message(
                "The corner arm has no chart, so {count} outlets with {flow} in all were assumed, to match the spans' depth.",
                count=int(arm.sum()),
                flow=Amount(float(machine.sprinklers.flow[arm].sum()), "flow"),
            )
        )
    if corner:
        notes.append(
            Message(
                "The corner arm gives its table's flow. Its path, and how that flow is shared along it, are a model that no "
                "measured machine has checked."
            )
            if corner.flows
            else Message(
                "The corner arm's path and the pulsing of its sprinklers are a model that no measured machine has checked. "
                "Makers sequence them in their own ways; give theirs as {--corner/flow_by_angle}."
            )
        )
    return notes


def _nozzled(spans: Sprinklers, corner: Corner) -> tuple[Sprinklers, Corner]:
    """Outlets like the spans' last one, each large enough for its greatest pace, and so close that none is larger."""
    last = int(np.flatnonzero(spans.open)[-1])
    outlets = np.unique(spans.distance[: last + 1])
    gaps = np.diff(outlets, prepend=0)
    spacing, edges = float(np.median(gaps[-9:])), outlets - gaps / 2
    edge = float(outlets[-1]) + spacing / 2
    inner = edges[min(np.searchsorted(edges, edge / math.sqrt(2)), len(edges) - 1)]
    per_area = float(spans.flow[spans.distance > inner].sum()) / ((edge**2 - inner**2) / 2)  # in their outer half
    bearing, tip = corner.path.sweep.bearing[:, None], corner.hinge + corner.length
    most = per_area * tip * max(float(corner.pace(bearing, tip).max()), 1)
    widest = max(min(spacing, float(spans.flow.max()) / most), _CLOSEST)
    start = float(np.clip(edge, corner.hinge - widest / 4, corner.hinge + spacing))
    cuts = np.linspace(min(start, tip - widest), tip, math.ceil(corner.length / widest) + 1)
    distance, straight = ((cuts[1:] + cuts[:-1]) / 2).round(3), per_area * np.diff(cuts**2) / 2
    flow = straight * np.maximum(corner.pace(bearing, distance).max(axis=0), 0.1)
    flow *= max(float(corner.flows.flow.max() / flow.sum()), 1) if corner.flows else 1
    like, numbers = spans.part(np.full(len(distance), last)), None
    if spans.sizes and spans.nozzles is not None:
        sizes = spans.sizes.flows(float(like.rated_heads[0]))
        if flow.max() <= 1.05 * sizes[-1]:
            picks = np.searchsorted(sizes[:-1], flow)
            flow, numbers = sizes[picks], spans.sizes.numbers[picks]
    return replace(like, distance=distance, flow=flow, nozzles=numbers), replace(
        corner, sized_for=flow / straight, watered=start
    )
