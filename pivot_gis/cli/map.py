"""`pivot-gis map`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from .. import Wording
from .options import (
    PATH,
    cell_option,
    dem_error_option,
    figure_option,
    number,
    out_option,
    outlets_option,
    report,
    step_option,
    terrain_options,
    what_if_options,
    wording_options,
)


@click.command("map")
@click.argument("machine", type=PATH)
@out_option
@terrain_options()
@step_option
@cell_option(1.0)
@outlets_option
@figure_option
@dem_error_option
@what_if_options
@click.option(
    "--prescription",
    metavar="even|DEPTH|FILE",
    help='Set the timer by sector: to even out the depth, to meet one such as "8 mm", or from a table.',
)
@click.option("--sector", type=number, default=10.0, help="Degrees in each sector of a prescription.")
@wording_options
def map_command(machine: Path, out: Path, wording: Wording, **arguments: Any) -> None:
    """Map pressure, deficit and applied depth for the pivot in MACHINE."""
    from .. import map_pivot

    report(map_pivot(machine, out=out, wording=wording, **arguments), wording, out)
