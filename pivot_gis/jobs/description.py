"""A machine file from the answers to a form."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import PathLike
from ..inputs.machine import MACHINE_KEYS, parse_machine
from ..messages import Amount
from ..outputs.machine_file import write_machine
from ..outputs.record import job_record
from ..outputs.wording import Wording
from ..storage.settings import settings_from
from ..storage.staging import staged
from .result import Outcome


def describe_pivot(values: Mapping[str, Any], path: PathLike, wording: Wording = Wording()) -> Outcome:
    """Check a machine file's keys and values, and write it with its own copy of the chart."""
    path = Path(path)
    machine = parse_machine(settings_from(values, path, MACHINE_KEYS))
    with staged(path.parent, inputs=[values["sprinklers"]["chart"]]) as folder:
        write_machine(folder / path.name, machine, wording.units, f"{path.stem}_outlet_")
    line = wording.say(
        "{name}: {length} long, with {towers} towers and {outlets} outlets that draw {flow}.",
        name=machine.name,
        length=Amount(machine.lateral.length, "length"),
        towers=len(machine.lateral.towers),
        outlets=int(machine.sprinklers.open.sum()),
        flow=Amount(machine.sprinklers.flow.sum(), "flow"),
    )
    return Outcome((line,), job_record(wording, {"name": machine.name}, machine.assumptions, ()))
