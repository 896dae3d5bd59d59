"""`pivot-gis calibrate`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..outputs.wording import Wording
from ..storage.tables.columns import TableOptions
from .options import PATH, Opener, out_option, report, table_options, terrain_options, wording_options


@click.command("calibrate")
@click.argument("machine", type=PATH)
@click.option("--readings", required=True, type=PATH, metavar="FILE", help="Gauge readings, or a logger's export.")
@out_option
@terrain_options(prefix="terrain-")
@table_options("readings")
@wording_options
def calibrate_command(
    machine: Path, readings: Path, out: Path, options: TableOptions, terrain: Opener, wording: Wording, **arguments: Any
) -> None:
    """Fit the pipe roughness and inlet pressure of MACHINE to gauge readings."""
    from ..inputs.machine import read_machine
    from ..inputs.readings import read_readings
    from ..jobs.calibrate import calibrate_pivot

    pivot = read_machine(machine)
    report(
        calibrate_pivot(
            pivot,
            readings=read_readings(readings, pivot.lateral, options),
            terrain=terrain(),
            out=out,
            wording=wording,
            **arguments,
        ),
        wording,
        out,
    )
