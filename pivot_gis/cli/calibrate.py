"""`pivot-gis calibrate`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from .. import Wording
from .options import PATH, out_option, report, table_options, terrain_options, wording_options


@click.command("calibrate")
@click.argument("machine", type=PATH)
@click.option("--readings", required=True, type=PATH, metavar="FILE", help="Gauge readings, or a logger's export.")
@out_option
@terrain_options(prefix="terrain-")
@table_options("readings")
@wording_options
def calibrate_command(machine: Path, out: Path, wording: Wording, **arguments: Any) -> None:
    """Fit the pipe roughness and inlet pressure of MACHINE to gauge readings."""
    from .. import calibrate_pivot

    report(calibrate_pivot(machine, out=out, wording=wording, **arguments), wording, out)
