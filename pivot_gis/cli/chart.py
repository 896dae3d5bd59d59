"""`pivot-gis chart`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from .. import Wording
from .options import PATH, out_option, report, table_options, wording_options


@click.command("chart")
@click.argument("file", type=PATH)
@out_option
@click.option(
    "--catalog",
    metavar="NAME|FILE",
    help="Whose nozzle numbers: senninger-up3, komet-kpt, senninger, nelson, fabrimar, or a table.",
)
@click.option(
    "--regulator", metavar="PRESSURE", help='The regulators\' rating, such as "10 psi", if it is not printed.'
)
@click.option("--flow", metavar="FLOW", help='The flow to check against, such as "800 gpm", if it is not printed.')
@table_options("chart")
@wording_options
def chart_command(file: Path, out: Path, wording: Wording, **arguments: Any) -> None:
    """Read a dealer's printout, check it, and write a clean chart.csv and the start of a machine file.

    FILE is a spreadsheet, text pasted from a PDF, or a PDF that holds text.
    """
    from .. import read_dealer_chart

    report(read_dealer_chart(file, out=out, wording=wording, **arguments), wording, out)
