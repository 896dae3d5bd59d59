"""The rasters, contours and tables of one mapped pivot. `docs/outputs.md` describes them."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ...maps.contours import contours
from ...maps.grid import Grid
from ...maps.layers import Layer, draw_layers
from ...maps.zones import find_zones, zone_outline
from ...model.turn import Operation
from ...progress import SILENT, Progress
from ...storage.geopackage import new_geopackage
from ...storage.rasters import NODATA, backend
from ...storage.records import Field, as_record, write_csv
from ...terrain.frame import LocalFrame
from ...units import shown_unit
from ...water.performance import Performance

Feature = tuple[Any, ...]
# Cells between the radii on which contours are traced. Pressure is nearly straight from tower to tower.
CONTOURED = {"pressure": 3, "depth": 1}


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


def write_contours(path: Path, operation: Operation, layers: list[Layer], crs: str, cell: float, units: str) -> None:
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
    with new_geopackage(path, crs) as package:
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


# The figures of `summary.json`, which a region's table repeats: name, kind, decimals, and where each comes from.
_SUMMARY: list[tuple[str, str | None, int, Callable[[Operation, Performance], Any]]] = [
    ("area", "area", 3, lambda _, result: result.area),
    ("deficit_area", "share", 2, lambda _, result: result.deficit_share),
    ("max_deficit", "head", 3, lambda _, result: result.max_deficit),
    ("mean_depth", "depth", 4, lambda _, result: result.mean_depth),
    ("cu", "share", 2, lambda _, result: result.cu),
    ("du", "share", 2, lambda _, result: result.du),
    ("turn", "time", 3, lambda _, result: result.duration),
    ("volume", "volume", 1, lambda _, result: result.volume),
    ("mean_flow", "flow", 2, lambda _, result: result.volume / result.duration),
    ("mean_inlet_pressure", "head", 3, lambda turn, _: np.average(turn.inlet_pressure, weights=turn.duration)),
    ("worst_azimuth", "angle", 3, lambda _, result: result.worst.azimuth),
    ("worst_distance", "length", 3, lambda _, result: result.worst.distance),
    ("worst_span", None, 0, lambda _, result: result.worst.span),
    ("min_margin", "head", 3, lambda _, result: -result.worst.shortfall),
    ("relief", "length", 2, lambda turn, _: np.ptp(turn.ground)),
    ("min_required_inlet_pressure", "head", 3, lambda turn, _: turn.required_inlet_pressure.min()),
    ("max_required_inlet_pressure", "head", 3, lambda turn, _: turn.required_inlet_pressure.max()),
]


def summary_fields(operation: Operation, performance: Performance) -> list[Field]:
    """The figures that sum up a turn."""
    return [Field(name, value(operation, performance), kind, decimals) for name, kind, decimals, value in _SUMMARY]


def summary_headers(units: str) -> list[str]:
    """Their names."""
    return [Field(name, None, kind).header(units) for name, kind, _, _ in _SUMMARY]


def runoff_fields(performance: Performance) -> list[Field]:
    """The summary's further figures when the soil is described."""
    if (runoff := performance.runoff) is None:
        return []
    return [
        Field("peak_rate", runoff.peak_rate, "rate", 2),
        Field("runoff_area", runoff.share, "share", 2),
        Field("mean_runoff", runoff.mean, "depth", 4),
        Field("max_runoff", runoff.most, "depth", 4),
    ]
