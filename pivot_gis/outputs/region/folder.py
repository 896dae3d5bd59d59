"""One pivot's folder in a region: writing it, and telling whether an earlier run's is still good."""

from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.maps import Maps
from ...errors import InputError
from ...maps.contours import layer_levels
from ...maps.layers import map_grid, map_layers
from ...progress import Progress
from ...storage.records import as_record, write_json
from ...retired import staged
from ...storage.staging import staged_new
from ..machine_file import write_machine
from ..map import files
from ..map.tables import summary_fields
from ..record import job_record
from ..verdict import verdict
from ..wording import Wording

RECORD = "summary.json"


def write_pivot(
    folder: Path, maps: Maps, crs: str | None, key: str, wording: Wording, progress: Progress
) -> dict[str, Any]:
    """The machine and the record, which is returned; with a `crs` for its contours, the maps too."""
    turn, machine, units, raster = maps.turn, maps.turn.machine, wording.units, None
    # If the row names a machine in this very folder, the machine files here are the user's.
    own = any(Path(file).resolve().parent == folder.resolve() for file in machine.files)
    earlier = _written(folder)
    editable = [name for name, mark in earlier.items() if isinstance(mark, str)]
    stale = [name for name in earlier if not (own and name in editable)]
    edited = [name for name in editable if name in stale and _mark(folder / name) not in (earlier[name], None)]
    if edited:
        raise InputError(
            "it has been edited, and would be replaced",
            "Move it, or name the machine in the row's `machine` column",
            edited[0],
        )
    with staged(folder, stale, inputs=machine.files, alone=True) if folder.exists() else staged_new(folder) as stage:
        if not own:
            write_machine(stage / "machine.toml", machine, units, assumptions=tuple(map(wording, machine.assumptions)))
        if crs:
            grid, layers = map_grid(turn, maps.cell), map_layers(turn)
            files.write_rasters(stage, turn, layers, grid, units, progress)
            files.write_contours(stage / "contours.gpkg", turn, layers, crs, maps.cell, units)
            ranges = {
                layer.name: layer_levels(turn, layer, wording.factor(layer.kind))[[0, -1]].tolist() for layer in layers
            }
            raster = {"crs": grid.crs, "box": [grid.left, grid.top, grid.width, grid.height], "ranges": ranges}
        marks = {file.name: _mark(file) for file in stage.iterdir()}
        marks.update(
            {name: "" for name in ("machine.toml", "chart.csv", *editable) if own and (folder / name).exists()}
        )
        record = pivot_record(maps, wording, raster=raster, key=key, files=marks)
        write_json(stage / RECORD, record)
    return record


def pivot_record(maps: Maps, wording: Wording, **more: Any) -> dict[str, Any]:
    """A pivot's verdict and figures."""
    turn, figures = maps.turn, as_record(summary_fields(maps.turn, maps.performance), wording.units)
    content = {"name": turn.machine.name, "verdict": wording(verdict(turn, maps.performance)), **figures, **more}
    return job_record(wording, content, turn.assumptions, turn.warnings)


def _read_record(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) and isinstance(record.get("files"), dict) else {}


def _written(folder: Path) -> dict[str, Any]:
    """The files that an earlier run put in a pivot's folder, each with its `_mark`."""
    return {Path(name).name: mark for name, mark in _read_record(folder).get("files", {}).items()}


def _mark(path: Path) -> int | str | None:
    """A raster's size, a hash of a file that a user might edit, or None for a missing one.

    A GeoPackage changes when QGIS opens it, so it only has to be there.
    """
    try:
        if path.suffix in (".toml", ".csv"):
            return hashlib.sha256(path.read_bytes()).hexdigest()
        return path.stat().st_size if path.suffix == ".tif" else int(path.stat().st_size > 0)
    except OSError:
        return None


def finished(folder: Path, key: str, table_only: bool) -> dict[str, Any] | None:
    """The record of an earlier run on the same inputs, if its files are all there."""
    record = _read_record(folder)
    if record.get("key") != key or not (table_only or record["raster"]):
        return None
    whole = all(
        (folder / name).exists() if isinstance(mark, str) else _mark(folder / name) == mark
        for name, mark in record["files"].items()
    )
    return record if whole else None


def discard(folder: Path) -> None:
    """Remove an earlier run's maps and figures of a pivot that now fails, so that nobody takes them as current."""
    with contextlib.suppress(OSError):
        if earlier := _written(folder):
            write_json(folder / RECORD, {"status": "failed", "files": earlier})
            for name in (name for name, mark in earlier.items() if not isinstance(mark, str)):
                (folder / name).unlink(missing_ok=True)


def key_of(*values: object) -> str:
    """A hash of all that a pivot's results depend on."""
    digest = hashlib.sha256()

    def feed(value: object) -> None:
        if dataclasses.is_dataclass(value):
            for field in dataclasses.fields(value):
                feed(getattr(value, field.name))
        elif isinstance(value, np.ndarray):
            digest.update(np.ascontiguousarray(value, np.float32).tobytes())
        else:
            digest.update(repr(value).encode(errors="replace"))

    for value in values:
        feed(value)
    return digest.hexdigest()
