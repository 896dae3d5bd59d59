"""Writing KMZ and GPX for phones. Coordinates are longitude and latitude on WGS 84."""

from __future__ import annotations

import html
import re
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


@dataclass(frozen=True, eq=False)
class Place:
    """A named shapely point or multipolygon."""

    name: str
    description: str
    geometry: Any


def _tag(name: str, text: str) -> str:
    return f"<{name}>{html.escape(_NOT_XML.sub(' ', text), quote=False)}</{name}>"


def write_gpx(path: Path, title: str, waypoints: Iterable[Place]) -> None:
    """GPX 1.1 waypoints."""
    points = "".join(
        f'<wpt lat="{p.geometry.y:.7f}" lon="{p.geometry.x:.7f}">{_tag("name", p.name)}{_tag("desc", p.description)}</wpt>\n'
        for p in waypoints
    )
    opening = '<gpx version="1.1" creator="pivot_gis" xmlns="http://www.topografix.com/GPX/1/1">'
    path.write_text(
        f"{_DECLARATION}{opening}\n<metadata>{_tag('name', title)}</metadata>\n{points}</gpx>\n", encoding="utf-8"
    )


def _coordinates(points: Iterable[Sequence[float]]) -> str:
    return _tag("coordinates", " ".join(f"{x:.7f},{y:.7f}" for x, y in points))


def _description(text: str) -> str:
    """Viewers show it as HTML, so it is escaped a second time."""
    return _tag("description", html.escape(text, quote=False))


def _placemark(place: Place) -> str:
    if place.geometry.geom_type == "Point":
        shape = f"<Point>{_coordinates(place.geometry.coords)}</Point>"
    else:
        polygons = (
            "<Polygon>"
            + "".join(
                f"<{side}BoundaryIs><LinearRing>{_coordinates(ring.coords)}</LinearRing></{side}BoundaryIs>"
                for side, ring in [("outer", polygon.exterior), *(("inner", hole) for hole in polygon.interiors)]
            )
            + "</Polygon>"
            for polygon in place.geometry.geoms
        )
        shape = f"<styleUrl>#zone</styleUrl><MultiGeometry>{''.join(polygons)}</MultiGeometry>"
    return f"<Placemark>{_tag('name', place.name)}{_description(place.description)}{shape}</Placemark>\n"


def write_kmz(
    path: Path,
    title: str,
    folders: dict[str, list[Place]],
    overlay: tuple[str, bytes, Sequence[float]],
    about: str = "",
) -> None:
    """Folders of places over a picture. `overlay` is its name, its PNG, and its north, south, east and west.

    `about` describes the whole.
    """
    name, picture, edges = overlay
    box = "".join(
        _tag(side, f"{edge:.7f}") for side, edge in zip(("north", "south", "east", "west"), edges, strict=True)
    )
    content = "".join(
        f"<Folder>{_tag('name', folder)}\n{''.join(map(_placemark, places))}</Folder>\n"
        for folder, places in folders.items()
    )
    document = (
        f'{_DECLARATION}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{_tag("name", title)}\n'
        f"{about and _description(about)}"
        '<Style id="zone"><LineStyle><color>ff062566</color><width>2</width></LineStyle><PolyStyle><fill>0</fill></PolyStyle></Style>\n'
        f"{content}<Folder>{_tag('name', name)}<GroundOverlay>{_tag('name', name)}<color>c0ffffff</color>"
        f"<Icon><href>deficit.png</href></Icon><LatLonBox>{box}</LatLonBox></GroundOverlay></Folder>\n</Document></kml>\n"
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", document)
        archive.writestr("deficit.png", picture)
