"""The [corner] table of a machine file, with the field's boundary and the arm's flows by angle."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from shapely.geometry import Point, Polygon

from ..arrays import Array
from ..errors import InputError, PathLike, located, scoped
from ..hydraulics.arm import sequencing_notes, with_arm
from ..maps.arm_path import guided
from ..maps.outline import polygons_of, rings_in_metres
from ..messages import Amount, Message, exact
from ..model.corner import MOST_FOLDED, ArmFlows, Corner
from ..model.machine import Machine
from ..model.outlets import Sprinklers
from ..naming import without_options
from ..storage.settings import TABLE_KEYS, Section
from ..storage.tables.columns import Column
from ..storage.tables.reader import read_table
from ..storage.vectors import Features, read_features
from ..terrain.frame import LocalFrame
from .columns import FLOW
from .lateral import ROUNDING, parse_bores
from .sprinklers import parse_sprinklers

_KEYS = (
    *("span", "overhang", "boundary", "layer", "crs", "position", "rotation", "fold_limit", "diameter"),
    *("chart", *TABLE_KEYS, "flow_by_angle", "slowed_to_percent"),
)
_ROTATIONS = ("clockwise", "counterclockwise", "anticlockwise")
_HINGE = 0.01  # m from the last tower to the first place on the arm
_ANGLE = Column("angle", "armangle cornerangle angulo angulodobraco", "angle", "deg")


def with_corner(file: Section, machine: Machine) -> Machine:
    """The machine with the arm that its file describes, if it describes one."""
    if "corner" not in file:
        return machine
    section = file.section("corner", _KEYS)
    boundary, doubts = _boundary(section, machine)
    corner, lateral = _corner(section, machine, boundary), machine.lateral
    # A dealer's chart may list the whole pipe, arm and all. An outlet at the tower may be rounded to just beyond it.
    is_whole, distance = abs(lateral.length - corner.hinge - corner.length) <= ROUNDING, machine.sprinklers.distance
    lists_arm = is_whole and machine.sprinklers.open[distance > corner.hinge + ROUNDING].any()
    is_fixed = distance <= corner.hinge + (_HINGE / 2 if lists_arm else ROUNDING)
    sprinklers = replace(machine.sprinklers, distance=np.where(is_fixed, distance.clip(0, corner.hinge), distance))
    outer, warnings = sprinklers.part(~is_fixed), [*machine.warnings, *doubts]
    if sprinklers.open[is_fixed].sum() < 2:
        raise section.error("", "the fixed spans have no sprinklers", "List them in the chart under [sprinklers]")
    chart = replace(outer, distance=_on_arm(outer.distance, corner)) if lists_arm else None
    if "chart" in section:
        if chart:
            raise section.error("chart", "the chart under [sprinklers] already covers the arm", "Remove this key")
        chart = _own_chart(file, section, machine, corner, warnings)
    if not is_whole and lateral.length > corner.hinge + ROUNDING:
        warnings.append(
            Message(
                "The corner arm is hinged at the last tower, so the lateral's overhang of {length} was left out, "
                "with its {count} nozzles.",
                length=Amount(lateral.length - corner.hinge, "length"),
                count=int(outer.open.sum()),
            )
        )
    if chart and corner.flows and corner.flows.flow.max() > 1.05 * chart.flow.sum():
        cause = Message(
            "the table gives up to {most}, and all the arm's nozzles together {flow}",
            most=Amount(corner.flows.flow.max(), "flow"),
            flow=Amount(chart.flow.sum(), "flow"),
        )
        raise section.error("flow_by_angle", cause, "Give the flow of the arm's sprinklers alone, without spans or gun")
    bores = _bores(section, machine, is_whole)
    machine = with_arm(replace(machine, sprinklers=sprinklers, warnings=tuple(warnings)), corner, chart, bores)
    section.assumptions += sequencing_notes(machine)
    return machine


def _corner(section: Section, machine: Machine, boundary: tuple[Array, ...]) -> Corner:
    corner = Corner(
        machine.lateral.towers[-1],
        section.quantity("span", "length", "10 m", "120 m"),
        section.quantity("overhang", "length", "0 m", "60 m"),
        boundary,
        leading=section.choice("position", ("trailing", "leading"), "trailing") == "leading",
        clockwise=section.choice("rotation", _ROTATIONS, "clockwise") == "clockwise",
        fold=section.quantity("fold_limit", "angle", "30 deg", "150 deg", f"{MOST_FOLDED:g} deg"),
        slowed=section.number("slowed_to_percent", 20, 100, 100) / 100,
        flows=_flows(section) if "flow_by_angle" in section else None,
    )
    if corner.length > corner.hinge:
        raise section.error("span", "the arm is longer than the fixed spans", "Check the lengths and their units")
    if "position" not in section:
        section.assumptions.append(Message("The corner arm was taken to trail the spans."))
    if "rotation" not in section:
        section.assumptions.append(Message("The machine was taken to turn clockwise."))
    with section.at("boundary"):
        return guided(corner, machine.site.arc)


def _boundary(section: Section, machine: Machine) -> tuple[tuple[Array, ...], list[str]]:
    """Of a layer's polygons, the smallest round the pivot point or along whose edge it stands; and any doubt of it."""
    layer, frame = section.get("boundary"), LocalFrame.at(machine.site)
    if not isinstance(layer, Features):
        path, name, crs = section.file("boundary"), section.text("layer", ""), section.text("crs", "")
        with section.reading_table():
            layer = read_features(path, name or None, crs or None, "--corner/crs")
    section.assumptions += layer.assumptions
    with located(layer.path):
        parts = [part for shape in layer.geometries if shape is not None for part in polygons_of(shape)]
        fields = [rings_in_metres(part, layer.crs, frame) for part in parts]
        if not fields:
            raise InputError("the layer has no polygon", "Draw the field's boundary as a polygon or a closed line")
        hinge = machine.lateral.towers[-1]
        outlines = [Polygon(rings[0]) for rings in fields]
        gaps = np.array([outline.distance(Point(0, 0)) for outline in outlines])
        if gaps.min() > 0.05 * hinge:
            raise InputError(
                Message(
                    "the pivot point lies {distance} outside the boundary", distance=Amount(gaps.min(), "distance")
                ),
                "Check the pivot point, and that the file is this field's and has the right CRS",
            )
    arc = machine.site.arc
    angle = np.radians(arc.start + arc.width / 2 if arc else 0)
    tower = Point(0.9 * hinge * np.sin(angle), 0.9 * hinge * np.cos(angle))
    near = np.flatnonzero(gaps <= 0.05 * hinge).tolist()
    # The circle that the spans water is often drawn in the same layer as the field.
    ranks = {one: (outlines[one].distance(tower), outlines[one].area < 3.3 * hinge**2 * (not arc)) for one in near}
    chosen = min(near, key=lambda one: (*ranks[one], outlines[one].area))
    if len(fields) > 1:
        section.assumptions.append(
            Message(
                "Of the boundary file's {count} polygons, the one of {area} round the pivot point was used.",
                count=len(fields),
                area=Amount(outlines[chosen].area, "area"),
            )
        )
    field = Polygon(fields[chosen][0], fields[chosen][1:])
    if any(
        gap > 0.05 * hinge and field.contains(one.representative_point())
        for gap, one in zip(gaps, outlines, strict=True)
    ):
        doubt = Message(
            "Other polygons lie inside the field. The arm keeps out of them only if they are cut out as holes."
        )
        return fields[chosen], [doubt]
    return fields[chosen], []


def _on_arm(distance: Array, corner: Corner) -> Array:
    return np.asarray(distance.clip(corner.hinge + _HINGE, corner.hinge + corner.length))


def _own_chart(file: Section, section: Section, machine: Machine, corner: Corner, warnings: list[str]) -> Sprinklers:
    """Its distances run from the hinge, or from the pivot point."""
    whole = machine.lateral.carried_by(machine.lateral.towers, corner.hinge + corner.length)
    chart, doubts = parse_sprinklers(file, whole, section)
    warnings += doubts
    if chart.distance[-1] <= corner.length + ROUNDING:
        return replace(chart, distance=_on_arm(corner.hinge + chart.distance, corner))
    if chart.distance[0] < corner.hinge - ROUNDING:
        cause = Message(
            "the chart runs from {first} to {last}, and the arm is {length} long",
            first=exact(chart.distance[0], "length"),
            last=exact(chart.distance[-1], "length"),
            length=exact(corner.length, "length"),
        )
        raise section.error("chart", cause, "List the arm's outlets alone, measured from the hinge or the pivot point")
    return replace(chart, distance=_on_arm(chart.distance, corner))


def _bores(section: Section, machine: Machine, is_whole: bool) -> tuple[float, float] | None:
    if "diameter" in section:
        bores = parse_bores(section)
        if len(bores) not in (1, 2):
            raise section.error(
                "diameter", "this is not one or two bores", "Give one, or one for the span and one for the overhang"
            )
        return bores[0], bores[-1]
    if is_whole:
        return None
    bore = machine.lateral.carried_by(machine.lateral.towers, machine.lateral.towers[-1]).runs[-1].diameter
    section.assumptions.append(
        Message("The corner arm's bore was taken as the last span's, {bore}.", bore=Amount(bore, "diameter"))
    )
    return bore, bore


def _flows(section: Section) -> ArmFlows:
    flows, notes = read_arm_flows(section.file("flow_by_angle"))
    section.assumptions += notes
    return flows


@scoped(without_options)
def read_arm_flows(path: PathLike) -> tuple[ArmFlows, list[str]]:
    """Rows of angle and flow. Where the flow rises with the angle, that is the one between arm and spans."""
    table = read_table(path, (_ANGLE, FLOW), [("angle", "flow")])
    angle, flow = table.quantity("angle"), table.quantity("flow")
    table.refuse((angle < 0) | (angle > 180), "angle", "{cell} is no arm's angle", "Give 0 to 180 degrees")
    table.refuse((flow < 0) | (flow > 0.3), "flow", "{cell} is no arm's flow", "Check it and its unit")
    if len(angle) < 2 or len(np.unique(angle)) < len(angle) or not flow.any():
        raise InputError("this is no table of flow by angle", "Give two or more rows, one for each angle", path)
    if flow[angle.argmax()] > flow[angle.argmin()]:
        if angle.max() <= MOST_FOLDED:
            raise InputError("the flow rises as the arm folds", "Give the angle from straight, which is 0°", path)
        angle = 180 - angle
        table.note(Message("{file}: the flow rises with the angle, so 180° was taken as straight.", file=table.name))
    order = np.argsort(angle)
    return ArmFlows(angle[order], flow[order]), table.assumptions
