"""`pivot-gis energy`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from .. import Wording
from .options import (
    PATH,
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
@click.option("--tariff", metavar="NUMBER", help="Price of a kWh.")
@click.option("--fuel", metavar="NAME", help="Try diesel, petrol, propane, natural_gas or electricity.")
@click.option("--fuel-price", metavar="PRICE/UNIT", help="Price of an engine's fuel, such as 1.10/L or 3.50/gal.")
@click.option("--drive-price", metavar="NUMBER", help="Price of a variable-speed drive, for its payback.")
@click.option("--hours-per-year", metavar="NUMBER", help="Hours of pumping a year, for the payback.  [default: 2000]")
@click.option("--log", type=PATH, metavar="FILE", help="Logged flow, head and power, to set beside the catalogue.")
@table_options("log")
@wording_options
def energy_command(machine: Path, out: Path, wording: Wording, **arguments: Any) -> None:
    """Work out the pump's energy over a turn of MACHINE, and what a variable-speed drive would save."""
    from .. import energy_audit

    report(energy_audit(machine, out=out, wording=wording, **arguments), wording, out)
