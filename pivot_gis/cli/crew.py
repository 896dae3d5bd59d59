"""`pivot-gis crew`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from .. import Wording
from .options import (
    PATH,
    out_option,
    report,
    sheet_options,
    step_option,
    terrain_options,
    what_if_options,
    wording_options,
)


@click.command("crew")
@click.argument("machine", type=PATH)
@out_option
@terrain_options()
@step_option
@sheet_options
@click.option(
    "--backdrop",
    multiple=True,
    type=PATH,
    metavar="FILE",
    help="Roads, wells or other landmarks, or a georeferenced image, to draw on the map. Repeatable.",
)
@what_if_options
@wording_options
def crew_command(machine: Path, out: Path, wording: Wording, **arguments: Any) -> None:
    """Make a field crew's sheet and phone files for the pivot in MACHINE."""
    from .. import crew_sheet

    report(crew_sheet(machine, out=out, wording=wording, **arguments), wording, out)
