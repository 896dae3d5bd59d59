"""`pivot-gis energy`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..outputs.wording import Wording
from ..storage.tables.columns import TableOptions
from .options import (
    PATH,
    Opener,
    number,
    out_option,
    report,
    step_option,
    table_options,
    terrain_options,
    wording_options,
)


@click.command("energy")
@click.argument("machine", type=PATH)
@out_option
@terrain_options(prefix="terrain-")
@step_option
@click.option("--tariff", type=number, help="Price of a kWh.")
@click.option("--drive-price", type=number, help="Price of a variable-speed drive, for its payback.")
@click.option("--hours-per-year", type=number, help="Hours of pumping a year, for the payback.  [default: 2000]")
@click.option("--log", type=PATH, metavar="FILE", help="Logged flow, head and power, to set beside the catalogue.")
@table_options("log")
@wording_options
def energy_command(
    machine: Path,
    out: Path,
    tariff: float | None,
    drive_price: float | None,
    hours_per_year: float | None,
    log: Path | None,
    options: TableOptions,
    terrain: Opener,
    wording: Wording,
    **arguments: Any,
) -> None:
    """Work out the pump's energy over a turn of MACHINE, and what a variable-speed drive would save."""
    from ..analysis.drive import Prices
    from ..inputs.machine import read_machine
    from ..inputs.pump import read_pump_log
    from ..jobs.energy import energy_audit

    arguments.update(
        prices=Prices(tariff, drive_price, hours_per_year), log=read_pump_log(log, options) if log else None
    )
    report(energy_audit(read_machine(machine), terrain=terrain(), out=out, wording=wording, **arguments), wording, out)
