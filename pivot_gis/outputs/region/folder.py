"""One pivot's folder in a region: writing it, and telling whether an earlier run's is still good."""

from __future__ import annotations

import dataclasses
import hashlib
import json
from collections.abc import Generator
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.maps import Maps
from ...maps.contours import layer_levels
from ...maps.layers import map_grid, map_layers
from ...progress import Progress
from ...storage import qml
from ...storage.ledger import JobFiles
from ...storage.records import as_record, write_json
from ...storage.safekeeping import Destination
from ...storage.unlisted import pivot_mark
from ..machine_file import TABLES, write_machine
from ..map import files
from ..map.tables import level_fields, summary_fields
from ..record import job_record
from ..verdict import hedged_verdict
from ..wording import Wording

RECORD = "summary.json"
_MAPS = ("pressure.tif", "deficit.tif", "depth.tif", "contours.gpkg")
# Parts that earlier folders' keys lack, and that so count only where a machine has them.
_ADDED = ("corner", "well", "weather", "engine", "booster_efficiency")
FILES = JobFiles("pivot", (RECORD, "machine.toml", "chart.csv", *_MAPS), TABLES)


def write_pivot(
    out: Destination, maps: Maps, crs: str | None, key: str, wording: Wording, progress: Progress
) -> Generator[None, None, dict[str, Any]]:
    """The machine and the record, which is returned; with a `crs` for its contours, the maps too.

    It pauses between kinds of work, for other pivots to catch up. If it is closed there, nothing is written.
    """
    turn, machine, units, raster = maps.turn, maps.turn.machine, wording.units, None
    is_users = _holds_input(out)
    with out.staged(_MAPS if is_users else out.marks()) as stage:
        if not is_users:
            write_machine(stage / "machine.toml", machine, units, assumptions=tuple(map(wording, machine.assumptions)))
        yield
        if crs:
            grid, layers = map_grid(turn, maps.cell), map_layers(turn)[:3]
            ranges = {
                layer.name: layer_levels(turn, layer, wording.factor(layer.kind))[[0, -1]].tolist() for layer in layers
            }
            files.write_raster_styles(stage, layers, ranges, wording)
            raster = {"crs": grid.crs, "box": [grid.left, grid.top, grid.width, grid.height], "ranges": ranges}
            yield
            files.write_rasters(stage, turn, layers, grid, units, progress)
            yield
            features = files.contour_features(turn, layers, crs, maps.cell, units)
            yield
            files.write_features(stage / "contours.gpkg", features, crs, units, files.contour_styles(wording))
            yield
        marks = {file.name: pivot_mark(file) for file in stage.iterdir() if file.suffix != qml.SUFFIX}
        record = pivot_record(maps, wording, raster=raster, key=key, files=marks)
        write_json(stage / RECORD, record)
        yield
    return record


def _holds_input(out: Destination) -> bool:
    """If the run reads a machine in this very folder, the machine files here are the user's."""
    return any(path.parent == out.folder.resolve() for path in out.inputs)


def pivot_record(maps: Maps, wording: Wording, **more: Any) -> dict[str, Any]:
    """A pivot's verdict and figures."""
    turn = maps.turn
    fields = [*summary_fields(turn, maps.performance), *level_fields(turn, maps.level)]
    said = wording(hedged_verdict(maps))
    content = {"name": turn.machine.name, "verdict": said, **as_record(fields, wording.units), **more}
    return job_record(wording, content, turn.assumptions, turn.warnings)


def _read_record(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) and isinstance(record.get("files"), dict) else {}


def source_names(folder: Path) -> set[str]:
    """The public terrain that an earlier run mapped this pivot on."""
    record = _read_record(folder)
    return {source["name"] for source in record.get("earlier", record).get("terrain_sources", ())}


def finished(out: Destination, key: str, table_only: bool) -> dict[str, Any] | None:
    """The record of an earlier run on the same inputs, if its files are all there and its results are unchanged."""
    record = _read_record(out.folder)
    record = record.get("earlier", record)
    if not isinstance(record, dict) or record.get("key") != key or not (table_only or record.get("raster")):
        return None
    is_whole = out.owns(RECORD, *(_MAPS if record.get("raster") else ()))
    return record if is_whole and all((out.folder / name).exists() for name in record["files"]) else None


def is_edited(out: Destination, record: dict[str, Any]) -> bool:
    """Whether the machine in a finished pivot's folder is no longer the one that was mapped."""
    return not out.owns(*(name for name in record["files"] if name not in _MAPS))


def mark_failed(out: Destination, reason: str) -> None:
    """Say in a pivot's record that its maps are not current. They stay, for a run with the earlier inputs to take up."""
    if (record := _read_record(out.folder)) and record.get("message") != reason:
        earlier = record.get("earlier", record) if out.owns(RECORD) else {}
        _write_record(out, {"status": "failed", "message": reason, "earlier": earlier, "files": record["files"]})


def unmark_failed(out: Destination, record: dict[str, Any]) -> None:
    """Put back the record that `finished` found, if a failure's had taken its place."""
    if "earlier" in _read_record(out.folder):
        _write_record(out, record)


def _write_record(out: Destination, record: dict[str, Any]) -> None:
    with out.staged() as stage:
        write_json(stage / RECORD, record)


def key_of(*values: object) -> str:
    """A hash of all that a pivot's results depend on."""
    digest = hashlib.sha256()

    def feed(value: object) -> None:
        if dataclasses.is_dataclass(value):
            for field in dataclasses.fields(value):
                if (part := getattr(value, field.name)) is not None or field.name not in _ADDED:
                    feed(part)
        elif isinstance(value, np.ndarray):
            digest.update(np.ascontiguousarray(value, np.float32).tobytes())
        else:
            digest.update(repr(value).encode(errors="replace"))

    for value in values:
        feed(value)
    return digest.hexdigest()
