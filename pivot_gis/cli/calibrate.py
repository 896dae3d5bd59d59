"""`pivot-gis calibrate`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from .. import Wording
from .options import PATH, dem_error_option, out_option, report, table_options, terrain_options, wording_options


@click.command("calibrate")
@click.argument("machine", type=PATH)
@click.option("--readings", required=True, type=PATH, metavar="FILE", help="Gauge readings, or a logger's export.")
@out_option
@terrain_options(prefix="terrain-")
@dem_error_option
@table_options("readings")
@wording_options
def calibrate_command(machine: Path, out: Path, wording: Wording, **arguments: Any) -> None:
    """Find what is wrong with MACHINE from gauge readings, and fit it to them."""
    from .. import calibrate_pivot

    report(calibrate_pivot(machine, out=out, wording=wording, **arguments), wording, out)
