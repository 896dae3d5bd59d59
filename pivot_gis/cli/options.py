"""Options that several commands share. Each decorator hands its command one ready object."""

from __future__ import annotations

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import click

from .. import DECIMAL_MARKS, LANGUAGES, SYSTEMS, Progress, TableOptions, Wording, typed_number
from .errors import option_names

if TYPE_CHECKING:
    from .. import Outcome, Result, Terrain

Command = Callable[..., Any]
Opener = Callable[[], Any]
PATH = click.Path(path_type=Path, readable=False)  # the readers explain a missing file themselves


_REPORT = "pivot_gis.report"


def number(text: str | float) -> float:
    """An option's number. click shows this function's name as its type."""
    return typed_number(text)


def out_option(command: Command, text: str = "Folder for the results.", required: bool = True) -> Command:
    """--out, --overwrite and --report, which `report` finds in the context."""
    return _with(
        command,
        click.option("--out", required=required, type=PATH, metavar="DIR", help=text),
        click.option("--overwrite", is_flag=True, help="Replace files there that were edited, or are not this job's."),
        click.option(
            "--report",
            is_flag=True,
            expose_value=False,
            callback=lambda context, _, asked: context.meta.update({_REPORT: asked}),
            help="Also write a web page there, with the verdict, the figure and the notes.",
        ),
    )


step_option = click.option(
    "--step",
    type=number,
    default=1.0,
    help="Degrees between solved positions.",
)


paper_option = click.option(
    "--paper", type=click.Choice(["a4", "letter"], case_sensitive=False), help="[default: a4, or letter with US units]"
)


dem_error_option = click.option(
    "--dem-error",
    metavar="LENGTH",
    help='Vertical error of the terrain, such as "0.5 m" or "2 ft"; a bare number is metres.  [default: by its kind]',
)
outlets_option = click.option("--outlets", is_flag=True, help="Also write outlets.csv: every outlet at every azimuth.")
figure_option = click.option(
    "--figure/--no-figure", default=True, help="Draw overview.png, which about doubles the time."
)
template_option = click.option(
    "--template", type=PATH, metavar="MACHINE", help="A machine or specification that fills in what is not given."
)


def cell_option(default: float) -> Callable[[Command], Command]:
    """--cell."""
    return click.option(
        "--cell",
        type=number,
        default=default,
        help="Size of the rasters' cells, in metres.",
    )


def _with(command: Command, *options: Callable[[Command], Command]) -> Command:
    return functools.reduce(lambda decorated, option: option(decorated), reversed(options), command)


def wording_options(command: Command) -> Command:
    """--units and --lang, passed on as `wording`."""

    @functools.wraps(command)
    def run(units: str, lang: str, **arguments: Any) -> Any:
        return command(wording=Wording(lang, units, option_names(click.get_current_context().command)), **arguments)

    return _with(
        run,
        click.option(
            "--units", type=click.Choice(SYSTEMS, case_sensitive=False), default="metric", help="Units of the results."
        ),
        click.option(
            "--lang", type=click.Choice(LANGUAGES, case_sensitive=False), default="en", help="Language of the reports."
        ),
    )


def sheet_options(command: Command) -> Command:
    """--dem-error and --paper, for a crew's sheet."""
    return _with(command, dem_error_option, paper_option)


def what_if_options(command: Command) -> Command:
    """The changes that may be tried without editing the machine file."""
    return _with(
        command,
        click.option("--inlet-pressure", metavar="PRESSURE", help='Try this pressure at the pivot, such as "35 psi".'),
        click.option("--timer", "timer_percent", type=number, metavar="PERCENT", help="Try this timer setting."),
        click.option(
            "--regulator", metavar="PRESSURE", help='Try these regulators, such as "6 psi", with the same nozzles.'
        ),
        click.option(
            "--diameter", metavar="BORES", help='Try this pipe, such as "198 mm" or "3 x 198 mm; 6 x 163 mm".'
        ),
        click.option("--hazen-williams-c", type=number, metavar="C", help="Try this roughness of the pipe."),
        click.option(
            "--water-table-drop", metavar="LENGTH", help='Try the water under the pump lower by this, as "5 m".'
        ),
        click.option("--centre", metavar="LON,LAT", help="Try the machine at this pivot point."),
    )


def table_options(
    subject: str, prefix: str = "", name: str = "options", several: bool = False
) -> Callable[[Command], Command]:
    """--column, --sheet and --decimal for one table, passed on as `name`; `several` sheets are passed on as `sheets`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(**arguments: Any) -> Any:
            column, sheet, decimal = (arguments.pop(f"{name}_{key}") for key in ("column", "sheet", "decimal"))
            if several:
                arguments["sheets"], sheet = sheet, None
            return command(**{name: TableOptions.parse(column, sheet, DECIMAL_MARKS.get(decimal))}, **arguments)

        return _with(
            run,
            click.option(
                f"--{prefix}column",
                f"{name}_column",
                multiple=True,
                metavar="NAME=HEADER[:UNIT]",
                help=f"Name a column of the {subject}, by header or letter. Repeatable.",
            ),
            click.option(
                f"--{prefix}sheet",
                f"--{prefix}layer",
                f"{name}_sheet",
                multiple=several,
                metavar="NAME",
                help=f"Worksheet or layer of the {subject}." + several * " Repeatable.  [default: all that hold one]",
            ),
            click.option(
                f"--{prefix}decimal",
                f"{name}_decimal",
                type=click.Choice(list(DECIMAL_MARKS)),
                help=f"Decimal mark of the {subject}.",
            ),
        )

    return decorate


def terrain_options(
    required: bool = True, prefix: str = "", default: str | None = None
) -> Callable[[Command], Command]:
    """--terrain and what goes with it, passed on as `terrain`, a function that opens it, with a `progress` for downloads.

    A survey may be large, so a job first reads its small files, whose mistakes then show at once.
    A command with a table of its own gives a `prefix` to the terrain's table options.
    """

    defaults: dict[str, Any] = {"default": [default]} if default else {}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(
            terrain: tuple[str, ...],
            z_unit: str | None,
            terrain_crs: str | None,
            fill_voids: bool,
            survey: TableOptions,
            **arguments: Any,
        ) -> Any:
            def tell(text: str) -> None:
                click.secho(click.get_current_context().obj(text), dim=True, err=True)

            def opened() -> Terrain | None:
                from .. import open_terrain

                if not terrain:
                    return None
                return open_terrain(terrain, z_unit, terrain_crs, fill_voids=fill_voids, options=survey)

            return command(terrain=opened, progress=Progress(status=tell), **arguments)

        return _with(
            table_options("survey", prefix, "survey")(run),
            click.option(
                "--terrain",
                multiple=True,
                required=required,
                metavar="FILE|public",
                help="A DEM, GPS points, or levelled profiles; repeat it for tiles. Or public, to download the ground: "
                "public:3dep, public:anadem and public:copernicus pick the source.",
                **defaults,
            ),
            click.option("--z-unit", metavar="UNIT", help="Unit of the terrain's heights: m, ft, us-ft, dm, cm."),
            click.option("--terrain-crs", metavar="CRS", help="CRS of the terrain, such as EPSG:32723."),
            click.option("--fill-voids", is_flag=True, help="Fill holes in a DEM up to 100 m across."),
        )

    return decorate


def report(outcome: Outcome, wording: Wording, out: Path | None, as_json: bool = False) -> None:
    """Print a job's sentences, then what was assumed, then the warnings; or its record, and the warnings that it lacks."""
    if out and click.get_current_context().meta.get(_REPORT):
        cast("Result[Any]", outcome).write_report(out)
    if as_json:
        click.echo(json.dumps(outcome.record, indent=2))
    else:
        for line in (*outcome.lines, *(wording.say("Assumed: {note}", note=note) for note in outcome.assumptions)):
            click.echo(line)
        for credit in outcome.credits:
            click.echo(wording.say("Terrain credit: {credit}", credit=credit))
    for note in outcome.warnings[len(outcome.record["warnings"]) if as_json else 0 :]:
        click.secho(wording.say("Warning: {note}", note=note), fg="yellow", err=True)
    if out and not as_json:
        click.echo(wording.say("Results are in {folder}", folder=out))
