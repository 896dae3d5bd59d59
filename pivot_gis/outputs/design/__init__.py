"""A designed machine, its timer table, and the nozzles to change."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from ..analysis.design import Package, changed_outlets
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.outlets import Sprinklers
from ..progress import Progress
from ..storage.ledger import JobFiles
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.safekeeping import Destination
from ..units import HOUR
from ..water.performance import Performance
from .machine_file import TABLES, stored_notes, write_machine
from .record import job_record
from .wording import Wording

FILES = JobFiles("design", ("design.json", "machine.toml", "chart.csv", "timer.csv"), rf"changes\.csv|{TABLES}")

_TIMER_SETTINGS = np.array([100, 90, 80, 70, 60, 50, 40, 30, 25, 20, 15, 10]) / 100


def sentences(package: Package, wording: Wording) -> list[Message]:
    """The package, the pressure that it needs, the timer, and any changes."""
    turn, performance, machine = package.turn, package.performance, package.turn.machine
    lines = _describe(machine, float(turn.total_flow.max()), performance)
    lines += [_pressure_line(package), *_pump_lines(package), _timer_line(machine, performance)]
    if package.existing:
        count, total = len(changed_outlets(package.existing.sprinklers, machine.sprinklers)), len(turn.distance)
        lines.append(Message("Nozzles to change: {count} of {total}; see changes.csv.", count=count, total=total))
    return lines


def _describe(machine: Machine, flow: float, performance: Performance) -> list[Message]:
    sprinklers, lateral = machine.sprinklers, machine.lateral
    numbers = np.asarray(sprinklers.nozzles)[sprinklers.open]
    lines = [
        Message(
            "{flow} through {outlets} outlets ({plugs} plugged), with {catalog} nozzles {smallest} to {largest}; CU {cu}.",
            flow=Amount(flow, "flow"),
            outlets=int(sprinklers.outlet[-1]),
            plugs=int((~sprinklers.open).sum()),
            catalog=sprinklers.sizes and sprinklers.sizes.title,
            smallest=float(numbers.min()),
            largest=float(numbers.max()),
            cu=Amount(performance.cu, "share", 1),
        )
    ]
    ends = itertools.accumulate(run.length for run in lateral.runs)
    pipes = [
        Message("{diameter} to {distance}", diameter=Amount(run.diameter, "diameter"), distance=Amount(end, "distance"))
        for run, end in zip(lateral.runs, ends, strict=True)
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


def _pressure_line(package: Package) -> Message:
    level = Amount(package.design.level_head, "head", up=True)
    if package.needed is None:
        return Message("It needs {pressure} at the pivot on level ground.", pressure=level)
    return Message(
        "It needs {pressure} at the pivot, set by the ground at {azimuth}; level ground would need {level}.",
        pressure=Amount(float(package.needed.max()), "head", up=True),
        azimuth=Amount(float(package.turn.azimuth[package.needed.argmax()]), "angle"),
        level=level,
    )


def _pump_lines(package: Package) -> list[Message]:
    if (limit := package.pump_limit) is None:
        return []
    flow = Amount(limit.flow, "flow")
    bound = {
        "pressure": Message("The pump can keep {flow} regulated on this ground.", flow=flow)
        if package.needed is not None
        else Message("The pump can keep {flow} regulated on level ground.", flow=flow),
        "curve": Message("The pump has pressure to spare at {flow}, where its curve ends.", flow=flow),
        "nozzles": Message(
            "The pump could give more than {flow}, which is the most that these outlets can pass.", flow=flow
        ),
    }
    depth = Amount(package.performance.mean_depth * 24 * HOUR / package.performance.duration, "depth")
    return [bound[limit.set_by], Message("The package applies {depth} gross in 24 hours.", depth=depth)]


def record(package: Package, wording: Wording) -> dict[str, Any]:
    """`design.json`."""
    design, turn, performance, machine = package.design, package.turn, package.performance, package.turn.machine
    sprinklers = machine.sprinklers
    figures = [
        Field("design_flow", design.flow, "flow"),
        Field("flow", turn.total_flow.max(), "flow"),
        Field("end_gun_flow", machine.end_gun.flow if machine.end_gun else 0.0, "flow"),
        Field("inlet_pressure", turn.inlet_pressure.max(), "head", 2),
        Field("level_inlet_pressure", design.level_head, "head"),
        Field("outlets", int(sprinklers.outlet[-1])),
        Field("plugs", int((~sprinklers.open).sum())),
        Field("diameters", np.array(machine.lateral.diameters), "diameter"),
        Field("area", performance.area, "area"),
        Field("cu", performance.cu, "share", 2),
        Field("du", performance.du, "share", 2),
    ]
    if package.pump_limit:
        figures.append(Field("pump_flow", package.pump_limit.flow, "flow"))
    if package.existing:
        figures.append(Field("changes", len(changed_outlets(package.existing.sprinklers, sprinklers))))
    content = {"name": machine.name, **as_record(figures, wording.units)}
    return job_record(wording, content, turn.assumptions, package.warnings)


def timer_rows(package: Package) -> list[Field]:
    """`timer.csv`."""
    slower = package.turn.machine.drive.timer / _TIMER_SETTINGS
    return [
        Field("timer", _TIMER_SETTINGS, "share"),
        Field("turn", package.performance.duration * slower, "time", 2),
        Field("depth", package.performance.mean_depth * slower, "depth"),
    ]


def nozzle_changes(old: Sprinklers, new: Sprinklers) -> list[Field]:
    """The outlets whose nozzle differs."""
    changed = changed_outlets(old, new)
    return [
        Field("outlet", new.outlet[changed]),
        Field("distance", new.distance[changed], "length"),
        Field("old_nozzle", [old.labels[index] for index in changed]),
        Field("new_nozzle", [new.labels[index] for index in changed]),
        Field("old_flow", old.flow[changed], "flow"),
        Field("new_flow", new.flow[changed], "flow"),
    ]


def figure(package: Package, wording: Wording) -> Any:
    """The outlets' flows along the pipe."""
    from .figures.machine import plot_chart

    return plot_chart(package.turn.machine, wording)


def write(package: Package, out: Destination, wording: Wording, progress: Progress) -> None:
    """`machine.toml` with its chart, the timer table and the record; for an existing machine, `changes.csv` too."""
    machine, existing, units = package.turn.machine, package.existing, wording.units
    with out.staged(["changes.csv"]) as folder:
        write_machine(folder / "machine.toml", machine, units, assumptions=stored_notes(machine, wording))
        write_csv(folder / "timer.csv", timer_rows(package), units)
        if existing:
            write_csv(folder / "changes.csv", nozzle_changes(existing.sprinklers, machine.sprinklers), units)
        write_json(folder / "design.json", record(package, wording))
        progress(1)
