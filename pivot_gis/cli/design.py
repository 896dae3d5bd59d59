"""`pivot-gis design`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from .. import Wording
from .options import PATH, out_option, paper_option, report, step_option, terrain_options, wording_options


@click.command("design")
@click.argument("spec", type=PATH)
@out_option
@terrain_options(required=False)
@step_option
@click.option("--for-pump", is_flag=True, help="Design for all the flow that the [pump] can keep regulated.")
@paper_option
@wording_options
def design_command(spec: Path, out: Path, wording: Wording, **arguments: Any) -> None:
    """Design a sprinkler package from SPEC, and write a machine that `map` takes and a PDF to order from.

    Given a machine file, or a SPEC that names an existing one, it lists the nozzles to change.
    """
    from .. import design_pivot

    report(design_pivot(spec, out=out, wording=wording, **arguments), wording, out)
