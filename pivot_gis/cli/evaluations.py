"""`pivot-gis cans`, `emitter` and `drip`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import click

from .. import Wording
from .options import PATH, number, out_option, report, table_options, terrain_options, wording_options

_json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the table.")
_files_option = partial(out_option, text="Folder for the figure and files; without it none is written.", required=False)


@click.command("cans")
@click.argument("file", type=PATH)
@_files_option
@_json_option
@click.option("--can-diameter", metavar="LENGTH", help='For catches given as volumes, such as "80 mm".')
@click.option("--line", metavar="NAME", help="Use this line alone.")
@click.option(
    "--skip-inner", type=number, default=0.0, metavar="PERCENT", help="Leave out this inner share of the radius."
)
@click.option("--evaporation", metavar="AMOUNT", help='What a control can lost, such as "0.3 mm" or "2 mL".')
@table_options("test", several=True)
@click.option("--machine", type=PATH, metavar="FILE", help="With --terrain and --azimuth: compare with the prediction.")
@click.option("--azimuth", type=number, help="Bearing of the cans, in degrees from true north.")
@terrain_options(required=False, prefix="terrain-")
@wording_options
def cans_command(file: Path, out: Path | None, as_json: bool, wording: Wording, **arguments: Any) -> None:
    """Mean depth, CU and DU of the catch-can test in FILE (columns distance_m and depth_mm or volume_ml)."""
    from .. import evaluate_cans

    report(evaluate_cans(file, out=out, wording=wording, **arguments), wording, out, as_json)


@click.command("emitter")
@click.argument("file", type=PATH)
@_files_option
@_json_option
@click.option("--diameter", metavar="LENGTH", help='The nozzle\'s bore, such as "0.9 mm", for Cd.')
@table_options("test")
@wording_options
def emitter_command(file: Path, out: Path | None, as_json: bool, wording: Wording, **arguments: Any) -> None:
    """An emitter's law from FILE (pressure_kpa, flow_lh), or its throw (distance_m, rate_mmh, wind)."""
    from .. import evaluate_emitter

    report(evaluate_emitter(file, out=out, wording=wording, **arguments), wording, out, as_json)


@click.command("drip")
@click.argument("spec", type=PATH)
@out_option
@_json_option
@terrain_options(required=False)
@wording_options
def drip_command(spec: Path, out: Path, as_json: bool, wording: Wording, **arguments: Any) -> None:
    """Pressure, flow and uniformity of the drip laterals in SPEC."""
    from .. import solve_drip_system

    report(solve_drip_system(spec, out=out, wording=wording, **arguments), wording, out, as_json)
