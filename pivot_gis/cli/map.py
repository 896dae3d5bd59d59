"""`pivot-gis map`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..reports.wording import Wording
from .options import PATH, out_option, report, step_option, terrain_options, wording_options


@click.command("map")
@click.argument("machine", type=PATH)
@out_option
@terrain_options()
@step_option
@click.option("--cell", default=1.0, help="Size of the rasters' cells, in metres.")
@click.option("--outlets", is_flag=True, help="Also write outlets.csv: every outlet at every azimuth.")
@wording_options
def map_command(machine: Path, out: Path, wording: Wording, **arguments: Any) -> None:
    """Map pressure, deficit and applied depth for the pivot in MACHINE."""
    from ..formats.machine_file import read_machine
    from ..jobs.map import map_pivot

    report(map_pivot(read_machine(machine), out=out, wording=wording, **arguments), wording, out)
