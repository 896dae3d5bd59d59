"""Reading GPX, KML and KMZ.

GDAL's KML drivers are missing from some builds and switched off in fiona, and they split a file
into a layer for each folder, so the few elements that matter are read here.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from shapely.geometry import GeometryCollection, LineString, Point, Polygon

from .. import limits
from ..errors import InputError, PathLike
from .rows import Cell
from .text import read_bytes

_GPX_POINTS = ("wpt", "trkpt", "rtept")


@dataclass
class _Collector:
    """Gathers one geometry and one record for each GPX point or KML placemark."""

    geometries: list[Any] = field(default_factory=list)
    records: list[dict[str, str]] = field(default_factory=list)
    stack: list[tuple[str, dict[str, str]]] = field(default_factory=list)
    text: list[str] = field(default_factory=list)
    record: dict[str, str] = field(default_factory=dict)
    parts: list[Any] = field(default_factory=list)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self.stack.append((tag, attributes))
        self.text.clear()
        if tag in (*_GPX_POINTS, "Placemark"):
            self.record, self.parts = {}, []

    def end(self, _: str) -> None:
        (tag, attributes), text = self.stack.pop(), "".join(self.text).strip()
        parents = [name for name, _ in self.stack]
        if tag in ("name", "ele"):
            self.record[tag] = text
        elif tag == "SimpleData" or (tag == "value" and parents[-1:] == ["Data"]):
            self.record[(attributes or self.stack[-1][1]).get("name", "")] = text
        elif tag == "coord":
            self.parts.append(Point(*map(float, text.split())))
        elif tag == "coordinates" and text and "innerBoundaryIs" not in parents:
            points = [(*map(float, entry.split(",")), 0.0)[:3] for entry in re.sub(r"\s*,\s*", ",", text).split()]
            self.parts.append(
                Point(points[0]) if len(points) == 1 else (Polygon if "Polygon" in parents else LineString)(points)
            )
        elif tag in (*_GPX_POINTS, "Placemark"):
            parts = self.parts if tag == "Placemark" else [Point(float(attributes["lon"]), float(attributes["lat"]))]
            if parts:
                self.geometries.append(parts[0] if len(parts) == 1 else GeometryCollection(parts))
                self.records.append(self.record)
            self.record = {}


def _refuse_entities(*_: object) -> None:
    raise ValueError("it declares XML entities")


def read_exchange(path: PathLike) -> tuple[list[Any], dict[str, Sequence[Cell]]]:
    """The geometries, in longitude and latitude, and their fields."""
    data, found = read_bytes(path, limits.TABLE_BYTES), _Collector()
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = found.start, found.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = found.text.append, _refuse_entities
    try:
        if data.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            inner = [item for item in archive.infolist() if item.filename.lower().endswith(".kml")]
            if not inner or inner[0].file_size > limits.TABLE_BYTES:
                raise ValueError("it holds no KML of a readable size")
            data = archive.read(inner[0])
        parser.Parse(data.lstrip(), True)
    except Exception as error:  # the archive, the XML, its numbers and its shapes each fail in their own way
        raise InputError(f"this is not readable GPX or KML ({error})", "Export it again", path) from None
    if not found.geometries:
        raise InputError("the file holds no points or shapes", "Check that it is the right file", path)
    names = dict.fromkeys(name for record in found.records for name in record)
    return found.geometries, {name: [record.get(name, "") for record in found.records] for name in names}
