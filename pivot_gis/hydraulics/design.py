"""Designing a sprinkler package (Silva & Azevedo 1998): flow, outlets, pipes, nozzles and inlet pressure."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import ConvergenceError, InputError
from ..messages import Amount, Message
from ..model.catalog import Catalog
from ..model.machine import Machine
from ..model.outlets import Sprinklers
from ..model.pipe import Lateral, span_bores
from ..model.specification import Demand, Specification
from ..model.supply import InletPressure
from ..model.sweep import Sweep
from .arm import with_arm, without_arm
from .friction import lateral_segments, velocity
from .operate import PivotNetwork

_LARGE_DIAMETERS = (0.30, 0.35, 0.40, 0.45, 0.50, 0.60)  # m; for flows that no usual span can carry
_OVERHANG_SHARE = 0.3  # of a span
_HEADROOM = 0.92  # of the largest nozzle, when the design chooses the spacing


def system_flow(radius: float, demand: Demand, angle: float = 2 * math.pi) -> float:
    """Q = area × net daily depth / (hours × efficiency), in m³/s.

    >>> round(system_flow(395.2, Demand(0.0068, 20 * 3600, 0.867)) * 1000, 3)
    53.449
    """
    return angle / 2 * radius**2 * demand.rate


def flow_past(distance: Array | float, radius: float, flow: float) -> Array:
    """The flow left in the pipe at a distance: Q (1 − r²/R²).

    >>> round(float(flow_past(320, 395.2, 53.449)), 3)
    18.406
    """
    return np.asarray(flow * (1 - (distance / radius) ** 2))


def equal_outlet_radius(count: Array | float, outlet_flow: float, radius: float, flow: float) -> Array:
    """The radius of the circle that n equal outlets supply: R √(n q / Q)."""
    return np.asarray(radius * np.sqrt(count * outlet_flow / flow))


def pick_nozzles(wanted: Array, sizes: Array, scale: Array) -> Array:
    """For each outlet the index of a size, or −1 for a plug, carrying the rounding error outward.

    An outlet gives `scale` times its size's flow. Only one that needs less than the smallest size
    may be plugged; its water goes to the next open one.
    """
    flows, picks, owed = [0.0, *sizes.tolist()], [], 0.0
    between = [(a + b) / 2 for a, b in itertools.pairwise(flows)]
    for need, factor in zip(wanted.tolist(), scale.tolist(), strict=True):
        pick = max(bisect.bisect(between, (need + owed) / factor), int(need / factor >= flows[1]))
        owed += need - flows[pick] * factor
        picks.append(pick - 1)
    return np.array(picks)


@dataclass(frozen=True, eq=False)
class Design:
    """A machine fed at the `level_head` that it needs on level ground, and the system `flow` asked of it."""

    machine: Machine
    flow: float
    level_head: float


def design_machine(specification: Specification, pressure: Array | None = None) -> Design:
    """Choose everything that the specification leaves open.

    Nozzles without regulators are sized for the `pressure` at each outlet, by default that on level ground.
    """
    spec, catalog = specification, specification.sizes
    sizes = catalog.flows(spec.rated_head)
    distance, nozzle = (
        _equal_outlets(spec, catalog, sizes) if spec.equal_outlets else (_equal_spacing(spec, sizes), None)
    )
    if not 2 <= len(np.unique(distance)) <= limits.OUTLETS:
        raise InputError(
            Message("the design would have {count} outlets", count=len(np.unique(distance))),
            Message("Choose a spacing that gives 2 to {most}", most=limits.OUTLETS),
        )
    outlets, shared = np.unique(distance, return_counts=True)
    flow, gun_flow, edge = _flows(spec, outlets)
    edges = np.concatenate([[0], (outlets[1:] + outlets[:-1]) / 2, [edge]])
    wanted = np.repeat(-np.diff(flow_past(edges, edge, flow - gun_flow)) / shared, shared)
    gun = spec.end_gun and replace(spec.end_gun, flow=gun_flow)
    lateral = choose_lateral(spec, distance, wanted, gun_flow)

    # Without regulators, outlets nearer the inlet stand at a higher pressure and need smaller nozzles.
    carried = np.cumsum(wanted[::-1])[::-1] + gun_flow
    lost = np.cumsum(lateral_segments(lateral, distance).losses(carried[:, None]))
    bare = Sprinklers(
        distance,
        wanted,
        spec.rated_head,
        np.broadcast_to(spec.wetted_radius, distance.shape).astype(float),
        spec.regulator,
        pattern=spec.pattern,
        catalog=catalog.name,
        own_heads=spec.own_heads,
        own_regulators=spec.own_regulators,
        own_heights=spec.own_heights,
        own_catalog=spec.own_catalog,
    )
    machine = Machine(
        spec.name, spec.site, lateral, bare, spec.drive, InletPressure((0.0,)), gun, None, spec.assumptions
    )
    above_end = lost[-1] - lost - machine.nozzle_rise
    # The neediest nozzle, or else the gun, sets the pressure at the end.
    mixed = bare.regulated & ~bare.regulated.all()
    end = float((np.where(mixed, bare.required_heads, bare.rated_heads) - above_end).max())
    if gun and not bare.regulated.all():
        end = max(end, gun.pipe_head(gun.rated_head) + lateral.pipe_rise)
    pressure = end + above_end if pressure is None else pressure
    # What each nozzle gives, as a multiple of its size's flow at the usual rated head.
    largest = catalog.flows_of(np.full(len(distance), catalog.numbers[-1]), bare.rated_heads)
    scale = largest / sizes[-1] * np.where(bare.regulated, 1, np.sqrt(pressure / bare.rated_heads))
    if nozzle is None:
        _check_supply(distance, wanted / scale, sizes, catalog)
    picks = pick_nozzles(wanted, sizes, scale) if nozzle is None else np.full(len(distance), nozzle)
    numbers = np.where(picks < 0, 0, catalog.numbers[picks])
    sprinklers = replace(bare, flow=catalog.flows_of(numbers, bare.rated_heads), nozzles=numbers)
    if kept := spec.nozzles_of:
        sprinklers = replace(sprinklers, flow=kept.flow, nozzles=kept.nozzles)
    machine = replace(machine, sprinklers=sprinklers)
    head = max(checked_need(needed_on_level_ground(machine)), end + float(lost[-1]))
    return Design(fed_at(machine, head), flow, rounded_up(head))


def needed_on_level_ground(machine: Machine) -> float:
    """The inlet head that is just enough there, with any end gun running or a corner arm at its neediest; NaN if none is."""
    sweep = Sweep.over(machine.site.arc, 1) if machine.corner else Sweep(np.zeros(1), True)
    ground = np.zeros((len(sweep.bearing), len(machine.lateral.supports)))
    network = PivotNetwork(machine, sweep, ground, gun_on=None if machine.corner else np.ones(1, bool))
    return float(network.needs()[0].max())


def checked_need(head: float) -> float:
    """An inlet pressure that a job cannot do without."""
    if math.isnan(head):
        raise ConvergenceError(
            "no inlet pressure was found that is enough for every outlet",
            "Check the pipe diameters, the outlets' flows and the supply for a wrong unit",
        )
    return head


def rounded_up(head: float) -> float:
    """To the centimetre, so that a pressure that is written down is still enough."""
    return math.ceil(head * 100) / 100


def fed_at(machine: Machine, head: float) -> Machine:
    """The machine with a constant inlet pressure, rounded up to the centimetre."""
    return replace(machine, supply=InletPressure((rounded_up(head),)))


def wanted_flow(specification: Specification) -> float:
    """The system flow that a specification asks for, whether or not its nozzles could pass it."""
    spec = specification
    if spec.equal_outlets:
        return _flows(spec, np.array([spec.length - 1, spec.length]))[0]
    return _flows(spec, np.unique(_equal_spacing(spec, spec.sizes.flows(spec.rated_head))))[0]


def _flows(spec: Specification, distance: Array) -> tuple[float, float, float]:
    """The system flow, the end gun's part of it, and the outer edge of the last outlet's ring."""
    edge = float(distance[-1] + (distance[-1] - distance[-2]) / 2)
    radius = max(spec.length + spec.end_gun.reach, edge + 0.1) if spec.end_gun else edge
    flow = spec.flow or system_flow(radius, spec.demand, spec.angle)
    gun_flow = (spec.end_gun.flow or float(flow_past(edge, radius, flow))) if spec.end_gun else 0.0
    if gun_flow >= flow:
        raise InputError("the end gun takes the whole flow", "Lower its flow, or leave it out to have it sized")
    return flow, gun_flow, edge


def _equal_spacing(spec: Specification, sizes: Array) -> Array:
    """Outlets counted back from the end of the pipe, so that the field's edge is watered."""
    if spec.positions is not None:
        return spec.positions
    spacing = spec.spacing or (spec.length / spec.outlets if spec.outlets else None)
    if spacing is None:
        flow = spec.flow or system_flow(spec.length, spec.demand, spec.angle)
        widest = _HEADROOM * sizes[-1] * spec.length / (2 * flow)
        spacing = max(min(spec.usual_spacing, math.floor(widest * 20) / 20), 0.3, spec.length / limits.OUTLETS)
    return np.round(spec.length - spacing * np.arange(int(spec.length / spacing + 0.5))[::-1], 6)


def _equal_outlets(spec: Specification, catalog: Catalog, sizes: Array) -> tuple[Array, int]:
    """Each outlet stands where it halves the area of its ring, and the last at the end of the pipe."""
    flow, gun_flow, _ = _flows(spec, np.array([spec.length - 1, spec.length]))
    each = (flow - gun_flow) / (spec.outlets or spec.length / (spec.spacing or spec.usual_spacing))
    if spec.nozzle is None:
        _check_supply(np.array([spec.length]), np.array([each]), sizes, catalog)
    nozzle = int(np.abs(sizes - each).argmin()) if spec.nozzle is None else catalog.index(spec.nozzle)
    count = max(round(float((flow - gun_flow) / sizes[nozzle])), 1)
    radius = equal_outlet_radius(np.arange(count) + 0.5, 1, 1, count)
    return np.round(radius * spec.length / radius[-1], 3), nozzle


def _check_supply(distance: Array, wanted: Array, sizes: Array, catalog: Catalog) -> None:
    beyond = wanted > 1.02 * sizes[-1]
    if beyond.any():
        raise InputError(
            Message(
                "the {catalog} catalogue cannot supply {count} of the outlets: they need up to {wanted}, and its"
                " largest nozzle ({nozzle}) gives {flow}",
                catalog=catalog.name,
                count=int(beyond.sum()),
                wanted=Amount(wanted.max(), "flow", 2),
                nozzle=float(catalog.numbers[-1]),
                flow=Amount(sizes[-1], "flow", 2),
            ),
            Message(
                "Space the outlets at most {share} as far apart, raise the rated pressure, or lower the flow",
                share=Amount(sizes[-1] / wanted.max(), "share"),
            ),
            place=Message("outlets from {distance}", distance=Amount(distance[beyond][0], "length")),
        )
    if wanted.max() < sizes[0] / 2:
        raise InputError(
            Message(
                "no outlet needs half of what the smallest {catalog} nozzle gives ({flow})",
                catalog=catalog.name,
                flow=Amount(sizes[0], "flow", 3),
            ),
            "Check the flow and its unit, or widen the spacing",
        )


def even_towers(length: float, count: int) -> tuple[float, ...]:
    """Equal spans and a short overhang."""
    return tuple(round(length * number / (count + _OVERHANG_SHARE), 2) for number in range(1, count + 1))


def towers_to_hinge(spec: Specification) -> tuple[float, ...]:
    """Equal spans with no overhang, as a corner arm needs them."""
    count = len(spec.towers or ()) or max(round(spec.length / spec.span), 1)
    return (*(round(spec.length * number / count, 2) for number in range(1, count)), spec.length)


def choose_lateral(spec: Specification, distance: Array, wanted: Array, gun_flow: float) -> Lateral:
    """Each span gets the smallest pipe in which the water entering it stays under the velocity limit."""
    towers = spec.towers or even_towers(spec.length, max(round(spec.length / spec.span - _OVERHANG_SHARE), 1))
    diameters = span_bores(spec.pipes, towers) if spec.pipes else spec.diameters
    if diameters is None:
        sizes = np.array([*spec.pipe_sizes, *(size for size in _LARGE_DIAMETERS if size > max(spec.pipe_sizes))])
        entering = np.array([wanted[distance > start].sum() + gun_flow for start in (0, *towers)])
        too_fast = velocity(entering[:, None], sizes) > spec.max_velocity
        diameters = tuple(sizes[np.minimum(too_fast.sum(axis=1), len(sizes) - 1)].tolist())
    if len(diameters) == 1:
        diameters *= len(towers) + 1
    wall = spec.pipes[0].friction if spec.pipes else spec.friction
    return Lateral(
        towers, spec.length, diameters, wall, spec.outlet_height, spec.fitting_loss, spec.pipe_height, spec.pipes
    )


def renozzled(machine: Machine, change: Callable[[Specification], Specification]) -> Machine:
    """With the nozzles of a changed specification. A corner arm gets new ones too, unless it has a chart of its own."""
    spans, corner = without_arm(machine), machine.corner
    new = design_machine(change(specification_of(replace(spans, end_gun=None) if corner else spans))).machine.sprinklers
    if corner is None:
        return replace(machine, sprinklers=new)
    own = machine.sprinklers.part(machine.on_arm) if corner.sized_for is None else None
    return replace(with_arm(replace(spans, sprinklers=new), corner, own), lateral=machine.lateral)


def specification_of(machine: Machine) -> Specification:
    """The specification that keeps all of a machine but its nozzles and inlet pressure.

    A plug gets the regulator and height of the next nozzle outward, in case it is opened.
    """
    lateral, sprinklers = machine.lateral, machine.sprinklers
    nozzles = np.flatnonzero(sprinklers.open)
    like = nozzles[np.searchsorted(nozzles[:-1], np.arange(len(sprinklers.flow)))]
    heads, regulators, heights = (
        None if own is None else own[like]
        for own in (sprinklers.own_heads, sprinklers.own_regulators, sprinklers.own_heights)
    )
    return Specification(
        machine.name,
        machine.site,
        lateral.length,
        lateral.towers,
        diameters=lateral.diameters,
        friction=lateral.friction,
        outlet_height=lateral.outlet_height,
        fitting_loss=lateral.fitting_loss,
        flow=machine.rated_flow,
        positions=sprinklers.distance,
        catalog=sprinklers.catalog or Specification.catalog,
        rated_head=sprinklers.rated_head,
        regulator=sprinklers.regulator,
        wetted_radius=sprinklers.wetted_radius,
        pattern=sprinklers.pattern,
        end_gun=machine.end_gun,
        drive=machine.drive,
        assumptions=machine.assumptions,
        pipes=lateral.pipes,
        pipe_height=lateral.pipe_height,
        own_heads=heads,
        own_regulators=regulators,
        own_heights=heights,
        own_catalog=sprinklers.own_catalog,
    )
