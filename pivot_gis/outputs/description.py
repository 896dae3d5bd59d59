"""A machine that was described in a form."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..analysis.doubts import machine_warnings
from ..messages import Amount, Message
from ..model.machine import Machine
from ..progress import Progress
from ..storage.ledger import JobFiles
from ..storage.safekeeping import Destination
from .machine_file import TABLES, stored_notes, write_machine
from .record import job_record
from .wording import Wording


def files_of(name: str) -> JobFiles:
    """Each machine file in a folder is a job of its own, with the tables that begin with its name."""
    return JobFiles(f"describe {name}", (name,), rf"{re.escape(Path(name).stem)}_outlet_(chart\.csv|{TABLES})")


FILES = files_of("machine.toml")


def sentences(machine: Machine, wording: Wording) -> list[Message]:
    """Its size and flow."""
    return [
        Message(
            "{name}: {length} long, with {towers} towers and {outlets} outlets that draw {flow}.",
            name=machine.name,
            length=Amount(machine.lateral.length, "length"),
            towers=len(machine.lateral.towers),
            outlets=len(set(machine.sprinklers.outlet[machine.sprinklers.open].tolist())),
            flow=Amount(replace(machine, end_gun=None).peak_flow, "flow"),
        )
    ]


def record(machine: Machine, wording: Wording) -> dict[str, Any]:
    """The name and the notes."""
    return job_record(wording, {"name": machine.name}, machine.assumptions, tuple(machine_warnings(machine)))


def figure(machine: Machine, wording: Wording) -> Any:
    """The outlets' flows along the pipe."""
    from .figures.machine import plot_chart

    return plot_chart(machine, wording)


def write(machine: Machine, out: Destination, wording: Wording, progress: Progress) -> None:
    """The machine file, with its own copy of the chart beside it."""
    path = Path(out.files.always[0])
    with out.staged() as folder:
        write_machine(
            folder / path.name, machine, wording.units, f"{path.stem}_outlet_", stored_notes(machine, wording)
        )
