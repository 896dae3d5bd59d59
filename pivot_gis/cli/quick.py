"""`pivot-gis quick`."""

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
    out_option,
    outlets_option,
    report,
    step_option,
    table_options,
    template_option,
    terrain_options,
    wording_options,
)


@click.command("quick")
@click.option("--at", metavar="LON,LAT", help="The pivot point; or, in quotes, a position or link pasted from a map.")
@click.option("--length", metavar="LENGTH", help='Length of the machine, such as "400 m" or "1320 ft".')
@click.option("--outline", type=PATH, metavar="FILE", help="The field's outline, in place of those two.")
@out_option
@click.option("--flow", metavar="FLOW", help='Flow of the machine, such as "230 m3/h" or "900 gpm".')
@click.option("--inlet-pressure", metavar="PRESSURE", help='Pressure at the pivot, such as "25 m" or "35 psi".')
@click.option("--regulator", metavar="PRESSURE", help='Rating of the regulators, such as "10 psi".')
@click.option("--towers", type=int, metavar="N", help="Number of towers.")
@click.option("--arc", metavar="FROM-TO", help="A part circle, such as 300-120: degrees clockwise from north.")
@click.option("--name", help="A name for the pivot.  [default: its position]")
@template_option
@terrain_options(required=False, prefix="terrain-", default="public")
@dem_error_option
@click.option("--crs", metavar="CRS", help="CRS of the outline, if it has none.")
@table_options("outline")
@step_option
@cell_option(1.0)
@outlets_option
@figure_option
@wording_options
def quick_command(out: Path, wording: Wording, **arguments: Any) -> None:
    """Map a pivot from a point and a length, or an outline, with no files of your own.

    What is not given is assumed, and written as machine.toml. The ground is downloaded, unless --terrain names a file.
    """
    from .. import quick_map

    report(quick_map(out=out, wording=wording, **arguments), wording, out)
    click.echo(
        wording.say("Correct the machine.toml there, with its list of assumptions, and give it to `pivot-gis map`.")
    )
