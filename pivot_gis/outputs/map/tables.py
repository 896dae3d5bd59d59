"""The tables and summary figures of one mapped pivot. `docs/outputs.md` describes them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ...model.turn import Operation
from ...storage.records import Field
from ...water.performance import Performance
from . import corner, well


def position_fields(operation: Operation) -> list[Field]:
    """One row for each azimuth."""
    shortfall = operation.shortfall
    pressure = np.where(operation.watering, operation.pressure, np.inf)
    fields = [
        Field("azimuth", operation.azimuth, "angle"),
        Field("inlet_pressure", operation.inlet_pressure, "head"),
        Field("flow", operation.total_flow, "flow"),
        Field("min_pressure", pressure.min(axis=1), "head"),
        Field("min_at", operation.distance[pressure.argmin(axis=1)], "length"),
        Field("deficit", (shortfall.head * shortfall.short).max(axis=1), "head"),
        Field("required_inlet_pressure", operation.required_inlet_pressure, "head"),
    ]
    if operation.machine.end_gun:
        fields.append(Field("end_gun_flow", operation.gun_flow, "flow"))
    return [*fields, *corner.position_fields(operation), *well.position_fields(operation)]


def tower_fields(operation: Operation) -> list[Field]:
    """Azimuth × tower. A tower's slope is that of the span that ends at it, rising outward."""
    lateral = operation.machine.lateral
    towers = np.array(lateral.towers)
    pressure = operation.pressure_at(towers)
    return [
        Field("azimuth", operation.azimuth[:, None], "angle"),
        Field("tower", np.arange(len(towers)) + 1),
        Field("distance", towers, "length"),
        Field("elevation", operation.ground[:, 1:], "length"),
        Field("slope", operation.span_slope, "share", 2),
        Field("pressure", pressure, "head"),
        *([Field("pipe_pressure", pressure - lateral.pipe_rise, "head")] if lateral.pipe_height is not None else []),
        *corner.place_fields(operation, towers),
    ]


def outlet_fields(operation: Operation) -> list[Field]:
    """Azimuth × outlet."""
    return [
        Field("azimuth", operation.azimuth[:, None], "angle"),
        Field("distance", operation.distance, "length"),
        Field("elevation", operation.elevation, "length", 4),
        Field("pressure", operation.pressure, "head", 4),
        Field("flow", operation.flow, "flow", 6),
        *([Field("running", operation.running, "share", 2)] if operation.machine.corner else []),
        *corner.place_fields(operation, operation.distance),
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
    ("min_required_inlet_pressure", "head", 3, lambda turn, _: np.fmin.reduce(turn.required_inlet_pressure)),
    ("max_required_inlet_pressure", "head", 3, lambda turn, _: turn.required_inlet_pressure.max()),
]


def summary_fields(operation: Operation, performance: Performance) -> list[Field]:
    """The figures that sum up a turn."""
    return [Field(name, value(operation, performance), kind, decimals) for name, kind, decimals, value in _SUMMARY]


def summary_headers(units: str) -> list[str]:
    """Their names."""
    return [Field(name, None, kind).header(units) for name, kind, _, _ in _SUMMARY]


def level_fields(turn: Operation, level: float) -> list[Field]:
    """What the ground asks for, against the inlet pressure that `level` ground needs."""
    return [
        Field("pressure_given", turn.machine.is_pressure_given),
        Field("level_inlet_pressure", level, "head"),
        Field("extra_pressure", turn.required_inlet_pressure.max() - level, "head"),
    ]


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
