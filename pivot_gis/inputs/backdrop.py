"""A user's roads, wells and images, for the map on a crew's sheet."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..arrays import Array
from ..errors import InputError, PathLike, located
from ..maps.backdrop import Backdrop, Landmark
from ..messages import Message
from ..model.machine import Site
from ..storage.content import Kind, contents, first_of
from ..storage.frames import Source, as_source
from ..storage.rasters import backend
from ..storage.tables.cells import cell_text
from ..storage.tables.columns import Column
from ..storage.tables.reader import read_table
from ..storage.text import decode, read_bytes
from ..storage.vectors import Features, every_layer, holds_layers
from ..terrain.frame import WGS84, LocalFrame, transformer
from ..units import fold
from .positions import POSITION_COLUMNS, POSITION_NEEDS, read_positions
from .terrain.dem_choice import Raster, describe_raster


class Image(NamedTuple):
    """A raster file, with a CRS in place of its own."""

    path: PathLike
    crs: str | None = None


Layer: TypeAlias = "Source | Features | Image | Callable[[], Features | Image]"
BackdropLike: TypeAlias = "Layer | Sequence[Layer] | None"
_LABELS = ("name", "nome", "label", "rotulo", "ref", "title", "titulo", "descricao", "description")
_SIGNPOSTED = 5000.0  # m: how far off a named point may be, and still be pointed to
_PIXELS = 1000
_OWN_CRS = Message("the file itself")


def backdrop_layers(given: BackdropLike) -> list[PathLike | Features | Image]:
    """One layer or several, as a list."""
    several = isinstance(given, list | tuple) and not isinstance(given, Image)
    layers: Iterable[Any] = () if given is None else given if several else [given]  # type: ignore[assignment]
    called = (layer() if callable(layer) else layer for layer in layers)
    return [one if isinstance(one, Features | Image) else as_source(one, "backdrop") for one in called]


def read_backdrop(layers: Sequence[PathLike | Features | Image], site: Site, reach: float) -> Backdrop:
    """What these layers hold within `reach` east, west, north and south. Later images lie over earlier ones."""
    frame, landmarks, picture = LocalFrame.at(site), list[Landmark](), None
    notes, warnings = list[str](), list[str]()
    for layer in layers:
        path = layer.path if isinstance(layer, Features | Image) else layer
        with located(path):
            parts, is_used = _parts(layer), False
            for part in parts:
                if isinstance(part, Features):
                    landmarks += (found := [*_landmarks(part, frame, reach)])
                    notes += part.assumptions
                    is_used |= bool(found)
                elif (drawn := _picture(part, getattr(layer, "crs", None), frame, reach)) is not None:
                    picture, is_used = drawn if picture is None else np.where(np.isnan(drawn), picture, drawn), True
        if not is_used:
            warnings.append(
                Message(
                    "{file} has nothing near this pivot, and is not on the map. Check its CRS.", file=Path(path).name
                )
            )
    return Backdrop(reach, tuple(landmarks), picture, tuple(dict.fromkeys(notes)), tuple(warnings))


def _parts(layer: PathLike | Features | Image) -> Sequence[Features | Raster]:
    if isinstance(layer, Features):
        return [layer]
    if isinstance(layer, Image):
        return [describe_raster(layer.path)]
    inside = contents(layer)
    vectors = first_of(inside, Kind.VECTOR, Kind.EXCHANGE)
    if any(one.kind is Kind.EXCHANGE or not os.path.isfile(layer) or holds_layers(one) for one in vectors):
        return every_layer(layer, _OWN_CRS)
    if rasters := first_of(inside, Kind.RASTER, Kind.VECTOR, Kind.BINARY):
        return [describe_raster(one.path) for one in rasters]
    return [_table_of_points(layer)]


def _table_of_points(path: PathLike) -> Features:
    from shapely.geometry import Point

    table = read_table(path, (*POSITION_COLUMNS, Column("name", " ".join(_LABELS))), POSITION_NEEDS)
    x, y, crs = read_positions(table, None, Message("a GeoPackage or a shapefile of these points"))
    points = [Point(*place) if np.isfinite(place).all() else None for place in zip(x, y, strict=True)]
    names: dict[str, Any] = {"name": table.text("name")} if table.has("name") else {}
    return Features(path, crs, points, names, assumptions=tuple(table.assumptions))


def _landmarks(layer: Features, frame: LocalFrame, reach: float) -> Iterator[Landmark]:
    """A lone feature with no name takes its layer's."""
    fields = {fold(name): cells for name, cells in layer.fields.items()}
    labels = next((fields[name] for name in _LABELS if name in fields and any(map(cell_text, fields[name]))), None)
    corners = np.array(frame.placement(layer.crs)(*np.meshgrid(*[[-_SIGNPOSTED - reach, _SIGNPOSTED + reach]] * 2)))
    low, high = corners.min(axis=(1, 2)), corners.max(axis=(1, 2))
    for index, shape in enumerate(layer.geometries):
        if shape is None or not ((shape.bounds[:2] <= high).all() and (shape.bounds[2:] >= low).all()):
            continue
        label = cell_text(labels[index]) if labels is not None else Path(layer.path).stem * (len(layer.geometries) == 1)
        for line in _lines(shape):
            points = np.column_stack(frame.from_lonlat(*transformer(layer.crs, WGS84).transform(*line.T)))
            is_signposted = len(points) == 1 and label and np.hypot(*points[0]) < _SIGNPOSTED
            if is_signposted or ((points.min(axis=0) < reach).all() and (points.max(axis=0) > -reach).all()):
                yield Landmark(points, label)


def _lines(shape: Any) -> Iterator[Array]:
    if hasattr(shape, "geoms"):
        for part in shape.geoms:
            yield from _lines(part)
    elif not shape.is_empty:
        for line in [shape.exterior, *shape.interiors] if shape.geom_type == "Polygon" else [shape]:
            yield np.array(line.coords)[:, :2]


def _picture(raster: Raster, crs: str | None, frame: LocalFrame, reach: float) -> Array | None:
    """The nearest cell to each of the backdrop's pixels; None if the image lies elsewhere."""
    info = raster.info
    if info.transform is None:
        raise InputError("the image has no place on the map", "Georeference it, or export it from QGIS as a GeoTIFF")
    crs = crs or info.crs or _crs_beside(raster.path)
    centres = ((np.arange(_PIXELS) + 0.5) * 2 / _PIXELS - 1) * reach
    x, y = frame.placement(crs)(*np.meshgrid(centres, -centres))
    affine = np.reshape(info.transform, (2, 3))
    column, row = np.tensordot(np.linalg.inv(affine[:, 1:]), [x - affine[0, 0], y - affine[1, 0]], 1)
    if not (inside := (column >= 0) & (column < info.width) & (row >= 0) & (row < info.height)).any():
        return None
    column, row = column[inside], row[inside]
    top, left = int(row.min()), int(column.min())
    rows, columns = int(row.max()) + 1 - top, int(column.max()) + 1 - left
    shape = min(rows, 2 * _PIXELS), min(columns, 2 * _PIXELS)
    colours = backend().read_colours(raster.location, (top, left, rows, columns), shape)
    if not np.isfinite(colours).any():
        return None
    low, high = (0, 255) if info.eight_bit and info.is_picture else np.nanquantile(colours, [0.02, 0.98])
    picture = np.full((_PIXELS, _PIXELS, 3), np.nan, np.float32)
    cells = colours[((row - top) * shape[0] / rows).astype(int), ((column - left) * shape[1] / columns).astype(int)]
    picture[inside] = np.clip((cells - low) / max(high - low, 1e-9), 0, 1)
    return picture


def _crs_beside(path: PathLike) -> str:
    """A world file gives no CRS, and GDAL reads no .prj for a PNG or a JPEG."""
    for beside in (Path(path).with_suffix(suffix) for suffix in (".prj", ".PRJ")):
        if beside.is_file():
            return decode(read_bytes(beside, 100_000), beside)[0].strip()
    raise InputError("the image has no CRS", "Put its .prj file beside it, or export it from QGIS as a GeoTIFF")
