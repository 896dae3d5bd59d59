"""Drip laterals' flows, uniformity and limits."""

from __future__ import annotations

from typing import Any

import numpy as np
from shapely.geometry import Point

from ..analysis.drip import Drip, DripPoint
from ..hydraulics.drip import HIGHEST_SUPPLY
from ..maps.classes import round_levels
from ..messages import Amount, Message
from ..model.drip import Tank
from ..progress import Progress
from ..storage.ledger import JobFiles
from ..storage.records import Field, as_record, write_csv, write_json
from ..storage.safekeeping import Destination
from ..water import uniformity
from .figures import credited, png
from .frames import Shapes, write_shapes
from .record import job_record
from .styles import Styles
from .wording import Wording

FILES = JobFiles("drip", ("drip.json", "drip.png", "emitters.csv", "emitters.gpkg"))


def sentences(drip: Drip, wording: Wording) -> list[Message]:
    """Each operating point, the time to drain a tank, and the limits."""
    lines = [_operating(label, point) for label, point in zip(_cases(drip), drip.points, strict=True)]
    if drip.drain is not None and np.isfinite(drip.drain):
        lines.append(Message("The tank drains in {hours}.", hours=Amount(drip.drain, "time", 2)))
    allowed = Amount(drip.system.variation, "share", 1)
    values = {"allowed": allowed, "length": Amount(drip.longest, "length"), "slope": Amount(drip.slope, "share", 1)}
    longest = (
        Message("On a slope of {slope}, laterals keep within {allowed} even at {length}, the longest tried.", **values)
        if drip.capped
        else Message("On a slope of {slope}, laterals keep within {allowed} up to {length} long.", **values)
    )
    return [*lines, longest, _lowest(drip, allowed)]


def _cases(drip: Drip) -> list[Message]:
    if isinstance(drip.system.supply, Tank):
        return [Message("With the tank full"), Message("With the tank empty")]
    return [Message("At this pressure")]


def _operating(label: Message, point: DripPoint) -> Message:
    return Message(
        "{case}, the laterals draw {flow} at {inlet}, and emitters give {low} to {high} ({variation} variation). "
        "Uniformity is {low_quarter} by the low quarter and {statistical} statistically: {rating}.",
        case=label,
        flow=Amount(point.total, "emitter_flow", 0),
        inlet=Amount(point.inlet, "emitter_head"),
        low=Amount(point.flows.min(), "emitter_flow"),
        high=Amount(point.flows.max(), "emitter_flow"),
        variation=Amount(point.variation, "share", 1),
        low_quarter=Amount(point.low_quarter, "share", 1),
        statistical=Amount(point.statistical, "share", 1),
        rating=uniformity.statistical_rating(point.statistical),
    )


def _lowest(drip: Drip, variation: Amount) -> Message:
    has_range = drip.system.emitter.works_from
    allowed = Message("{allowed} and within the emitters' range", allowed=variation) if has_range else variation
    if np.isnan(drip.lowest):
        head = Amount(HIGHEST_SUPPLY, "head", 0)
        return Message("No supply up to {head} keeps these laterals within {allowed}.", head=head, allowed=allowed)
    if isinstance(drip.system.supply, Tank):
        level = Amount(drip.lowest, "length", 2, True)
        return Message(
            "To keep these within {allowed}, the water must stand at {level} or higher.", allowed=allowed, level=level
        )
    pressure = Amount(drip.lowest, "emitter_head", up=True)
    return Message("To keep these within {allowed}, the inlet needs {pressure}.", allowed=allowed, pressure=pressure)


def record(drip: Drip, wording: Wording) -> dict[str, Any]:
    """`drip.json`."""
    system, counts, (full, *empty) = drip.system, drip.rows.emitters, (_scores(one, wording) for one in drip.points)
    figures = {"name": system.name, "laterals": len(counts), "emitters": int(counts.sum()), **full}
    bounds = [Field("allowed_variation", system.variation, "share"), Field("longest_lateral", drip.longest, "length")]
    if empty:
        figures["empty"] = empty[0]
        bounds = [Field("drain", drip.drain, "time"), *bounds, Field("lowest_tank_level", drip.lowest, "length")]
    else:
        bounds.append(Field("lowest_inlet_pressure", drip.lowest, "emitter_head"))
    figures.update(as_record(bounds, wording.units))
    return job_record(wording, figures, (*system.assumptions, *drip.rows.assumptions), drip.warnings)


def _scores(point: DripPoint, wording: Wording) -> dict[str, Any]:
    fields = [
        Field("flow", point.total, "emitter_flow", 2),
        Field("inlet_pressure", point.inlet, "emitter_head"),
        Field("min_pressure", point.pressures.min(), "emitter_head"),
        Field("max_pressure", point.pressures.max(), "emitter_head"),
        Field("mean_emitter_flow", point.flows.mean(), "emitter_flow", 4),
        Field("flow_variation", point.variation, "share", 2),
        Field("hydraulic_low_quarter", uniformity.low_quarter_of_count(point.flows), "share", 2),
        Field("low_quarter", point.low_quarter, "share", 2),
        Field("us", point.statistical, "share", 2),
        Field("rating", wording(uniformity.statistical_rating(point.statistical))),
    ]
    return as_record(fields, wording.units)


def emitter_shapes(drip: Drip) -> Shapes:
    """A row and a point for every emitter. With no place on the map, points are in metres from the first inlet."""
    system, rows, solution = drip.system, drip.rows, drip.solution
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
    crs = system.crs if rows.frame else None
    points = rows.frame.placement(str(crs))(*points) if rows.frame else points
    return Shapes("emitters", "POINT", map(Point, *points), fields, crs)


def levels(drip: Drip, wording: Wording) -> dict[str, list[float]]:
    """The limits of the colours for the emitters' flow."""
    flows = drip.points[0].flows / wording.factor("emitter_flow")
    return {"flow": round_levels(flows.min(), flows.max(), 6).tolist()}


def figure(drip: Drip, wording: Wording) -> Any:
    """`drip.png`."""
    from .figures.evaluations import plot_drip

    present, flow = drip.solution.laterals.present, drip.solution.flow
    shown = {
        wording(label): np.where(present, flow[level], np.nan)[:, 1:]
        for level, label in zip((0, -1), _cases(drip), strict=False)
    }
    picture = plot_drip(drip.system.name, np.arange(1, present.shape[1]) * drip.system.spacing, shown, wording)
    return credited(picture, drip.rows.assumptions, wording)


def write(drip: Drip, out: Destination, wording: Wording, progress: Progress) -> None:
    """The emitters as a table and as points, the record and the figure."""
    picture, emitters = png(figure(drip, wording)), emitter_shapes(drip)
    styles = Styles(wording)
    dress = styles.of_layers(emitters=styles.graduated("marker", "flow", "emitter_flow", levels(drip, wording)["flow"]))
    progress(0.4)
    with out.staged() as folder:
        write_csv(folder / "emitters.csv", emitters.fields, wording.units, progress)
        write_shapes(folder / "emitters.gpkg", [emitters], wording.units, progress, indexed=True, dress=dress)
        write_json(folder / "drip.json", record(drip, wording))
        (folder / "drip.png").write_bytes(picture)
        progress(1)
