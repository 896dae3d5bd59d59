"""The command group, and the one place where errors become exit statuses."""

from __future__ import annotations

import atexit
import gc
import io
import logging
import os
import signal
import sys
from typing import Any

import click

from .. import PivotGisError, __version__
from .batch import batch_command
from .cache import cache_command
from .calibrate import calibrate_command
from .chart import chart_command
from .crew import crew_command
from .design import design_command
from .energy import energy_command
from .errors import usage_text, wording_of
from .evaluations import cans_command, drip_command, emitter_command
from .map import map_command
from .quick import quick_command

BAD_INPUT = 2


class _Commands(click.Group):
    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        ctx.obj = wording_of(self.get_command(ctx, args[0]), args)
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except click.UsageError as error:
            if not ctx.obj or ctx.obj.language == "en":
                raise
            text = usage_text(error, ctx.obj)
        except PivotGisError as error:
            text = ctx.obj(error)
        click.echo(ctx.obj.say("Error: {text}", text=text), err=True)
        return ctx.exit(BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__, prog_name="pivot-gis")
def commands() -> None:
    """Centre-pivot hydraulics on real ground."""


for command in (
    quick_command,
    map_command,
    chart_command,
    design_command,
    batch_command,
    crew_command,
    calibrate_command,
    energy_command,
    cans_command,
    emitter_command,
    drip_command,
    cache_command,
):
    commands.add_command(command)


def main() -> None:
    """Run the command line."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some signs
    logging.disable(logging.ERROR)  # Dask logs tracebacks of failures that the command puts in words
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that half-written files are removed
    # The matrices are small, so numpy's threads would only spin. Workers inherit the setting.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)  # imports make many objects and no garbage
    atexit.register(gc.freeze)  # and none is worth a search at the end
    commands(prog_name="pivot-gis")
