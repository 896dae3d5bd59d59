"""Designing a sprinkler package, or new nozzles for a machine."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np

from ..analysis.simulate import simulate_on
from ..arrays import Array
from ..errors import PathLike, located
from ..hydraulics.design import design_machine, fed_at
from ..hydraulics.operate import PivotNetwork, operate
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.outlets import Sprinklers
from ..model.specification import USUAL_DIAMETERS, Specification
from ..model.sweep import Sweep
from ..model.turn import Turn
from ..outputs.machine_file import refuse_own_machine, write_machine
from ..outputs.record import job_record
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.staging import staged
from ..terrain.ground import Ground, sample_ground
from ..terrain.surface import Terrain
from ..water.performance import Performance, assess
from .result import Outcome

_TIMER_SETTINGS = np.array([100, 90, 80, 70, 60, 50, 40, 30, 25, 20, 15, 10]) / 100
_POOR_CU = 0.9


def design_pivot(
    specification: Specification,
    out: PathLike,
    *,
    existing: Machine | None = None,
    terrain: Terrain | None = None,
    step: float = 1.0,
    source: PathLike | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> Outcome:
    """Write `machine.toml`, `chart.csv`, `timer.csv` and `design.json`; for an `existing` machine, `changes.csv` too.

    The inlet pressure is what level ground needs, or with a `terrain` what its worst azimuth needs.
    `source` is the specification's file, for messages.
    """
    with located(source):
        design = design_machine(specification)
        if existing and _as_good(existing, design.machine):
            specification = replace(specification, nozzles_of=existing.sprinklers)
            design = design_machine(specification)
    machine, units = design.machine, wording.units
    sweep = Sweep.over(machine.site.arc, step)
    ground = _level_ground(machine, sweep)
    level_head = design.level_head
    pressure_line = Message(
        "It needs {pressure} at the pivot on level ground.", pressure=Amount(level_head, "head", up=True)
    )
    if terrain:
        ground = sample_ground(machine, terrain, sweep)
        with located(source):
            machine, needed = _for_ground(specification, machine, sweep, ground, progress)
        pressure_line = Message(
            "It needs {pressure} at the pivot, set by the ground at {azimuth}; level ground would need {level}.",
            pressure=Amount(float(needed.max()), "head", up=True),
            azimuth=Amount(float(sweep.azimuth[needed.argmax()]), "angle"),
            level=Amount(level_head, "head", up=True),
        )
    turn = simulate_on(machine, sweep, ground, progress=progress)
    performance, sprinklers = assess(turn), machine.sprinklers
    lines = [
        *_describe(machine, float(turn.total_flow.max()), performance),
        pressure_line,
        _timer_line(machine, performance),
    ]
    figures = [
        Field("design_flow", design.flow, "flow"),
        Field("flow", turn.total_flow.max(), "flow"),
        Field("end_gun_flow", machine.end_gun.flow if machine.end_gun else 0.0, "flow"),
        Field("inlet_pressure", turn.inlet_pressure.max(), "head", 2),
        Field("level_inlet_pressure", level_head, "head"),
        Field("outlets", len(sprinklers.flow)),
        Field("plugs", int((~sprinklers.open).sum())),
        Field("diameters", np.array(machine.lateral.diameters), "diameter"),
        Field("area", performance.area, "area"),
        Field("cu", performance.cu, "share", 2),
        Field("du", performance.du, "share", 2),
    ]
    warnings = (*turn.warnings, *_doubts(specification, turn, performance, design.flow))
    refuse_own_machine(out, "design.json")
    with staged(out, ["changes.csv"], inputs=[source, *(existing.files if existing else ())]) as folder:
        write_machine(folder / "machine.toml", replace(machine, soil=existing.soil if existing else None), units)
        slower = machine.drive.timer / _TIMER_SETTINGS
        timer = [
            Field("timer", _TIMER_SETTINGS, "share"),
            Field("turn", performance.duration * slower, "time", 2),
            Field("depth", performance.mean_depth * slower, "depth"),
        ]
        write_csv(folder / "timer.csv", timer, units)
        if existing:
            changes = nozzle_changes(existing.sprinklers, sprinklers)
            write_csv(folder / "changes.csv", changes, units)
            figures.append(Field("changes", len(changes[0].values)))
            lines.append(
                Message(
                    "Nozzles to change: {count} of {total}; see changes.csv.",
                    count=figures[-1].values,
                    total=len(sprinklers.flow),
                )
            )
        record = job_record(wording, {"name": machine.name, **as_record(figures, units)}, turn.assumptions, warnings)
        write_json(folder / "design.json", record)
        progress(1)
    return Outcome(tuple(map(wording, lines)), record)


def _level_ground(machine: Machine, sweep: Sweep) -> Ground:
    return Ground(np.zeros((len(sweep.bearing), len(machine.lateral.supports))), 0, (), ())


def _as_good(old: Machine, new: Machine) -> bool:
    """Whether the old nozzles give the same flow, and nearly the same CU on level ground, as new ones would."""
    was, now = old.sprinklers, new.sprinklers
    if (was.catalog, was.rated_head, was.regulator) != (
        now.catalog,
        now.rated_head,
        now.regulator,
    ) or was.nozzles is None:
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
    for rounds_left in range(0 if specification.regulator else 3, -1, -1):
        needed = PivotNetwork(machine, sweep, ground.elevation, progress).just_enough().pressure[:, 0]
        needed = np.maximum(needed, machine.sprinklers.required_head)
        machine = fed_at(machine, float(needed.max()))
        if rounds_left:
            root = np.sqrt(np.maximum(operate(machine, sweep, ground.elevation, progress).pressure, 0.1))
            machine = design_machine(specification, np.average(root, axis=0, weights=sweep.weight) ** 2).machine
    return machine, needed


def nozzle_changes(old: Sprinklers, new: Sprinklers) -> list[Field]:
    """The outlets whose nozzle differs."""
    changed = np.flatnonzero(
        (old.nozzles != new.nozzles) if old.nozzles is not None and old.catalog == new.catalog else old.open | new.open
    )
    return [
        Field("outlet", changed + 1),
        Field("distance", new.distance[changed], "length"),
        Field("old_nozzle", [old.labels[index] for index in changed]),
        Field("new_nozzle", [new.labels[index] for index in changed]),
        Field("old_flow", old.flow[changed], "flow"),
        Field("new_flow", new.flow[changed], "flow"),
    ]


def _describe(machine: Machine, flow: float, performance: Performance) -> list[Message]:
    sprinklers, lateral = machine.sprinklers, machine.lateral
    numbers = np.asarray(sprinklers.nozzles)[sprinklers.open]
    lines = [
        Message(
            "{flow} through {outlets} outlets ({plugs} plugged), with {catalog} nozzles {smallest} to {largest}; CU {cu}.",
            flow=Amount(flow, "flow"),
            outlets=len(sprinklers.flow),
            plugs=int((~sprinklers.open).sum()),
            catalog=str(sprinklers.catalog).title(),
            smallest=float(numbers.min()),
            largest=float(numbers.max()),
            cu=Amount(performance.cu, "share", 1),
        )
    ]
    runs = itertools.groupby(
        zip(lateral.diameters, (*lateral.towers, lateral.length), strict=True), lambda pair: pair[0]
    )
    pipes = [
        Message(
            "{diameter} to {distance}",
            diameter=Amount(diameter, "diameter"),
            distance=Amount(list(run)[-1][1], "distance"),
        )
        for diameter, run in runs
    ]
    lines.append(Message("Pipe: {pipes}.", pipes=pipes))
    if gun := machine.end_gun:
        lines.append(
            Message(
                "The end gun gives {flow} at {pressure}.",
                flow=Amount(gun.flow, "flow"),
                pressure=Amount(gun.rated_head, "head"),
            )
        )
    return lines


def _timer_line(machine: Machine, performance: Performance) -> Message:
    return Message(
        "At 100 % a pass takes {hours} and applies {depth}; timer.csv has the other settings.",
        hours=Amount(performance.duration * machine.drive.timer, "time"),
        depth=Amount(performance.mean_depth * machine.drive.timer, "depth"),
    )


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
