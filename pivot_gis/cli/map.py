"""`pivot-gis map`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..outputs.wording import Wording
from .options import (
    PATH,
    Opener,
    cell_option,
    number,
    out_option,
    report,
    step_option,
    terrain_options,
    wording_options,
)


@click.command("map")
@click.argument("machine", type=PATH)
@out_option
@terrain_options()
@step_option
@cell_option(1.0)
@click.option("--outlets", is_flag=True, help="Also write outlets.csv: every outlet at every azimuth.")
@click.option("--inlet-pressure", metavar="PRESSURE", help='Try this pressure at the pivot, such as "35 psi".')
@click.option("--timer", type=number, metavar="PERCENT", help="Try this timer setting.")
@click.option(
    "--prescription",
    metavar="even|DEPTH|FILE",
    help='Set the timer by sector: to even out the depth, to meet one such as "8 mm", or from a table.',
)
@click.option("--sector", default=10.0, help="Degrees in each sector of a prescription.")
@wording_options
def map_command(
    machine: Path,
    out: Path,
    terrain: Opener,
    wording: Wording,
    inlet_pressure: str | None,
    timer: float | None,
    prescription: str | None,
    sector: float,
    **arguments: Any,
) -> None:
    """Map pressure, deficit and applied depth for the pivot in MACHINE."""
    from ..inputs.machine import read_machine
    from ..inputs.prescription import read_request
    from ..inputs.what_if import adjusted
    from ..jobs.map import map_pivot
    from ..maps.grid import check_cell

    pivot = adjusted(read_machine(machine), inlet_pressure=inlet_pressure, timer_percent=timer)
    check_cell(arguments["cell"], pivot.lateral.length)
    request = read_request(prescription, sector) if prescription else None
    report(
        map_pivot(pivot, terrain=terrain(), out=out, prescription=request, wording=wording, **arguments), wording, out
    )
