"""`pivot-gis cache`."""

from __future__ import annotations

import click

from .. import Wording
from .options import report, wording_options


@click.command("cache")
@click.option("--clear", is_flag=True, help="Remove it. It is downloaded again when it is needed.")
@wording_options
def cache_command(clear: bool, wording: Wording) -> None:
    """Show where downloaded public terrain is kept, and its size."""
    from .. import terrain_cache

    report(terrain_cache(clear=clear, wording=wording), wording, None)
