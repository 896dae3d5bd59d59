"""`pivot-gis crew`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..outputs.wording import Wording
from .options import (
    PATH,
    Opener,
    out_option,
    report,
    sheet_options,
    step_option,
    terrain_options,
    wording_options,
)


@click.command("crew")
@click.argument("machine", type=PATH)
@out_option
@terrain_options()
@step_option
@sheet_options
@wording_options
def crew_command(machine: Path, out: Path, terrain: Opener, wording: Wording, **arguments: Any) -> None:
    """Make a field crew's sheet and phone files for the pivot in MACHINE."""
    from ..inputs.machine import read_machine
    from ..jobs.crew_sheet import crew_sheet

    report(crew_sheet(read_machine(machine), terrain=terrain(), out=out, wording=wording, **arguments), wording, out)
