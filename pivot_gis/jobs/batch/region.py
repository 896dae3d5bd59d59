"""Running a whole inventory, and writing the region's table, layers and mosaics."""

from __future__ import annotations

import re
import threading
from collections import defaultdict
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ... import limits
from ...analysis.from_outline import locate, machine_for
from ...errors import InputError, PathLike
from ...inputs.inventory import one_pivot_a_row
from ...messages import Message
from ...model.inventory import Entry, Inventory
from ...model.specification import Specification
from ...outputs.map import files as map_files
from ...outputs.map.tables import summary_headers
from ...outputs.record import job_record
from ...outputs.wording import Wording
from ...progress import SILENT, Progress
from ...storage.geopackage import new_geopackage
from ...storage.mosaic import write_mosaic
from ...storage.records import Field, as_record, write_csv, write_json
from ...storage.staging import staged, sweep_abandoned
from ...terrain.frame import horizontal_crs
from ...terrain.profiles import Profiles
from ...terrain.surface import Terrain
from ...units import shown_unit
from ..result import Outcome
from .pivot import Mapped, Plan, map_entries

_CHUNK = 16  # pivots to a task: enough to hide the cost of sending it, few enough to share out evenly
_RASTERS = {"pressure": "head", "deficit": "head", "depth": "depth"}
# With these spelled out an English table is ASCII, which every program opens without a byte-order mark.
_PLAIN_SIGNS = str.maketrans({"°": " deg", "³": "3", "²": "2", "–": "-", "…": "..."})
_MOSAIC = re.compile(rf"({'|'.join(_RASTERS)})(_\w+)?\.vrt")


def map_region(
    inventory: Inventory,
    terrain: Terrain,
    out: PathLike,
    executor: Executor,
    *,
    template: Specification | None = None,
    step: float = 1.0,
    cell: float = 5.0,
    table_only: bool = False,
    book: int = 0,
    dem_error: float | None = None,
    paper: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> Outcome:
    """Map every pivot, keeping those that an earlier run into `out` finished from the same inputs.

    With `book`, `crew.pdf` gets the sheets of that many of the worst, with this `dem_error` and `paper`.
    """
    limits.checked_step(step)
    limits.checked_cell(cell)
    if isinstance(terrain, Profiles):
        raise InputError("profiles describe one pivot", "Give a DEM or a survey of the region", terrain.label)
    inventory = one_pivot_a_row(inventory)
    plan = Plan(Path(out).absolute(), inventory.crs, terrain, template, step, cell, table_only, wording)
    stale = [
        "contours.gpkg",
        "crew.pdf",
        *(path.name for path in plan.out.glob("*.vrt") if _MOSAIC.fullmatch(path.name)),
    ]
    with staged(out, stale, inputs=[inventory.source, *terrain.sources], alone=True) as folder:
        results = _run(plan, inventory, executor, folder.name, progress.part(0, 0.96))
        sweep_abandoned(plan.out / "pivots", 0)
        for entry, result in zip(inventory.entries, results, strict=True):
            result.row.update(id=entry.id, folder=entry.folder if result.row["status"] == "ok" else "")
        deficit = f"max_deficit_{shown_unit('head', wording.units).suffix}"
        results.sort(key=lambda result: (-result.row.get(deficit, -1), -result.row.get("deficit_area_pct", 0)))
        _write_table(folder, plan, results)
        mapped = [result for result in results if result.row["status"] == "ok"]
        whole = all(result.raster for result in mapped)  # even the table alone leaves a finished region's maps standing
        mosaics = _write_mosaics(folder, plan, mapped if whole else [])
        if whole and (mapped or not table_only):
            _write_contours(folder, plan, mapped, progress)
        if book and mapped:
            by_folder = {entry.folder: entry for entry in inventory.entries}
            worst = [by_folder[result.row["folder"]] for result in mapped[:book]]
            (folder / "crew.pdf").write_bytes(_book(plan, worst, dem_error, paper, progress))
        counts = {
            "pivots": len(results),
            "mapped": len(mapped),
            "failed": len(results) - len(mapped),
            "kept": sum(result.kept for result in results),
        }
        inputs = {"inventory": inventory.source, "terrain": list(terrain.sources)}
        inputs.update(as_record([Field("step", step, "angle"), Field("cell", cell, "length")], wording.units))
        record = job_record(
            wording, {**counts, "mosaics": mosaics, "inputs": inputs}, inventory.assumptions, _doubts(inventory, mapped)
        )
        write_json(folder / "batch.json", record)
        progress(1)
    lines = [
        Message("Mapped {mapped} of {pivots} pivots ({kept} kept from an earlier run); {failed} failed.", **counts)
    ]
    if mapped:
        lines.append(Message("Worst is {name}: {verdict}", name=mapped[0].row["id"], verdict=mapped[0].row["message"]))
    for result in results[len(mapped) :][:3]:
        lines.append(Message("Failed, {name}: {reason}", name=result.row["id"], reason=result.row["message"]))
    lines.append(Message("pivots.csv gives each pivot's assumptions, or the reason it failed."))
    return Outcome(tuple(map(wording, lines)), record)


def _run(plan: Plan, inventory: Inventory, executor: Executor, token: str, progress: Progress) -> list[Mapped]:
    """Each entry's result, in the inventory's order."""
    entries, stop = inventory.entries, threading.Event()
    # Threads can be stopped in the middle of a task; a callback cannot be sent to another process.
    inside = Progress(cancelled=lambda: stop.is_set() or bool(progress.cancelled and progress.cancelled()))
    size = min(_CHUNK, len(entries) // 16 + 1)
    work = partial(
        map_entries, plan, token=token, progress=inside if isinstance(executor, ThreadPoolExecutor) else SILENT
    )
    futures = [executor.submit(partial(work, entries[start : start + size])) for start in range(0, len(entries), size)]
    try:
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            progress(done / len(futures))
    finally:
        stop.set()
        for future in futures:
            future.cancel()
    return [result for future in futures for result in future.result()]


def _book(plan: Plan, entries: list[Entry], dem_error: float | None, paper: str | None, progress: Progress) -> bytes:
    from ...analysis.crew.findings import examine
    from ...outputs.crew.sheet import sheets_pdf  # matplotlib is slow to import, and most runs have no use for it

    machines = (machine_for(entry, locate(entry, plan.crs), plan.template) for entry in entries)
    return sheets_pdf(
        (examine(machine, plan.terrain, plan.step, dem_error) for machine in machines), paper, plan.wording, progress
    )


def _write_table(folder: Path, plan: Plan, results: list[Mapped]) -> None:
    texts = ("id", "status", "message", "assumptions", "warnings", "folder")
    numbers = dict.fromkeys(
        [*(name for name in results[0].row if name not in texts), *summary_headers(plan.wording.units)]
    )
    for rank, result in enumerate(results, 1):
        result.row["rank"] = rank if result.row["status"] == "ok" else None
    fields = [
        Field(name, np.array([result.row.get(name, "" if name in texts else None) for result in results], object))
        for name in (*texts[:3], "rank", *numbers, *texts[3:])
    ]
    plain = [
        replace(field, values=[text.translate(_PLAIN_SIGNS) for text in field.values])
        if field.name in texts[2:]
        else field
        for field in fields
    ]
    write_csv(folder / "pivots.csv", plain, plan.wording.units)
    with new_geopackage(folder / "pivots.gpkg", plan.crs, indexed=True) as package:
        package.add_fields("pivots", "MULTIPOLYGON", (result.outline for result in results), fields, plan.wording.units)


def _write_contours(folder: Path, plan: Plan, drawn: list[Mapped], progress: Progress) -> None:
    with new_geopackage(folder / "contours.gpkg", plan.crs, indexed=True) as package:
        for name, (geometry_type, fields) in map_files.contour_schema(plan.wording.units).items():
            package.add_layer(name, geometry_type, {"id": str, **fields})
        for result in progress.watch(drawn):
            package.absorb(plan.out / "pivots" / result.row["folder"] / "contours.gpkg", result.row["id"])


def _write_mosaics(folder: Path, plan: Plan, drawn: list[Mapped]) -> dict[str, list[str]]:
    """One mosaic of each raster for each CRS. Returns their names."""
    by_crs: dict[str, list[Any]] = defaultdict(list)
    for result in reversed(drawn):  # so that the worst lie on top
        if result.raster:
            by_crs[result.raster["crs"]].append((result.row["folder"], result.raster))
    mosaics: dict[str, list[str]] = {}
    for name, kind in _RASTERS.items() if drawn else ():
        lows, highs = np.array([raster["ranges"][name] for tiles in by_crs.values() for _, raster in tiles]).T
        for crs, tiles in sorted(by_crs.items()):
            file = f"{name}.vrt" if len(by_crs) == 1 else f"{name}_{horizontal_crs(crs).to_epsg() or 'own'}.vrt"
            sources = [(f"pivots/{pivot}/{name}.tif", raster["box"]) for pivot, raster in tiles]
            extremes = (0.0 if name == "deficit" else lows.min(), max(highs.max(), 0.0))
            write_mosaic(folder / file, crs, plan.cell, shown_unit(kind, plan.wording.units).label, extremes, sources)
            mosaics.setdefault(name, []).append(file)
    return mosaics


def _doubts(inventory: Inventory, mapped: list[Mapped]) -> tuple[str, ...]:
    doubts = []
    if repeated := len(inventory.entries) - len({entry.id for entry in inventory.entries}):
        doubts.append(Message("Rows that repeat an id: {count}. Each has a folder of its own.", count=repeated))
    if twins := len(mapped) - len({(result.row["longitude"], result.row["latitude"]) for result in mapped}):
        doubts.append(Message("Pivots with the same centre as another: {count}.", count=twins))
    if warned := sum(bool(result.row["warnings"]) for result in mapped):
        doubts.append(Message("Pivots with warnings of their own: {count}.", count=warned))
    return tuple(doubts)
