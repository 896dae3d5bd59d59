"""Drip laterals on a slope or on terrain, fed at a pressure or from a tank."""

from __future__ import annotations

from typing import Any

import numpy as np
from shapely.geometry import Point

from ..errors import InputError, PathLike, located
from ..hydraulics.drip import (
    HIGHEST_SUPPLY,
    DripSolution,
    Laterals,
    drain_time,
    longest_lateral,
    lowest_supply,
    solve_drip,
)
from ..maps.classes import round_levels
from ..messages import Amount, Message
from ..model.drip import DripSystem, Tank
from ..outputs.figures.evaluations import draw_drip
from ..outputs.record import job_record
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.geopackage import new_geopackage
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.staging import staged
from ..terrain.rows import Rows, lay_rows
from ..terrain.surface import Terrain
from ..water import uniformity
from .result import Outcome


def solve_drip_system(
    system: DripSystem,
    out: PathLike,
    *,
    terrain: Terrain | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> Outcome:
    """Write `emitters.csv`, `emitters.gpkg`, `drip.json` and `drip.png`."""
    rows, tank, units = (
        lay_rows(system, terrain),
        system.supply if isinstance(system.supply, Tank) else None,
        wording.units,
    )
    if terrain is None:
        laterals = Laterals.on_slope(rows.emitters[:1], system.spacing, system.slope, system.count)
    else:
        laterals = Laterals(rows.elevation - rows.elevation[0, 0], rows.emitters, np.ones(len(rows.emitters), int))
    levels = np.linspace(tank.full, tank.empty, 5) if tank else np.array([system.supply])
    with located(system.source):
        solution = solve_drip(system, laterals, levels, progress=progress)
    if not solution.total_flow[0]:
        raise InputError(
            "the water does not reach any emitter", "Raise the supply, and check the slope's sign", system.source
        )
    progress(0.3)
    cases = (
        {0: Message("With the tank full"), -1: Message("With the tank empty")}
        if tank
        else {0: Message("At this pressure")}
    )
    lines, scores = zip(
        *(_operating_point(system, solution, level, label, wording) for level, label in cases.items()), strict=True
    )
    figures = {"name": system.name, "laterals": len(rows.emitters), "emitters": int(rows.emitters.sum()), **scores[0]}
    sentences = list(lines)
    if tank:
        time = drain_time(tank, solution.total_flow)
        figures.update(empty=scores[1], **as_record([Field("drain", time, "time")], units))
        if np.isfinite(time):
            sentences.append(Message("The tank drains in {hours}.", hours=Amount(time, "time", 2)))
    with located(system.source):
        figures.update(_limits(system, laterals, levels[list(cases)], sentences, wording, progress))
    dry = int(((solution.flow[-1] <= 0) & laterals.present).sum(axis=1) @ laterals.copies)
    warnings = (Message("Emitters that the water does not reach: {count}.", count=dry),) if dry else ()
    record = job_record(wording, figures, (*system.assumptions, *rows.assumptions), (*rows.warnings, *warnings))
    shown = {
        wording(label): np.where(laterals.present, solution.flow[level], np.nan)[:, 1:]
        for level, label in cases.items()
    }
    picture = draw_drip(system.name, np.arange(1, laterals.elevation.shape[1]) * system.spacing, shown, wording)
    progress(0.7)
    fields, points, crs = _emitters(system, rows, solution)
    with staged(out, inputs=system.files) as folder:
        write_csv(folder / "emitters.csv", fields, units, progress)
        with new_geopackage(folder / "emitters.gpkg", crs, indexed=True) as package:
            package.add_fields("emitters", "POINT", progress.watch(map(Point, *points)), fields, units)
        write_json(folder / "drip.json", record)
        (folder / "drip.png").write_bytes(picture)
        progress(1)
    flows = solution.flow[0][laterals.present] / wording.factor("emitter_flow")
    return Outcome(tuple(map(wording, sentences)), record, {"flow": round_levels(flows.min(), flows.max(), 6).tolist()})


def _operating_point(
    system: DripSystem, solution: DripSolution, level: int, label: Message, wording: Wording
) -> tuple[Message, dict[str, Any]]:
    present = solution.laterals.present
    flows, pressures = solution.flow[level][present], solution.pressure[level][present]
    low_quarter, statistical = uniformity.with_manufacturing(flows, system.emitter.cv or 0)
    inlet, total, variation = (
        float(solution.pressure[level, 0, 0]),
        float(solution.total_flow[level]),
        float(solution.variation()[level]),
    )
    line = Message(
        "{case}, the laterals draw {flow} at {inlet}, and emitters give {low} to {high} ({variation} variation). "
        "Uniformity is {low_quarter} by the low quarter and {statistical} statistically: {rating}.",
        case=label,
        flow=Amount(total, "emitter_flow", 0),
        inlet=Amount(inlet, "emitter_head"),
        low=Amount(flows.min(), "emitter_flow"),
        high=Amount(flows.max(), "emitter_flow"),
        variation=Amount(variation, "share", 1),
        low_quarter=Amount(low_quarter, "share", 1),
        statistical=Amount(statistical, "share", 1),
        rating=uniformity.statistical_rating(statistical),
    )
    fields = [
        Field("flow", total, "emitter_flow", 2),
        Field("inlet_pressure", inlet, "emitter_head"),
        Field("min_pressure", pressures.min(), "emitter_head"),
        Field("max_pressure", pressures.max(), "emitter_head"),
        Field("mean_emitter_flow", flows.mean(), "emitter_flow", 4),
        Field("flow_variation", variation, "share", 2),
        Field("hydraulic_low_quarter", uniformity.low_quarter_of_count(flows), "share", 2),
        Field("low_quarter", low_quarter, "share", 2),
        Field("us", statistical, "share", 2),
        Field("rating", wording(uniformity.statistical_rating(statistical))),
    ]
    return line, as_record(fields, wording.units)


def _limits(
    system: DripSystem, laterals: Laterals, levels: Any, sentences: list[Message], wording: Wording, progress: Progress
) -> dict[str, Any]:
    """The longest lateral and the lowest supply that keep within the variation, added to `sentences` too."""
    slopes = (laterals.elevation[:, -1] - laterals.elevation[:, 0]) / (laterals.emitters * system.spacing)
    slope, allowed = float(slopes.max()), Amount(system.variation, "share", 1)
    longest, capped = longest_lateral(
        system, slope, int(laterals.copies.sum()), levels, int(laterals.emitters.max()), progress
    )
    values = {"allowed": allowed, "length": Amount(longest, "length"), "slope": Amount(slope, "share", 1)}
    sentences.append(
        Message("On a slope of {slope}, laterals keep within {allowed} even at {length}, the longest tried.", **values)
        if capped
        else Message("On a slope of {slope}, laterals keep within {allowed} up to {length} long.", **values)
    )
    lowest, from_tank = lowest_supply(system, laterals, progress), isinstance(system.supply, Tank)
    if np.isnan(lowest):
        sentences.append(
            Message(
                "No supply up to {head} keeps these laterals within {allowed}.",
                head=Amount(HIGHEST_SUPPLY, "head", 0),
                allowed=allowed,
            )
        )
    elif from_tank:
        sentences.append(
            Message(
                "To keep these within {allowed}, the water must stand at {level} or higher.",
                allowed=allowed,
                level=Amount(lowest, "length", 2, True),
            )
        )
    else:
        sentences.append(
            Message(
                "To keep these within {allowed}, the inlet needs {pressure}.",
                allowed=allowed,
                pressure=Amount(lowest, "emitter_head", up=True),
            )
        )
    supply = (
        Field("lowest_tank_level", lowest, "length")
        if from_tank
        else Field("lowest_inlet_pressure", lowest, "emitter_head")
    )
    return as_record(
        [Field("allowed_variation", system.variation, "share"), Field("longest_lateral", longest, "length"), supply],
        wording.units,
    )


def _emitters(
    system: DripSystem, rows: Rows, solution: DripSolution
) -> tuple[list[Field], tuple[Any, Any], str | None]:
    """A row and a point for every emitter. With no place on the map, points are in metres from the first inlet."""
    lateral, station = np.nonzero(np.broadcast_to(solution.laterals.present, rows.east.shape))
    solved = lateral if len(solution.laterals.emitters) > 1 else np.zeros_like(lateral)
    fields = [
        Field("lateral", lateral + 1),
        Field("emitter", station),
        Field("distance", station * system.spacing, "length"),
        Field("elevation", rows.elevation[lateral, station], "length"),
    ]
    for level, prefix in ((0, ""), (-1, "empty_"))[: 1 + isinstance(system.supply, Tank)]:
        fields.append(Field(f"{prefix}pressure", solution.pressure[level, solved, station], "emitter_head"))
        fields.append(Field(f"{prefix}flow", solution.flow[level, solved, station], "emitter_flow", 5))
    points = rows.east[lateral, station], rows.north[lateral, station]
    if rows.frame is None:
        return fields, points, None
    return fields, rows.frame.placement(str(system.crs))(*points), system.crs
