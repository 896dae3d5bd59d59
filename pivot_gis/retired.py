"""Functions of earlier releases that the package no longer uses, kept for the programs that do.

Nothing imports this module; `moved.py` puts its names at their old paths.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .analysis.cans import Comparison, predict
from .analysis.crew.content import Check, Findings, ZoneFinding
from .analysis.diagnosis.fitting import Calibration, fit_machine
from .analysis.drive import Prices, weigh_drive
from .arrays import Array
from .errors import InputError, OutputError, PathLike
from .hydraulics.energy import Indicators, Power
from .inputs.columns import PRESSURE
from .inputs.drip import read_drip
from .inputs.specification import SPECIFICATION_KEYS, parse_specification
from .inputs.terrain.dem import Ranges, as_tile
from .inputs.terrain.dem_choice import describe_raster
from .messages import Message
from .model.drip import DripSystem
from .model.machine import Machine
from .model.observations import Readings
from .model.pump import Pump
from .model.specification import Specification
from .model.sweep import Sweep
from .model.turn import Operation, Turn
from .outputs.cans import against_model, model_figures
from .outputs.crew.phrases import certainty, check_range, check_sentence, zone_status
from .outputs.energy import drive_fields, drive_sentences
from .outputs.figures import png
from .outputs.figures.energy import plot_energy
from .outputs.figures.evaluations import plot_cans, plot_drip, plot_law, plot_throws
from .outputs.figures.overview import plot_overview
from .outputs.map.tables import position_fields
from .outputs.wording import Wording
from .progress import SILENT, Progress
from .storage.content import Kind, contents, first_of
from .storage.fingerprints import fingerprint
from .storage.gps_exchange import read_documents
from .storage.ledger import JobFiles, Marks
from .storage.records import as_record, write_csv
from .storage.safekeeping import Destination
from .storage.settings import settings_from
from .storage.staging import hidden_folder
from .storage.tables.reader import read_table
from .storage.tables.rows import Cell
from .storage.vectors import Features, holds_layers
from .terrain.dem import Tile
from .water.cans import CanLine


def _as_png(plot: Callable[..., Any]) -> Callable[..., bytes]:
    return functools.wraps(plot)(lambda *arguments, **keywords: png(plot(*arguments, **keywords)))


draw_overview, draw_energy = _as_png(plot_overview), _as_png(plot_energy)
draw_cans, draw_law = _as_png(plot_cans), _as_png(plot_law)
draw_throws, draw_drip = _as_png(plot_throws), _as_png(plot_drip)


def write_positions(path: Path, operation: Operation, units: str) -> None:
    """One row for each azimuth."""
    write_csv(path, position_fields(operation), units)


_TABLE_NAMES = ".csv .tsv .txt .xlsx .xlsm .xls .xyz .dat .prn .pnezd .penzd .pts"
_VECTOR_NAMES = ".shp .gpkg .geojson .json .gpx .kml .kmz .zip .fgb .gml .dxf .tab .mif .sqlite .gdb"


def _kinds(path: PathLike) -> set[Kind]:
    try:
        return {one.kind for one in contents(path) if one.kind is not Kind.VECTOR or holds_layers(one)}
    except InputError:
        return set()


def is_table(path: PathLike) -> bool:
    """Whether this is delimited text or a workbook. A file that is not there yet is judged by its name."""
    if not Path(path).exists():
        return Path(path).suffix.lower() in _TABLE_NAMES.split()
    kinds = _kinds(path)
    return bool(kinds) and kinds <= {Kind.TABLE, Kind.TEXT}


def is_vector(path: PathLike) -> bool:
    """The same for a vector file, or an archive that holds one."""
    if not Path(path).exists():
        return Path(path).suffix.lower() in _VECTOR_NAMES.split()
    return bool(_kinds(path) & {Kind.VECTOR, Kind.EXCHANGE})


def read_tile(path: PathLike, z_factor: float | None, crs: str | None, nodata: Ranges) -> Tile:
    """Describe a raster without reading its cells."""
    return as_tile(describe_raster(path), z_factor, crs, nodata)


def read_exchange(path: PathLike) -> tuple[list[Any], dict[str, Sequence[Cell]]]:
    """The geometries of a GPX, KML or KMZ file, and their fields."""
    return read_documents(path, [one.path for one in first_of(contents(path), Kind.EXCHANGE)])[:2]


def appraise_drive(
    turn: Turn, pump: Pump, now: Indicators, driven: Power, speeds: Array, prices: Prices
) -> tuple[dict[str, Any], list[Message], list[str]]:
    """The figures, sentences and assumptions for a drive that runs the pump at these speeds."""
    drive = weigh_drive(turn, pump, now, driven, speeds, prices)
    return as_record(drive_fields(drive), "metric"), drive_sentences(turn, drive), list(drive.assumptions)


@dataclass(frozen=True, eq=False)
class Compared:
    """The `predicted` depth in each can, the distance of each outlet to inspect by its number, and what to report."""

    turn: Turn
    predicted: Array
    suspects: dict[int, float]
    figures: dict[str, Any]
    sentences: list[Message]
    warnings: list[str]


def compare(comparison: Comparison, cans: CanLine, wording: Wording) -> Compared:
    """Set the cans against the model at their bearing."""
    model = predict(comparison, cans)
    figures, sentences = model_figures(model, wording), against_model(model)
    return Compared(model.turn, model.depth, model.suspects, figures, sentences, model.warnings)


for _kind, _name, _member in (
    (Check, "sentence", lambda self, wording: check_sentence(self, wording)),
    (Check, "range", lambda self, wording: check_range(self, wording)),
    (Findings, "certainty", property(certainty)),
    (ZoneFinding, "status", property(zone_status)),
):
    setattr(_kind, _name, _member)


def calibrate(
    machine: Machine,
    sweep: Sweep,
    ground: Array,
    stop: Array,
    distance: Array,
    measured: Array,
    progress: Progress = SILENT,
) -> Calibration:
    """Fit a machine to pressures `measured` at these distances, each at the bearing of `sweep` that `stop` indexes."""
    readings = Readings("", sweep.azimuth[stop], distance, measured, measured * math.nan, ())
    return fit_machine(machine, readings, sweep, ground, stop, 0.1, progress=progress)


def specification_from_form(values: Mapping[str, Any]) -> tuple[Specification, Machine | None]:
    """A specification from a form's answers, under the file's keys."""
    return parse_specification(settings_from(values, "form", SPECIFICATION_KEYS))


def drip_from_form(values: Mapping[str, Any], lines: Features | None = None) -> DripSystem:
    """Drip laterals from a form's answers, under the file's keys."""
    return read_drip({"name": "form", **values}, lines)


@contextmanager
def staged(
    out: PathLike,
    stale: Iterable[str] = (),
    copies: Mapping[str, PathLike] | None = None,
    inputs: Iterable[PathLike | None] = (),
    alone: bool = False,
) -> Iterator[Path]:
    """A hidden folder whose files replace their namesakes in `out` if the block ends well. `stale` ones are removed."""
    destination = _Unlisted(out, JobFiles("", tuple(stale)), True, inputs)
    with hidden_folder(Path(out), alone) as stage:
        yield stage
        destination.commit(stage, destination.files.always, copies)


class _Unlisted(Destination):
    """A caller's own files, of which no ledger is kept."""

    def marks(self) -> Marks:
        return {name: [fingerprint(self.folder / name) or ""] for name in self.files.always}

    def _enter(self, marks: Marks | None, spare: Path) -> None:
        return None


def refuse_own_machine(out: PathLike, record: str) -> None:
    """Stop before a job's machine replaces a user's. A folder is the job's own if it holds the job's `record`."""
    for path in (Path(out) / name for name in ("machine.toml", "chart.csv", "pump.csv")):
        if path.exists() and not (Path(out) / record).exists():
            raise OutputError(
                "this command did not write this file, and would replace it", "Choose another output folder", path
            )


def refuse_filled_form(path: Path) -> None:
    """Stop before a blank form replaces one that holds a crew's readings."""
    try:
        filled = any(read_table(path, (PRESSURE,), [("pressure",)]).text("pressure"))
    except InputError:
        return
    if filled:
        raise OutputError(
            "this form holds readings, and a new one would replace it", "Rename it, or choose another folder", path
        )
