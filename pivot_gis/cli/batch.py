"""`pivot-gis batch`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click

from .. import Progress, TableOptions, Wording
from .options import (
    PATH,
    cell_option,
    out_option,
    report,
    sheet_options,
    step_option,
    table_options,
    template_option,
    terrain_options,
    wording_options,
)

SOME_FAILED = 3


@contextmanager
def progress_bar(count: int) -> Iterator[Progress]:
    """A bar with the time left. It shows only on a terminal; warnings show anywhere."""
    from rich import console, progress

    terminal = console.Console(stderr=True)
    columns = (
        f"{count} pivots",
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        "left",
    )
    with progress.Progress(*columns, console=terminal, transient=True, disable=not terminal.is_terminal) as bar:
        task = bar.add_task("", total=1)
        yield Progress(
            lambda fraction: bar.update(task, completed=fraction),
            warn=partial(terminal.out, style="yellow", highlight=False),
        )


@click.command("batch")
@click.argument("inventory", type=PATH)
@out_option
@terrain_options(prefix="terrain-")
@click.option("--crs", metavar="CRS", help="CRS of the inventory, if it has none.")
@table_options("inventory")
@template_option
@step_option
@cell_option(5.0)
@click.option("--table-only", is_flag=True, help="Write no rasters or contours.")
@click.option("--workers", type=int, help="Local processes.  [default: one for each core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@click.option(
    "--book",
    default=0,
    type=click.IntRange(0, 500),
    metavar="N",
    help="Also write crew.pdf, with sheets for the N worst pivots.",
)
@sheet_options
@wording_options
def batch_command(
    inventory: Path, out: Path, crs: str | None, options: TableOptions, wording: Wording, **arguments: Any
) -> None:
    """Map every pivot in INVENTORY (outlines or centres) and rank them, worst first.

    Running it again resumes. The exit status is 3 if some pivots failed.
    """
    from .. import map_region, read_inventory

    pivots = read_inventory(inventory, crs, options)
    with progress_bar(len(pivots.entries)) as bar:
        outcome = map_region(pivots, out=out, wording=wording, **{**arguments, "progress": bar})
    report(outcome, wording, out)
    if outcome.record["failed"]:
        raise SystemExit(SOME_FAILED)
