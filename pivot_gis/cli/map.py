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
@click.option("--inlet-pressure", metavar="PRESSURE", help='Try this pressure at the pivot, such as "35 psi".')
@click.option("--timer", type=float, metavar="PERCENT", help="Try this timer setting.")
@wording_options
def map_command(
    machine: Path, out: Path, wording: Wording, inlet_pressure: str | None, timer: float | None, **arguments: Any
) -> None:
    """Map pressure, deficit and applied depth for the pivot in MACHINE."""
    from ..formats.machine_file import read_machine
    from ..jobs.map import map_pivot
    from ..jobs.what_if import adjusted

    pivot = adjusted(read_machine(machine), inlet_pressure=inlet_pressure, timer_percent=timer)
    report(map_pivot(pivot, out=out, wording=wording, **arguments), wording, out)
