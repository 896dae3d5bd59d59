"""A sprinkler package for its ground, or new nozzles for a machine."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..errors import InputError, PathLike, located
from ..hydraulics.design import Design, checked_need, design_machine, fed_at, wanted_flow
from ..hydraulics.operate import PivotNetwork, operate
from ..messages import Amount, Message, as_message
from ..model.machine import Machine
from ..model.outlets import Sprinklers
from ..model.pump import Pump
from ..model.specification import USUAL_DIAMETERS, Specification
from ..model.sweep import Sweep
from ..model.turn import Turn
from ..progress import SILENT, Progress
from ..terrain.ground import Ground, sample_ground
from ..terrain.surface import Terrain
from ..water.performance import Performance, assess
from .pumped_design import Draft, PumpLimit, keeps_up, pump_limit
from .simulate import simulate_on

_POOR_CU = 0.9
_GUN_MISMATCH = 0.25


@dataclass(frozen=True, eq=False)
class Package:
    """The designed machine's `turn`, on its ground or on level ground, and the `design` from which it was fed.

    On terrain, `needed` is the inlet pressure that each azimuth asks for. With a pump, `pump_limit` is what that allows.
    `paper` is what it is to be printed on.
    """

    design: Design
    turn: Turn
    performance: Performance
    needed: Array | None
    existing: Machine | None
    warnings: tuple[str, ...]
    pump_limit: PumpLimit | None = None
    paper: str | None = None


def design_package(
    specification: Specification,
    existing: Machine | None,
    terrain: Terrain | None,
    step: float,
    source: PathLike | None,
    progress: Progress = SILENT,
) -> Package:
    """The inlet pressure is what level ground needs, or with a `terrain` what its worst azimuth needs.

    A pump takes its place, and then limits the flow.
    """
    sweep, grounds = Sweep.over(specification.site.arc, step), list[Ground]()

    def draft(flow: float | None) -> Draft:
        spec = replace(specification, flow=flow)
        design = design_machine(spec)
        if existing and _as_good(existing, design.machine):
            spec = replace(spec, nozzles_of=existing.sprinklers)
            design = design_machine(spec)
        elif existing and (paired := _with_old_pairs(existing.sprinklers, design.machine.sprinklers)):
            spec = replace(spec, nozzles_of=paired)
            design = design_machine(spec)
        if not terrain:
            return Draft(design, design.machine, _level_ground(design.machine, sweep), None)
        if not grounds:  # no flow moves the towers
            grounds.append(sample_ground(design.machine, terrain, sweep, progress=progress.part(0, 0)))
        machine, needed = _for_ground(spec, design.machine, sweep, grounds[0], progress)
        return Draft(design, machine, grounds[0], needed)

    if specification.for_pump and not specification.pump:
        specification = replace(specification, pump=_pump_of(existing, source))
    with located(source):
        pump, limit = specification.pump, None
        if pump:
            limit = pump_limit(pump, draft, sweep, progress)
            wanted = None if specification.for_pump else wanted_flow(specification)
            chosen = draft(min(wanted or limit.flow, limit.flow))
            if wanted and not keeps_up(pump, chosen, sweep):  # a smaller flow may get a narrower pipe
                chosen = draft(pump_limit(pump, draft, sweep, progress, wanted).flow)
            limit = replace(limit, wanted=wanted)
        else:
            chosen = draft(specification.flow)
    machine = replace(
        chosen.machine,
        supply=pump or chosen.machine.supply,
        soil=existing.soil if existing else None,
        weather=existing.weather if existing else None,
        assumptions=(*chosen.machine.assumptions, *_choices(specification, chosen.machine)),
        warnings=existing.warnings if existing else (),
    )
    ground = sample_ground(machine, terrain, sweep) if terrain and pump else chosen.ground  # for its outlets' clearance
    if existing and not pump and existing.is_pressure_given:
        machine = _with_note_on_supply(machine, existing, sweep, ground)
    turn = simulate_on(machine, sweep, ground, progress=progress)
    performance = assess(turn)
    warnings = (
        *turn.warnings,
        *_doubts(specification, turn, performance, chosen.design.flow),
        *_pump_doubts(limit, chosen),
    )
    return Package(chosen.design, turn, performance, chosen.needed, existing, warnings, limit)


def _with_note_on_supply(machine: Machine, existing: Machine, sweep: Sweep, ground: Ground) -> Machine:
    """The new machine is fed what it needs. This adds what its own supply would leave short, for its file to repeat."""
    try:
        on_own = assess(simulate_on(replace(machine, supply=existing.supply, soil=None), sweep, ground))
    except InputError as error:
        warning = Message("The machine's own pump cannot feed these nozzles: {cause}.", cause=as_message(error.cause))
        return replace(machine, warnings=(warning, *machine.warnings))
    share = Amount(on_own.deficit_share, "share", up=on_own.deficit_share < 0.01)
    short = {"share": share, "deficit": Amount(on_own.max_deficit, "head", up=True)}
    if not isinstance(existing.supply, Pump):
        note = Message(
            "The new machine has the pressure that it needs. At today's, {share} of the field would be short, by up to {deficit}.",
            **short,
        )
        return replace(machine, assumptions=(*machine.assumptions, *[note] * bool(on_own.deficit_share)))
    if not on_own.deficit_share:
        note = Message("The new machine has the pressure that it needs in place of its pump, which can give that.")
        return replace(machine, assumptions=(*machine.assumptions, note))
    warning = Message(
        "The machine's own pump cannot give the pressure that these nozzles need: on it, {share} of the field would be "
        "short, by up to {deficit}. Before ordering, raise the pump's head<<, or design for it with {--for-pump}|>>.",
        **short,
    )
    return replace(machine, warnings=(warning, *machine.warnings))


def _pump_of(existing: Machine | None, source: PathLike | None) -> Pump:
    if existing is None or not isinstance(existing.supply, Pump):
        raise InputError(
            "the machine has no pump", "Describe it under [pump], in place of [supply]", source, "--for-pump"
        )
    return existing.supply


def _choices(specification: Specification, machine: Machine) -> list[str]:
    """What the specification left to the design, beside the pipes and nozzles that are its job."""
    spec, notes = specification, list[str]()
    if spec.towers is None:
        towers = machine.lateral.towers
        notes.append(
            Message(
                "The spans were taken as {count} of {length}.", count=len(towers), length=Amount(towers[0], "length")
            )
        )
    if spec.positions is None and not (spec.spacing or spec.outlets or spec.nozzle):
        spacing = Amount(float(np.diff(machine.sprinklers.distance).mean()), "length", 2)
        notes.append(Message("The outlets' spacing was taken as {spacing}.", spacing=spacing))
    return notes


def _level_ground(machine: Machine, sweep: Sweep) -> Ground:
    return Ground(np.zeros((len(sweep.bearing), len(machine.lateral.supports))), 0, (), ())


def _as_good(old: Machine, new: Machine) -> bool:
    """Whether the old nozzles give the same flow, and nearly the same CU on level ground, as new ones would."""
    was, now = old.sprinklers, new.sprinklers
    is_rerated = changed_regulators(was, now) | (was.rated_heads != now.rated_heads)
    if not _same_catalog(was, now) or was.regulator != now.regulator or is_rerated[was.open].any():
        return False
    sweep = Sweep(np.zeros(1), True)
    level = _level_ground(new, sweep)
    before, after = (
        assess(simulate_on(replace(new, sprinklers=replace(now, flow=one.flow)), sweep, level)).cu for one in (was, now)
    )
    return bool(abs(was.flow.sum() / now.flow.sum() - 1) < 0.01 and before > after - 0.005)


def _with_old_pairs(old: Sprinklers, new: Sprinklers) -> Sprinklers | None:
    """Where regulated nozzles share an outlet, old ones stay if they give the new flow within 1 %, or are wanted beside."""
    shared = np.flatnonzero(np.bincount(new.outlet) > 1)
    if not (len(shared) and new.regulated.all() and _same_catalog(old, new)):
        return None
    was, numbers, flow = np.asarray(old.nozzles), np.array(new.nozzles), new.flow.copy()
    for own in (np.flatnonzero(new.outlet == outlet) for outlet in shared):
        if np.ptp([*old.rated_heads[own], *new.rated_heads[own]]) > 1e-6:
            continue
        if abs(old.flow[own].sum() - flow[own].sum()) <= 0.01 * flow[own].sum():
            numbers[own], flow[own] = was[own], old.flow[own]
        for place, other in itertools.permutations(own, 2):
            if numbers[place] != was[place] == numbers[other] != was[other]:
                numbers[[place, other]], flow[[place, other]] = numbers[[other, place]], flow[[other, place]]
    return replace(new, nozzles=numbers, flow=flow)


def _for_ground(
    specification: Specification, machine: Machine, sweep: Sweep, ground: Ground, progress: Progress
) -> tuple[Machine, Array]:
    """The machine fed at what its worst azimuth needs, and what each azimuth needs.

    Without regulators that pressure changes every flow, so the nozzles are sized again for the
    mean pressure that each will have, until both settle.
    """
    for rounds_left in range(0 if machine.sprinklers.regulated.all() else 3, -1, -1):
        needed = PivotNetwork(machine, sweep, ground.elevation, progress).needs()[0]
        needed = np.maximum(needed, machine.sprinklers.required_head)
        machine = fed_at(machine, checked_need(float(needed.max())))
        if rounds_left:
            root = np.sqrt(np.maximum(operate(machine, sweep, ground.elevation, progress).pressure, 0.1))
            machine = design_machine(specification, np.average(root, axis=0, weights=sweep.weight) ** 2).machine
    return machine, needed


def changed_outlets(old: Sprinklers, new: Sprinklers) -> Array:
    """The outlets whose nozzle differs, from 0."""
    return np.flatnonzero(old.nozzles != new.nozzles if _same_catalog(old, new) else old.open | new.open)


def changed_regulators(old: Sprinklers, new: Sprinklers) -> Array:
    """Whether each nozzle's regulator is fitted, taken off, or of another rating."""
    return np.asarray(~np.isclose(old.rated_heads * old.regulated, new.rated_heads * new.regulated))


def _same_catalog(old: Sprinklers, new: Sprinklers) -> bool:
    """Whether the old chart has numbers, and they mean what the new ones do."""
    was, now = old.sizes, new.sizes
    if old.nozzles is None or was is None or now is None:
        return False
    return np.array_equal(was.numbers, now.numbers) and np.allclose(was.flows(10), now.flows(10), rtol=1e-4, atol=0)


def _doubts(specification: Specification, turn: Turn, performance: Performance, flow: float) -> list[str]:
    machine, doubts = turn.machine, list[str]()
    if not specification.pump and abs(turn.total_flow.max() / flow - 1) > 0.015:
        peak, asked = Amount(turn.total_flow.max(), "flow"), Amount(flow, "flow")
        doubts.append(
            Message(
                "It draws up to {peak}, against a design flow of {flow}; size the supply for that.",
                peak=peak,
                flow=asked,
            )
        )
    if specification.diameters is None and max(machine.lateral.diameters) > max(USUAL_DIAMETERS):
        doubts.append(Message("This flow needs a wider pipe than the usual spans have."))
    if gun := machine.end_gun:
        length = machine.lateral.length
        ring = float(turn.flow.sum(axis=1).mean()) * ((1 + gun.reach / length) ** 2 - 1)
        if abs(gun.flow / ring - 1) > _GUN_MISMATCH:
            doubts.append(
                Message(
                    "The end gun gives {flow}, and the ring that it waters would need {ring} for the spans' depth.",
                    flow=Amount(gun.flow, "flow"),
                    ring=Amount(ring, "flow"),
                )
            )
    if performance.cu < _POOR_CU:
        doubts.append(Message("Uniformity is poor; try closer outlets, a larger wetted radius or regulators."))
    return doubts


def _pump_doubts(limit: PumpLimit | None, chosen: Draft) -> list[str]:
    if limit is None or limit.wanted is None or chosen.design.flow >= limit.wanted * (1 - 1e-9):
        return []
    wanted, flow = Amount(limit.wanted, "flow"), Amount(chosen.design.flow, "flow")
    return [
        Message(
            "The {wanted} that was asked for is more than this pump and these nozzles allow, so the package is for {flow}.",
            wanted=wanted,
            flow=flow,
        )
    ]
