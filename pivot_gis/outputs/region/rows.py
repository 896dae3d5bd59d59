"""A region's table: one row for each pivot."""

from __future__ import annotations

import contextlib
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon, Polygon

from ...analysis.from_outline import Footprint
from ...errors import InputError
from ...maps.outline import flat_multipolygon, sector_polygon
from ...messages import Message
from ...model.inventory import Entry
from ...model.provenance import Provenance
from ...storage.records import Field, as_record, write_csv
from ...terrain.frame import WGS84, LocalFrame, transformer
from ..frames import Shapes, write_shapes
from ..map.tables import summary_headers
from ..styles import Styles
from ..verdict import sureness
from ..wording import Wording


@dataclass(frozen=True, eq=False)
class Mapped:
    """A pivot's `row` of the table, its `outline`, and what a mosaic needs to know of its rasters.

    Failures of one kind have the same `reason`, and an earlier run may have filled their `folder`.
    `set_aside` lists the changed files that were in its way, and `sources` the public terrain under it.
    """

    row: dict[str, Any]
    outline: Any
    raster: dict[str, Any] | None = None
    kept: bool = False
    reason: str = ""
    folder: str = ""
    set_aside: tuple[Path, ...] = ()
    sources: tuple[Provenance, ...] = ()


_TEXTS = ("id", "status", "message", "assumptions", "warnings", "folder")
# With these spelled out an English table is ASCII, which every program opens without a byte-order mark.
_PLAIN_SIGNS = {"°": " deg", "³": "3", "²": "2", "–": "-", "…": "..."}


def mapped_row(
    entry: Entry, footprint: Footprint, crs: str, record: dict[str, Any], kept: bool, error: float, wording: Wording
) -> Mapped:
    """From a pivot's record, which is `kept` if an earlier run made it, on terrain that may be off by `error` metres."""
    units, extra = wording.units, head_of(record, "extra_pressure", wording.units) * wording.factor("head")
    how_sure = [] if record["pressure_given"] or not error else [wording(sureness(extra, error))]
    row = {
        "id": entry.id,
        "status": "ok",
        "message": " ".join([record["verdict"], *how_sure]),
        **_place(footprint, units),
        "folder": entry.folder,
    }
    row.update({name: record[name] for name in (*summary_headers(units), *_terrain_headers(units)[:3])})
    row.update(as_record([Field("pressure_error", error, "head")], units))
    row.update({name: " ".join(record[name]) for name in ("assumptions", "warnings")})
    return Mapped(row, _outline(crs, entry, footprint), record.get("raster"), kept)


def failed_row(entry: Entry, footprint: Footprint, crs: str, error: Exception, wording: Wording) -> Mapped:
    """With the reason in the reader's language and units."""
    if isinstance(error, InputError):
        error.file = error.file and Path(error.file).name
        reason, cause = wording(error), error.cause
        while isinstance(cause, Message) and "cause" in cause.values:
            cause = cause.values["cause"]
    else:
        reason = wording.say("Unexpected {kind}: {reason}", kind=type(error).__name__, reason=str(error))
        cause = type(error).__name__
    row = {"id": entry.id, "status": "failed", "message": reason, **_place(footprint, wording.units), "folder": ""}
    kind = re.sub(r"'.*'|\d+| \(.*\)", "", cause.template if isinstance(cause, Message) else cause) or cause
    return Mapped(row, _outline(crs, entry, footprint), reason=kind, folder=entry.folder)


def _head(name: str, units: str) -> str:
    return Field(name, None, "head").header(units)


def head_of(row: dict[str, Any], name: str, units: str) -> float:
    """One of a mapped row's pressures, in the table's unit; NaN if it is blank."""
    head = row[_head(name, units)]
    return np.nan if head is None else float(head)


def lack_of(row: dict[str, Any], units: str) -> float:
    """The figure in a mapped row's message: its deficit, or else its extra pressure. Below 0 there is some to spare."""
    return -head_of(row, "min_margin", units) if row["pressure_given"] else head_of(row, "extra_pressure", units)


def _terrain_headers(units: str) -> list[str]:
    """The last columns: what the terrain can tell, and how surely."""
    heads = (_head(name, units) for name in ("level_inlet_pressure", "extra_pressure", "pressure_error"))
    return ["pressure_given", *heads, "rank_best", "rank_worst"]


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
    """The circle, sector or corner machine's field that was mapped; failing that, whatever polygon the row had."""
    with contextlib.suppress(InputError):
        if footprint.site and footprint.radius and not footprint.square:
            placement = LocalFrame.at(footprint.site).placement(crs)
            if footprint.edge:
                return MultiPolygon([Polygon(np.column_stack(placement(*footprint.edge)))])
            return sector_polygon(placement, footprint.radius, footprint.site.arc)
    return flat_multipolygon(entry.geometry)


def ranked(results: list[Mapped], units: str) -> list[Mapped]:
    """Least margin first and failures last, each with its `rank`.

    One pivot is surely worse than another if the figures in their messages, a margin or an extra pressure, differ by
    more than their two errors. That gives the range of ranks that each could have.
    """
    margin, error = _head("min_margin", units), _head("pressure_error", units)
    results = sorted(results, key=lambda one: (one.row.get(margin, np.inf), -one.row.get("deficit_area_pct", 0)))
    rows = [result.row for result in results if result.row["status"] == "ok"]
    spare = np.array([-lack_of(row, units) for row in rows])
    least, most = (spare + sign * np.array([row[error] for row in rows]) for sign in (-1, 1))
    best, worst = np.searchsorted(np.sort(most), least) + 1, np.searchsorted(np.sort(least), most, "right")
    for result in results[len(rows) :]:
        result.row["rank"] = None
    for rank, (row, low, high) in enumerate(zip(rows, best.tolist(), worst.tolist(), strict=True), 1):
        row.update(rank=rank, rank_best=min(low, rank), rank_worst=max(high, rank))
    return results


def pivot_shapes(results: list[Mapped], crs: str, units: str) -> Shapes:
    """The table, with each pivot's outline."""
    place = _place(Footprint(None, None, ()), units)
    names = (*_TEXTS[:3], "rank", *place, *summary_headers(units), *_TEXTS[3:], *_terrain_headers(units))
    fields = [
        Field(name, np.array([result.row.get(name, "" if name in _TEXTS else None) for result in results], object))
        for name in names
    ]
    if any(sources := [", ".join(one.name for one in result.sources) for result in results]):
        fields.append(Field("terrain_source", np.array(sources, object)))
    return Shapes("pivots", "MULTIPOLYGON", (result.outline for result in results), fields, crs)


def _plain(field: Field) -> Field:
    texts = field.values
    for sign, spelled in _PLAIN_SIGNS.items():
        texts = [text.replace(sign, spelled) for text in texts]
    return replace(field, values=texts)


def write_table(folder: Path, shapes: Shapes, wording: Wording) -> None:
    """`pivots.csv` and `pivots.gpkg`."""
    units, styles = wording.units, Styles(wording)
    write_csv(folder / "pivots.csv", [_plain(f) if f.name in _TEXTS[2:] else f for f in shapes.fields], units)
    write_shapes(folder / "pivots.gpkg", [shapes], units, indexed=True, dress=styles.of_layers(pivots=styles.pivots()))
