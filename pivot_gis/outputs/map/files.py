"""The rasters and vector layers of one mapped pivot. `docs/outputs.md` describes them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import MultiLineString

from ...maps.contours import contours
from ...maps.grid import STRIP_ROWS, Grid
from ...maps.layers import Layer, draw_layers, draw_whole, map_grid, map_layers
from ...maps.outline import sector_polygon
from ...maps.zones import find_zones, zone_outline
from ...model.machine import Machine
from ...model.turn import Operation, Turn
from ...progress import SILENT, Progress
from ...storage.geopackage import Dress, new_geopackage
from ...storage.qml import write_beside
from ...storage.rasters import NODATA, backend
from ...storage.rasters.background import strip_writing
from ...storage.records import Field, as_record, write_csv
from ...terrain.frame import LocalFrame
from ...units import shown_unit
from ...water.prescription import Prescription
from ..frames import Raster, Shapes, write_shapes
from ..styles import Styles
from ..wording import Wording

Feature = tuple[Any, ...]
# Cells between the radii on which contours are traced. Pressure is nearly straight from tower to tower.
CONTOURED = {"pressure": 3, "depth": 1}


def write_rasters(
    folder: Path, operation: Operation, layers: list[Layer], grid: Grid, units: str, progress: Progress = SILENT
) -> None:
    """One GeoTIFF for each layer, named after it."""
    with writing_rasters(folder, operation, layers, grid, units, progress):
        pass


@contextmanager
def writing_rasters(
    folder: Path, operation: Operation, layers: list[Layer], grid: Grid, units: str, progress: Progress
) -> Iterator[None]:
    """The same, with their last strips compressed while the block runs."""
    shown = [shown_unit(layer.kind, units) for layer in layers]
    writers = [
        backend().create(grid.width, grid.height, grid.transform, grid.crs, layer.name, unit.label)
        for layer, unit in zip(layers, shown, strict=True)
    ]
    try:
        with strip_writing(writers, threaded=grid.height > STRIP_ROWS) as write:
            for row, blocks in draw_layers(operation, layers, grid, [unit.factor for unit in shown], NODATA):
                progress(row / grid.height)
                write(row, blocks)
            yield
    finally:
        contents = [writer.finish() for writer in writers]
    for layer, content in zip(layers, contents, strict=True):
        (folder / f"{layer.name}.tif").write_bytes(content)


def write_raster_styles(
    folder: Path, layers: list[Layer], levels: Mapping[str, Sequence[float]], wording: Wording
) -> None:
    """A style beside each of those, with ramps between the `levels`."""
    for layer in layers:
        ends = () if layer.name == "deficit" else (levels[layer.name][0], levels[layer.name][-1])
        write_beside(folder / f"{layer.name}.tif", _raster_style(layer.name, layer.kind, ends, wording))


@lru_cache(maxsize=256)  # the ends are round numbers, so a region's pivots share a few
def _raster_style(name: str, kind: str, ends: tuple[float, ...], wording: Wording) -> str:
    styles = Styles(wording)
    return styles.document(styles.ramp(name, ends, wording.unit(kind)) if ends else styles.deficit())


def raster_arrays(turn: Turn, cell: float, units: str) -> dict[str, Raster]:
    """The same cells in memory."""
    grid, layers = map_grid(turn, cell), map_layers(turn)
    shown = [shown_unit(layer.kind, units) for layer in layers]
    images = draw_whole(turn, layers, grid, [unit.factor for unit in shown])
    return {
        layer.name: Raster(image, grid.transform, grid.crs, unit.label)
        for layer, image, unit in zip(layers, images, shown, strict=True)
    }


def _zone_fields(units: str, *values: float) -> dict[str, Any]:
    kinds = {"area": "area", "max_deficit": "head", "from": "angle", "to": "angle", "worst_at": "angle"}
    return as_record(
        (Field(name, value, kind) for (name, kind), value in zip(kinds.items(), values, strict=True)), units
    )


def contour_schema(units: str) -> dict[str, tuple[str, dict[str, type]]]:
    """The geometry type and fields of each layer in `contours.gpkg`."""
    zone = {
        "zone": int,
        **dict.fromkeys(_zone_fields(units, 0, 0, 0, 0, 0), float),
        "first_span": int,
        "last_span": int,
    }
    lines: dict[str, type] = {"value": float, "unit": str}
    return {**dict.fromkeys(CONTOURED, ("MULTILINESTRING", lines)), "deficit_zones": ("MULTIPOLYGON", zone)}


@lru_cache
def contour_styles(wording: Wording) -> Dress:
    """Their styles."""
    styles = Styles(wording)
    return styles.of_layers(
        pressure=styles.contours("head"), depth=styles.contours("depth"), deficit_zones=styles.outlines()
    )


def contour_features(
    operation: Operation, layers: list[Layer], crs: str, cell: float, units: str
) -> dict[str, list[Feature]]:
    """Pressure and depth contours, as fine as a map of this cell size needs, and the deficit zones."""
    placement = LocalFrame.at(operation.machine.site).placement(crs)
    features: dict[str, list[Feature]] = {}
    for layer in layers:
        if layer.name in CONTOURED:
            unit = shown_unit(layer.kind, units)
            lines = contours(operation, layer, unit.factor, placement, max(cell, 2.0) * CONTOURED[layer.name])
            features[layer.name] = [(line.lines, line.value, unit.label) for line in lines]
    features["deficit_zones"] = [
        (
            zone_outline(operation, zone, placement),
            number,
            *_zone_fields(
                units, zone.area, zone.max_deficit, zone.start, zone.end, operation.azimuth[zone.row]
            ).values(),
            zone.first_span,
            zone.last_span,
        )
        for number, zone in enumerate(find_zones(operation), 1)
    ]
    return features


def write_contours(
    path: Path, operation: Operation, layers: list[Layer], crs: str, cell: float, units: str, dress: Dress | None = None
) -> None:
    """`contours.gpkg`."""
    write_features(path, contour_features(operation, layers, crs, cell, units), crs, units, dress)


def write_features(path: Path, features: dict[str, list[Feature]], crs: str, units: str, dress: Dress | None) -> None:
    """The same from contours that are traced already."""
    with new_geopackage(path, crs, dress=dress) as package:
        for name, (geometry_type, fields) in contour_schema(units).items():
            package.add_layer(name, geometry_type, fields, features[name])


def contour_shapes(turn: Turn, cell: float, units: str) -> tuple[Shapes, Shapes]:
    """What `contours.gpkg` holds: all its lines, each with the `layer` that it is in, and the zones."""
    crs, schema = map_grid(turn, cell).crs, contour_schema(units)
    features = contour_features(turn, map_layers(turn), crs, cell, units)

    def shapes(name: str, rows: list[Feature], **more: type) -> Shapes:
        geometry_type, types = schema[name]
        fields = [
            Field(header, np.array([row[index] for row in rows], kind), decimals=9)
            for index, (header, kind) in enumerate({**more, **types}.items(), 1)
        ]
        return Shapes(name, geometry_type, [row[0] for row in rows], fields, crs)

    lines = [(MultiLineString(parts), name, *values) for name in CONTOURED for parts, *values in features[name]]
    return shapes("pressure", lines, layer=str), shapes("deficit_zones", features["deficit_zones"])


def sector_shapes(prescription: Prescription, machine: Machine, crs: str) -> Shapes:
    """A prescription's rows, each with its sector."""
    arcs, placement = prescription.arcs, LocalFrame.at(machine.site).placement(crs)
    fields = [
        Field("from", np.array([arc.start for arc in arcs]), "angle"),
        Field("to", np.array([arc.end or 360.0 for arc in arcs]), "angle"),
        Field("timer", prescription.timer, "share", 1),
        Field("depth_before", prescription.before, "depth"),
        Field("depth_after", prescription.after, "depth"),
    ]
    sectors = (sector_polygon(placement, machine.fixed_length, arc) for arc in arcs)
    return Shapes("prescription", "MULTIPOLYGON", sectors, fields, crs)


def write_prescription(
    folder: Path, prescription: Prescription, machine: Machine, crs: str, units: str, dress: Dress | None = None
) -> None:
    """`prescription.csv`, and the same rows as polygons in `prescription.gpkg`."""
    sectors = sector_shapes(prescription, machine, crs)
    write_csv(folder / "prescription.csv", sectors.fields, units)
    write_shapes(folder / "prescription.gpkg", [sectors], units, dress=dress)
