"""A region's table: one row for each pivot."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.from_outline import Footprint
from ...errors import InputError
from ...maps.outline import flat_multipolygon, sector_polygon
from ...model.inventory import Entry
from ...storage.records import Field, as_record, write_csv
from ...terrain.frame import WGS84, LocalFrame, transformer
from ..frames import Shapes, write_shapes
from ..map.tables import summary_headers
from ..wording import Wording


@dataclass(frozen=True, eq=False)
class Mapped:
    """A pivot's `row` of the table, its `outline`, and what a mosaic needs to know of its rasters."""

    row: dict[str, Any]
    outline: Any
    raster: dict[str, Any] | None = None
    kept: bool = False


_TEXTS = ("id", "status", "message", "assumptions", "warnings", "folder")
# With these spelled out an English table is ASCII, which every program opens without a byte-order mark.
_PLAIN_SIGNS = str.maketrans({"°": " deg", "³": "3", "²": "2", "–": "-", "…": "..."})


def mapped_row(entry: Entry, footprint: Footprint, crs: str, record: dict[str, Any], kept: bool, units: str) -> Mapped:
    """From a pivot's record, which is `kept` if an earlier run made it."""
    row = {
        "id": entry.id,
        "status": "ok",
        "message": record["verdict"],
        **_place(footprint, units),
        "folder": entry.folder,
    }
    row.update({name: record[name] for name in summary_headers(units)})
    row.update({name: " ".join(record[name]) for name in ("assumptions", "warnings")})
    return Mapped(row, _outline(crs, entry, footprint), record.get("raster"), kept)


def failed_row(entry: Entry, footprint: Footprint, crs: str, error: Exception, wording: Wording) -> Mapped:
    """With the reason in the reader's language and units."""
    if isinstance(error, InputError):
        error.file = error.file and Path(error.file).name
        reason = wording(error)
    else:
        reason = wording.say("Unexpected {kind}: {reason}", kind=type(error).__name__, reason=str(error))
    row = {"id": entry.id, "status": "failed", "message": reason, **_place(footprint, wording.units), "folder": ""}
    return Mapped(row, _outline(crs, entry, footprint))


def _place(footprint: Footprint, units: str) -> dict[str, Any]:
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
    return as_record(fields, units)


def _outline(crs: str, entry: Entry, footprint: Footprint) -> Any:
    """The circle or sector that was mapped; failing that, whatever polygon the row had."""
    with contextlib.suppress(InputError):
        if footprint.site and footprint.radius:
            return sector_polygon(LocalFrame.at(footprint.site).placement(crs), footprint.radius, footprint.site.arc)
    return flat_multipolygon(entry.geometry)


def ranked(results: list[Mapped], units: str) -> list[Mapped]:
    """Worst first and failures last, each with its `rank`."""
    deficit = Field("max_deficit", None, "head").header(units)
    results = sorted(results, key=lambda result: (-result.row.get(deficit, -1), -result.row.get("deficit_area_pct", 0)))
    for rank, result in enumerate(results, 1):
        result.row["rank"] = rank if result.row["status"] == "ok" else None
    return results


def pivot_shapes(results: list[Mapped], crs: str, units: str) -> Shapes:
    """The table, with each pivot's outline."""
    numbers = dict.fromkeys(["rank", *(name for name in results[0].row if name not in _TEXTS), *summary_headers(units)])
    fields = [
        Field(name, np.array([result.row.get(name, "" if name in _TEXTS else None) for result in results], object))
        for name in (*_TEXTS[:3], *numbers, *_TEXTS[3:])
    ]
    return Shapes("pivots", "MULTIPOLYGON", (result.outline for result in results), fields, crs)


def write_table(folder: Path, shapes: Shapes, units: str) -> None:
    """`pivots.csv` and `pivots.gpkg`."""
    plain = [
        replace(field, values=[text.translate(_PLAIN_SIGNS) for text in field.values])
        if field.name in _TEXTS[2:]
        else field
        for field in shapes.fields
    ]
    write_csv(folder / "pivots.csv", plain, units)
    write_shapes(folder / "pivots.gpkg", [shapes], units, indexed=True)
