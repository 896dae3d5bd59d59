"""A sprinkler package for its ground, or new nozzles for a machine."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..errors import PathLike, located
from ..hydraulics.design import Design, design_machine, fed_at
from ..hydraulics.operate import PivotNetwork, operate
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.outlets import Sprinklers
from ..model.specification import USUAL_DIAMETERS, Specification
from ..model.sweep import Sweep
from ..model.turn import Turn
from ..progress import SILENT, Progress
from ..terrain.ground import Ground, sample_ground
from ..terrain.surface import Terrain
from ..water.performance import Performance, assess
from .simulate import simulate_on

_POOR_CU = 0.9


@dataclass(frozen=True, eq=False)
class Package:
    """The designed machine's `turn`, on its ground or on level ground, and the `design` from which it was fed.

    On terrain, `needed` is the inlet pressure that each azimuth asks for.
    """

    design: Design
    turn: Turn
    performance: Performance
    needed: Array | None
    existing: Machine | None
    warnings: tuple[str, ...]


def design_package(
    specification: Specification,
    existing: Machine | None,
    terrain: Terrain | None,
    step: float,
    source: PathLike | None,
    progress: Progress = SILENT,
) -> Package:
    """The inlet pressure is what level ground needs, or with a `terrain` what its worst azimuth needs."""
    with located(source):
        design = design_machine(specification)
        if existing and _as_good(existing, design.machine):
            specification = replace(specification, nozzles_of=existing.sprinklers)
            design = design_machine(specification)
    machine, sweep, needed = design.machine, Sweep.over(design.machine.site.arc, step), None
    ground = sample_ground(machine, terrain, sweep) if terrain else _level_ground(machine, sweep)
    if terrain:
        with located(source):
            machine, needed = _for_ground(specification, machine, sweep, ground, progress)
    turn = simulate_on(replace(machine, soil=existing.soil if existing else None), sweep, ground, progress=progress)
    performance = assess(turn)
    warnings = (*turn.warnings, *_doubts(specification, turn, performance, design.flow))
    return Package(design, turn, performance, needed, existing, warnings)


def _level_ground(machine: Machine, sweep: Sweep) -> Ground:
    return Ground(np.zeros((len(sweep.bearing), len(machine.lateral.supports))), 0, (), ())


def _as_good(old: Machine, new: Machine) -> bool:
    """Whether the old nozzles give the same flow, and nearly the same CU on level ground, as new ones would."""
    was, now = old.sprinklers, new.sprinklers
    if not _same_catalog(was, now) or was.regulator != now.regulator or changed_regulators(was, now).any():
        return False
    if (was.rated_heads != now.rated_heads).any():
        return False
    sweep = Sweep(np.zeros(1), True)
    level = _level_ground(new, sweep)
    before, after = (
        assess(simulate_on(replace(new, sprinklers=replace(now, flow=one.flow)), sweep, level)).cu for one in (was, now)
    )
    return bool(abs(was.flow.sum() / now.flow.sum() - 1) < 0.01 and before > after - 0.005)


def _for_ground(
    specification: Specification, machine: Machine, sweep: Sweep, ground: Ground, progress: Progress
) -> tuple[Machine, Array]:
    """The machine fed at what its worst azimuth needs, and what each azimuth needs.

    Without regulators that pressure changes every flow, so the nozzles are sized again for the
    mean pressure that each will have, until both settle.
    """
    for rounds_left in range(0 if machine.sprinklers.regulated.all() else 3, -1, -1):
        needed = PivotNetwork(machine, sweep, ground.elevation, progress).just_enough().pressure[:, 0]
        needed = np.maximum(needed, machine.sprinklers.required_head)
        machine = fed_at(machine, float(needed.max()))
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
    if abs(turn.total_flow.max() / flow - 1) > 0.015:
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
    if performance.cu < _POOR_CU:
        doubts.append(Message("Uniformity is poor; try closer outlets, a larger wetted radius or regulators."))
    return doubts
