"""The rasters, contours and tables of one mapped pivot. `docs/outputs.md` describes them."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ..maps.contours import contours
from ..maps.grid import Grid
from ..maps.layers import Layer, draw_layers
from ..maps.zones import find_zones, zone_outline
from ..model.turn import Operation
from ..progress import SILENT, Progress
from ..units import shown_unit
from ..water.performance import Performance
from .geopackage import new_geopackage
from .rasters import NODATA, backend
from .records import Field, as_record, write_csv

Feature = tuple[Any, ...]
CONTOURED = ("pressure", "depth")
_CONTOUR_SPACING = 2.0  # m between the radii on which contours are traced, at the finest


def write_rasters(
    folder: Path, operation: Operation, layers: list[Layer], grid: Grid, units: str, progress: Progress = SILENT
) -> None:
    """One GeoTIFF for each layer, named after it."""
    shown = [shown_unit(layer.kind, units) for layer in layers]
    writers = [
        backend().create(grid.width, grid.height, grid.transform, grid.crs, layer.name, unit.label)
        for layer, unit in zip(layers, shown, strict=True)
    ]
    try:
        for row, blocks in draw_layers(operation, layers, grid, [unit.factor for unit in shown], NODATA):
            for writer, block in zip(writers, blocks, strict=True):
                progress(row / grid.height)
                writer.write(row, block)
    finally:
        contents = [writer.finish() for writer in writers]
    for layer, content in zip(layers, contents, strict=True):
        (folder / f"{layer.name}.tif").write_bytes(content)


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


def contour_features(operation: Operation, layers: list[Layer], grid: Grid, units: str) -> dict[str, list[Feature]]:
    """The features of each layer in `contour_schema`."""
    features: dict[str, list[Feature]] = {}
    for layer in layers:
        if layer.name in CONTOURED:
            unit = shown_unit(layer.kind, units)
            lines = contours(operation, layer, unit.factor, grid.placement, max(grid.cell, _CONTOUR_SPACING))
            features[layer.name] = [(line.geometry, line.value, unit.label) for line in lines]
    features["deficit_zones"] = [
        (
            zone_outline(operation, zone, grid.placement),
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


def write_contours(path: Path, operation: Operation, layers: list[Layer], grid: Grid, units: str) -> None:
    """Pressure and depth contours, and the deficit zones."""
    features = contour_features(operation, layers, grid, units)
    with new_geopackage(path, grid.crs) as package:
        for name, (geometry_type, fields) in contour_schema(units).items():
            package.add_layer(name, geometry_type, fields, features[name])


def write_positions(path: Path, operation: Operation, units: str) -> None:
    """One row for each azimuth."""
    sprinklers, shortfall = operation.machine.sprinklers, operation.shortfall
    pressure = operation.pressure[:, sprinklers.open]
    fields = [
        Field("azimuth", operation.azimuth, "angle"),
        Field("inlet_pressure", operation.inlet_pressure, "head"),
        Field("flow", operation.total_flow, "flow"),
        Field("min_pressure", pressure.min(axis=1), "head"),
        Field("min_at", sprinklers.distance[sprinklers.open][pressure.argmin(axis=1)], "length"),
        Field("deficit", (shortfall.head * shortfall.short).max(axis=1), "head"),
        Field("required_inlet_pressure", operation.required_inlet_pressure, "head"),
    ]
    if operation.machine.end_gun:
        fields.append(Field("end_gun_flow", operation.gun_flow, "flow"))
    write_csv(path, fields, units)


def tower_fields(operation: Operation) -> list[Field]:
    """Azimuth × tower. A tower's slope is that of the span that ends at it, rising outward."""
    towers = np.array(operation.machine.lateral.towers)
    return [
        Field("azimuth", operation.azimuth[:, None], "angle"),
        Field("tower", np.arange(len(towers)) + 1),
        Field("distance", towers, "length"),
        Field("elevation", operation.ground[:, 1:], "length"),
        Field("slope", operation.span_slope, "share", 2),
        Field("pressure", operation.pressure_at(towers), "head"),
    ]


def outlet_fields(operation: Operation) -> list[Field]:
    """Azimuth × outlet."""
    return [
        Field("azimuth", operation.azimuth[:, None], "angle"),
        Field("distance", operation.distance, "length"),
        Field("elevation", operation.elevation, "length", 4),
        Field("pressure", operation.pressure, "head", 4),
        Field("flow", operation.flow, "flow", 6),
    ]


def summary_fields(operation: Operation, performance: Performance) -> list[Field]:
    """The figures of `summary.json`, which a region's table repeats."""
    worst = performance.worst
    return [
        Field("area", performance.area, "area"),
        Field("deficit_area", performance.deficit_share, "share", 2),
        Field("max_deficit", performance.max_deficit, "head"),
        Field("mean_depth", performance.mean_depth, "depth", 4),
        Field("cu", performance.cu, "share", 2),
        Field("du", performance.du, "share", 2),
        Field("turn", performance.duration, "time"),
        Field("volume", performance.volume, "volume", 1),
        Field("mean_flow", performance.volume / performance.duration, "flow", 2),
        Field("worst_azimuth", worst.azimuth, "angle"),
        Field("worst_distance", worst.distance, "length"),
        Field("worst_span", worst.span),
        Field("min_margin", -worst.shortfall, "head"),
        Field("relief", np.ptp(operation.ground), "length", 2),
        Field("min_required_inlet_pressure", operation.required_inlet_pressure.min(), "head"),
        Field("max_required_inlet_pressure", operation.required_inlet_pressure.max(), "head"),
    ]
