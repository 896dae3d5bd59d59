"""Reading GPX, KML and KMZ.

GDAL's KML drivers are missing from some builds and switched off in fiona, and they split a file
into a layer for each folder, so the few elements that matter are read here.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.parsers import expat

from shapely.geometry import GeometryCollection, LineString, Point, Polygon

from .. import limits
from ..errors import InputError, PathLike
from ..messages import Message
from .archives import own_name
from .content import listed
from .tables.rows import Cell
from .text import decode, read_bytes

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
    links: list[str] = field(default_factory=list)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self.stack.append((tag, attributes))
        self.text.clear()
        if tag in (*_GPX_POINTS, "Placemark"):
            self.record, self.parts = {}, []

    def end(self, _: str) -> None:
        (tag, attributes), text = self.stack.pop(), "".join(self.text).strip()
        parents = [name for name, _ in self.stack]
        if tag in ("name", "ele", "fix") or (
            tag == "altitudeMode" and not {"LookAt", "Camera", "Region"} & set(parents)
        ):
            self.record[tag] = text
        elif tag == "href" and "NetworkLink" in parents:
            self.links.append(text)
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
            self.geometries.append(GeometryCollection(parts) if len(parts) > 1 else parts[0] if parts else None)
            self.records.append(self.record)
            self.record = {}


def _refuse_entities(*_: object) -> None:
    raise ValueError("it declares XML entities")


def _parse(path: PathLike, found: _Collector) -> list[str]:
    """Add a document to what is found. Returns any guess at its encoding."""
    data, notes = read_bytes(path, limits.TABLE_BYTES), list[str]()
    declared = re.match(rb"\s*<\?xml[^>]*encoding=.(?!(?i:utf))", data)
    if not declared:
        text, notes = decode(data, path)
        data = text.encode()
    parser = expat.ParserCreate(None if declared else "utf-8")
    parser.StartElementHandler, parser.EndElementHandler = found.start, found.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = found.text.append, _refuse_entities
    try:
        parser.Parse(data.lstrip(), True)
    except Exception as error:  # the XML, its numbers and its shapes each fail in their own way
        raise InputError(
            Message("this is not readable GPX or KML ({reason})", reason=str(error)), "Export it again", path
        ) from None
    return notes


def read_documents(
    path: PathLike, documents: Sequence[PathLike]
) -> tuple[list[Any], dict[str, Sequence[Cell]], list[str]]:
    """The geometries of a file's documents, in longitude and latitude; their fields; and what was assumed."""
    found = _Collector()
    notes = [note for document in documents for note in _parse(document, found)]
    inside = {own_name(part).name.lower() for document in documents for part in Path(document).parts}
    outside = [link for link in found.links if re.split(r"[/\\]", unquote(link))[-1].lower() not in inside]
    if all(shape is None for shape in found.geometries):
        if outside:
            raise InputError(
                Message("the file only links to others ({links})", links=listed(outside)),
                "Give those, or save them all as one KMZ",
                path,
            )
        raise InputError("the file holds no points or shapes", "Check that it is the right file", path)
    if outside:
        notes.append(
            Message(
                "{file}: links to other files were not followed: {links}.", file=Path(path).name, links=listed(outside)
            )
        )
    names = dict.fromkeys(name for record in found.records for name in record)
    return found.geometries, {name: [record.get(name, "") for record in found.records] for name in names}, notes
