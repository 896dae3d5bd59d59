"""A region's mosaics: one of each raster for each CRS."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import Any, NamedTuple

from ...storage.mosaic import write_mosaic
from ...storage.qml import write_beside
from ...terrain.frame import horizontal_crs
from ...units import shown_unit
from ..styles import Styles
from ..wording import Wording
from .rows import Mapped

RASTERS = {"pressure": "head", "deficit": "head", "depth": "depth"}
NAMES = rf"({'|'.join(RASTERS)})(_\d+|_own\d*)?\.vrt"


class Mosaic(NamedTuple):
    """The `ending` of its files' names, and each pivot's folder and box, with the worst last so that it lies on top.

    `ranges` holds the ends of each pivot's colour ramps.
    """

    ending: str
    crs: str
    tiles: list[tuple[str, list[float]]]
    ranges: list[dict[str, list[float]]]


def mosaics_of(mapped: list[Mapped]) -> list[Mosaic]:
    """Pivots share a mosaic if they share a CRS, however each spells it."""
    uncoded: list[Any] = []

    @functools.cache
    def label(text: str) -> str:
        crs = horizontal_crs(text)
        if code := crs.to_epsg():
            return str(code)
        uncoded.extend([] if crs in uncoded else [crs])
        return f"own{uncoded.index(crs) + 1}" if uncoded.index(crs) else "own"

    found: dict[str, Mosaic] = {}
    for result in reversed(mapped):
        if raster := result.raster:
            mosaic = found.setdefault(
                label(raster["crs"]), Mosaic(f"_{label(raster['crs'])}.vrt", raster["crs"], [], [])
            )
            mosaic.tiles.append((result.row["folder"], raster["box"]))
            mosaic.ranges.append(raster["ranges"])
    return [found[name] if len(found) > 1 else found[name]._replace(ending=".vrt") for name in sorted(found)]


def write_mosaics(folder: Path, mosaics: list[Mosaic], cell: float, wording: Wording) -> None:
    """With their styles. They store no statistics: where pivots overlap, only the cells themselves can give those."""
    styles = Styles(wording)
    for name, kind in RASTERS.items():
        ends = sorted(end for mosaic in mosaics for ranges in mosaic.ranges for end in ranges[name])
        for ending, crs, tiles, _ in mosaics:
            path, sources = folder / f"{name}{ending}", [(f"pivots/{pivot}/{name}.tif", box) for pivot, box in tiles]
            write_mosaic(path, crs, cell, shown_unit(kind, wording.units).label, None, sources)
            look = styles.deficit(opaque=True) if name == "deficit" else styles.ramp(name, ends, wording.unit(kind))
            write_beside(path, styles.document(look))
