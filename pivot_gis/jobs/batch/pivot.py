"""One pivot of a region, as a worker maps it. All that goes in and comes out can be pickled."""

from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.from_outline import Footprint, locate, machine_for
from ...analysis.simulate import simulate_on
from ...errors import CancelledError, InputError, MissingLibraryError, OutputError
from ...maps.contours import layer_levels
from ...maps.layers import map_grid, map_layers
from ...maps.outline import flat_multipolygon, sector_polygon
from ...messages import Message
from ...model.inventory import Entry
from ...model.machine import Machine
from ...model.specification import Specification
from ...model.sweep import Sweep
from ...outputs.machine_file import write_machine
from ...outputs.map import files as map_files
from ...outputs.map.tables import summary_fields, summary_headers
from ...outputs.record import job_record
from ...outputs.verdict import verdict
from ...outputs.wording import Wording
from ...progress import SILENT, Progress
from ...storage.rasters import backend
from ...storage.records import Field, as_record, write_json
from ...storage.staging import staged, staged_new
from ...terrain.frame import WGS84, LocalFrame, transformer
from ...terrain.ground import Ground, sample_ground
from ...terrain.surface import Terrain
from ...version import __version__
from ...water.performance import assess

RECORD = "summary.json"


@dataclass(frozen=True, eq=False)
class Plan:
    """What is the same for every pivot. `crs` is the inventory's, and that of the region's vector layers."""

    out: Path
    crs: str
    terrain: Terrain
    template: Specification | None
    step: float
    cell: float
    table_only: bool
    wording: Wording


@dataclass(frozen=True, eq=False)
class Mapped:
    """A pivot's `row` of the table, its `outline`, and what a mosaic needs to know of its rasters."""

    row: dict[str, Any]
    outline: Any
    raster: dict[str, Any] | None = None
    kept: bool = False


def map_entries(plan: Plan, entries: list[Entry], token: str, progress: Progress = SILENT) -> list[Mapped]:
    """Map a few pivots. `token` names a folder by which a worker can tell that it sees the same storage."""
    if not (plan.out / token).exists():
        raise OutputError(
            "a worker cannot see the output folder", "Put it on storage that every worker mounts at this path", plan.out
        )
    with backend().keep_open():
        return [_map_entry(plan, entry, progress) for entry in progress.watch(entries)]


def _map_entry(plan: Plan, entry: Entry, progress: Progress) -> Mapped:
    folder, footprint = plan.out / "pivots" / entry.folder, Footprint(None, entry.radius, ())
    try:
        footprint = locate(entry, plan.crs)
        machine = machine_for(entry, footprint, plan.template)
        footprint = Footprint(machine.site, machine.lateral.length, (), footprint.warnings)
        sweep = Sweep.over(machine.site.arc, plan.step)
        ground = sample_ground(machine, plan.terrain, sweep)
        ground = dataclasses.replace(ground, warnings=(*footprint.warnings, *ground.warnings))
        # The ground itself is compared, not file dates: a changed tile of a mosaic then redoes just its own pivots.
        key = _digest(
            __version__,
            dataclasses.replace(machine, source=None),
            ground,
            plan.crs,
            plan.step,
            plan.cell,
            plan.wording.language,
            plan.wording.units,
        )
        record = _finished(folder, key, plan.table_only)
        kept = record is not None
        record = record or _compute(plan, folder, machine, sweep, ground, key, progress)
    except (CancelledError, OutputError, MissingLibraryError):
        raise
    except Exception as error:  # one pivot, however odd, must not stop the region
        _discard(folder)
        if isinstance(error, InputError):
            error.file = error.file and Path(error.file).name
        unexpected = Message("Unexpected {kind}: {reason}", kind=type(error).__name__, reason=str(error))
        message = plan.wording(error if isinstance(error, InputError) else unexpected)
        return Mapped(
            {"status": "failed", "message": message, **_place(plan, footprint)}, _outline(plan, entry, footprint)
        )
    figures = {name: record[name] for name in summary_headers(plan.wording.units)}
    notes = {name: " ".join(record[name]) for name in ("assumptions", "warnings")}
    row = {"status": "ok", "message": record["verdict"], **_place(plan, footprint), **figures, **notes}
    return Mapped(row, _outline(plan, entry, footprint), record["raster"], kept)


def _compute(
    plan: Plan, folder: Path, machine: Machine, sweep: Sweep, ground: Ground, key: str, progress: Progress
) -> dict[str, Any]:
    turn, wording, units = simulate_on(machine, sweep, ground, progress=progress), plan.wording, plan.wording.units
    performance = assess(turn)
    figures = summary_fields(turn, performance)
    content: dict[str, Any] = {
        "name": machine.name,
        "verdict": wording(verdict(turn, performance)),
        **as_record(figures, units),
        "raster": None,
    }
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
        if not plan.table_only:
            grid, layers = map_grid(turn, plan.cell), map_layers(turn)
            map_files.write_rasters(stage, turn, layers, grid, units, progress)
            map_files.write_contours(stage / "contours.gpkg", turn, layers, plan.crs, plan.cell, units)
            ranges = {
                layer.name: layer_levels(turn, layer, wording.factor(layer.kind))[[0, -1]].tolist() for layer in layers
            }
            content["raster"] = {
                "crs": grid.crs,
                "box": [grid.left, grid.top, grid.width, grid.height],
                "ranges": ranges,
            }
        content.update(key=key, files={file.name: _mark(file) for file in stage.iterdir()})
        content["files"].update(
            {name: "" for name in ("machine.toml", "chart.csv", *editable) if own and (folder / name).exists()}
        )
        record = job_record(wording, content, turn.assumptions, turn.warnings)
        write_json(stage / RECORD, record)
    return record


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


def _finished(folder: Path, key: str, table_only: bool) -> dict[str, Any] | None:
    """The record of an earlier run on the same inputs, if its files are all there."""
    record = _read_record(folder)
    if record.get("key") != key or not (table_only or record["raster"]):
        return None
    whole = all(
        (folder / name).exists() if isinstance(mark, str) else _mark(folder / name) == mark
        for name, mark in record["files"].items()
    )
    return record if whole else None


def _discard(folder: Path) -> None:
    """Remove an earlier run's maps and figures of a pivot that now fails, so that nobody takes them as current."""
    with contextlib.suppress(OSError):
        if earlier := _written(folder):
            write_json(folder / RECORD, {"status": "failed", "files": earlier})
            for name in (name for name, mark in earlier.items() if not isinstance(mark, str)):
                (folder / name).unlink(missing_ok=True)


def _digest(*values: object) -> str:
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


def _place(plan: Plan, footprint: Footprint) -> dict[str, Any]:
    site = footprint.site
    longitude, latitude = transformer(site.crs, WGS84).transform(site.x, site.y) if site else (np.nan, np.nan)
    arc = site.arc if site else None
    fields = [
        Field("longitude", longitude, decimals=7),
        Field("latitude", latitude, decimals=7),
        Field("radius", footprint.radius or np.nan, "length", 2),
        Field("arc_start", arc.start if arc else np.nan, "angle"),
        Field("arc_end", arc.end if arc else np.nan, "angle"),
    ]
    return as_record(fields, plan.wording.units)


def _outline(plan: Plan, entry: Entry, footprint: Footprint) -> Any:
    """The circle or sector that was mapped; failing that, whatever polygon the row had."""
    with contextlib.suppress(InputError):
        if footprint.site and footprint.radius:
            return sector_polygon(
                LocalFrame.at(footprint.site).placement(plan.crs), footprint.radius, footprint.site.arc
            )
    return flat_multipolygon(entry.geometry)
