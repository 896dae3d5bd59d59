"""A region's table, layers and mosaics. `rows` makes the table, and `folder` each pivot's own files."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import PathLike
from ...messages import Message
from ...model.inventory import Inventory
from ...progress import Progress
from ...storage.geopackage import new_geopackage
from ...storage.mosaic import write_mosaic
from ...storage.records import Field, as_record, write_json
from ...terrain.frame import horizontal_crs
from ...units import shown_unit
from ..map.files import contour_schema
from ..record import job_record
from ..wording import Wording
from .rows import Mapped, pivot_shapes, write_table

_RASTERS = {"pressure": "head", "deficit": "head", "depth": "depth"}
_MOSAIC = re.compile(rf"({'|'.join(_RASTERS)})(_\w+)?\.vrt")


@dataclass(frozen=True, eq=False)
class Region:
    """Each pivot's result, worst first, and the settings of the run. `folder` holds their own folders, if they have any."""

    inventory: Inventory
    results: list[Mapped]
    terrain: tuple[str, ...]
    step: float
    cell: float
    table_only: bool
    folder: Path | None

    @cached_property
    def mapped(self) -> list[Mapped]:
        """Those that did not fail."""
        return [result for result in self.results if result.row["status"] == "ok"]

    @property
    def is_drawn(self) -> bool:
        """Whether they all have maps. Even a run for the table alone leaves a finished region's standing."""
        return all(result.raster for result in self.mapped)

    @property
    def counts(self) -> dict[str, int]:
        """How many there are, were mapped, failed, and were kept from an earlier run."""
        pivots, mapped = len(self.results), len(self.mapped)
        return {
            "pivots": pivots,
            "mapped": mapped,
            "failed": pivots - mapped,
            "kept": sum(r.kept for r in self.results),
        }


def sentences(region: Region, wording: Wording) -> list[Message]:
    """The counts, the worst, and the first failures."""
    rows, mapped = [result.row for result in region.results], len(region.mapped)
    lines = [
        Message(
            "Mapped {mapped} of {pivots} pivots ({kept} kept from an earlier run); {failed} failed.", **region.counts
        )
    ]
    if mapped:
        lines.append(Message("Worst is {name}: {verdict}", name=rows[0]["id"], verdict=rows[0]["message"]))
    lines += [Message("Failed, {name}: {reason}", name=row["id"], reason=row["message"]) for row in rows[mapped:][:3]]
    if region.folder is None:
        return [*lines, Message("`pivots` gives each pivot's assumptions, or the reason it failed.")]
    return [*lines, Message("pivots.csv gives each pivot's assumptions, or the reason it failed.")]


def record(region: Region, wording: Wording) -> dict[str, Any]:
    """`batch.json`."""
    settings = as_record([Field("step", region.step, "angle"), Field("cell", region.cell, "length")], wording.units)
    inputs = {"inventory": region.inventory.source, "terrain": list(region.terrain), **settings}
    tiles = _tiles(region)
    mosaics = {name: [_mosaic_name(name, crs, tiles) for crs in tiles] for name in _RASTERS if tiles}
    content = {**region.counts, "mosaics": mosaics, "inputs": inputs}
    return job_record(wording, content, region.inventory.assumptions, _doubts(region.inventory, region.mapped))


def _doubts(inventory: Inventory, mapped: list[Mapped]) -> tuple[str, ...]:
    doubts = []
    if repeated := len(inventory.entries) - len({entry.id for entry in inventory.entries}):
        doubts.append(Message("Rows that repeat an id: {count}. Each has a folder of its own.", count=repeated))
    if twins := len(mapped) - len({(result.row["longitude"], result.row["latitude"]) for result in mapped}):
        doubts.append(Message("Pivots with the same centre as another: {count}.", count=twins))
    if warned := sum(bool(result.row["warnings"]) for result in mapped):
        doubts.append(Message("Pivots with warnings of their own: {count}.", count=warned))
    return tuple(doubts)


def figure(region: Region, wording: Wording) -> Any:
    """The pivots on a map, by their worst deficit."""
    from ..figures.region import plot_pivots

    return plot_pivots(Path(region.inventory.source).stem, [result.row for result in region.results], wording)


def stale_files(out: Path) -> list[str]:
    """What an earlier run may have written, and this one may not."""
    return ["contours.gpkg", "crew.pdf", *(path.name for path in out.glob("*.vrt") if _MOSAIC.fullmatch(path.name))]


def write(region: Region, out: PathLike, wording: Wording, progress: Progress) -> None:
    """The region's own files, into the staging folder that was opened before its pivots were mapped."""
    stage, crs, units = Path(out), region.inventory.crs, wording.units
    write_table(stage, pivot_shapes(region.results, crs, units), units)
    _write_mosaics(stage, region, units)
    if region.folder and region.is_drawn and (region.mapped or not region.table_only):
        with new_geopackage(stage / "contours.gpkg", crs, indexed=True) as package:
            for name, (geometry_type, fields) in contour_schema(units).items():
                package.add_layer(name, geometry_type, {"id": str, **fields})
            for result in progress.watch(region.mapped):
                package.absorb(region.folder / result.row["folder"] / "contours.gpkg", result.row["id"])
    write_json(stage / "batch.json", record(region, wording))


def _tiles(region: Region) -> dict[str, list[tuple[str, dict[str, Any]]]]:
    """For each CRS, the pivots' folders and rasters, with the worst last so that they lie on top."""
    by_crs = defaultdict(list)
    for result in reversed(region.mapped if region.is_drawn else []):
        if result.raster:
            by_crs[result.raster["crs"]].append((result.row["folder"], result.raster))
    return dict(sorted(by_crs.items()))


def _mosaic_name(name: str, crs: str, tiles: Mapping[str, object]) -> str:
    return f"{name}.vrt" if len(tiles) == 1 else f"{name}_{horizontal_crs(crs).to_epsg() or 'own'}.vrt"


def _write_mosaics(stage: Path, region: Region, units: str) -> None:
    """One mosaic of each raster for each CRS."""
    by_crs = _tiles(region)
    for name, kind in _RASTERS.items() if by_crs else ():
        lows, highs = np.array([raster["ranges"][name] for tiles in by_crs.values() for _, raster in tiles]).T
        extremes, unit = (0.0 if name == "deficit" else lows.min(), max(highs.max(), 0.0)), shown_unit(kind, units)
        for crs, tiles in by_crs.items():
            sources = [(f"pivots/{pivot}/{name}.tif", raster["box"]) for pivot, raster in tiles]
            write_mosaic(stage / _mosaic_name(name, crs, by_crs), crs, region.cell, unit.label, extremes, sources)
