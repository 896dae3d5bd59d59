"""A designed machine, its timer table, and the nozzles to change."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...analysis.design import Package, changed_outlets
from ...messages import Message
from ...model.outlets import Sprinklers
from ...progress import Progress
from ...storage.ledger import JobFiles
from ...storage.records import Field, as_record, write_csv, write_json
from ...storage.safekeeping import Destination
from ..machine_file import TABLES, stored_notes, write_machine
from ..record import job_record
from ..wording import Wording
from .parts import parts_of
from .phrases import description, pressure_line, pump_lines, timer_line

FILES = JobFiles(
    "design",
    ("design.json", "machine.toml", "chart.csv", "timer.csv", "parts.csv", "package.pdf"),
    rf"changes\.csv|{TABLES}",
)

_TIMER_SETTINGS = np.array([100, 90, 80, 70, 60, 50, 40, 30, 25, 20, 15, 10]) / 100


def sentences(package: Package, wording: Wording) -> list[Message]:
    """The package, the pressure that it needs, the timer, and any changes."""
    turn, performance, machine = package.turn, package.performance, package.turn.machine
    lines = description(machine, float(turn.total_flow.max()), performance)
    lines += [pressure_line(package), *pump_lines(package), timer_line(machine, performance)]
    if package.existing:
        count, total = len(changed_outlets(package.existing.sprinklers, machine.sprinklers)), len(turn.distance)
        lines.append(Message("Nozzles to change: {count} of {total}; see changes.csv.", count=count, total=total))
    return lines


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


def part_rows(package: Package, wording: Wording) -> list[Field]:
    """`parts.csv`."""
    parts = parts_of(package, wording)
    return [Field(name, [getattr(part, name) for part in parts]) for name in ("part", "size", "colour", "count")]


def figure(package: Package, wording: Wording) -> Any:
    """The outlets' flows along the pipe."""
    from ..figures.machine import plot_chart

    return plot_chart(package.turn.machine, wording)


def write(package: Package, out: Destination, wording: Wording, progress: Progress) -> None:
    """`machine.toml` with its chart, the timer table, the parts, the PDF and the record; for an existing machine, `changes.csv` too."""
    from .booklet import package_pdf

    pdf = package_pdf(package, timer_rows(package), wording, progress)
    machine, existing, units = package.turn.machine, package.existing, wording.units
    with out.staged(["changes.csv"]) as folder:
        write_machine(folder / "machine.toml", machine, units, assumptions=stored_notes(machine, wording))
        write_csv(folder / "timer.csv", timer_rows(package), units)
        write_csv(folder / "parts.csv", part_rows(package, wording), units)
        (folder / "package.pdf").write_bytes(pdf)
        if existing:
            write_csv(folder / "changes.csv", nozzle_changes(existing.sprinklers, machine.sprinklers), units)
        write_json(folder / "design.json", record(package, wording))
        progress(1)
