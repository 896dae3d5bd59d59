"""A machine for each row of an inventory, with everything that had to be assumed."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..hydraulics.design import design_machine, even_towers, renozzled
from ..maps.arm_path import moved_to
from ..maps.outline import Circle, fit_outline, main_polygon
from ..maps.squarish import Squarish, squarish
from ..messages import Amount, Message
from ..model.inventory import Entry
from ..model.machine import Machine, Site
from ..model.outlets import Regulator
from ..model.pipe import HazenWilliams
from ..model.specification import Specification
from ..model.supply import InletPressure, LevelPressure
from ..model.sweep import Arc, Sweep
from ..terrain.frame import LocalFrame, to_east_north
from .likely_corner import design_corner, last_tower, no_corner_fits

DEFAULTS = Specification("", Site(0, 0, ""), 0)
_SAME_PLACE = 0.15  # of the length, between a machine file's centre and the inventory's
_LONGEST_SPAN = 120.0  # m


@dataclass(frozen=True)
class Footprint:
    """Where a row's pivot stands and how far it reaches, as far as the row says.

    `square` is its outline, if that looks like a corner machine's; `edge` has the east and north of an arm's tip.
    """

    site: Site | None
    radius: float | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    square: Squarish | None = None
    edge: tuple[Array, Array] | None = None

    @classmethod
    def of(cls, machine: Machine, warnings: tuple[str, ...]) -> Footprint:
        """That of the machine that is mapped."""
        corner, length, edge = machine.corner, machine.lateral.length, None
        if corner:
            sweep = Sweep.over(machine.site.arc, 1)
            radius = corner.edge(sweep, length)
            east, north = (
                np.pad(part[:, 0], (0, int(not sweep.full))) for part in to_east_north(sweep.bearing, radius[:, None])
            )
            edge = east, north
        return cls(machine.site, length, (), warnings, edge=edge)


def locate(entry: Entry, crs: str) -> Footprint:
    """The centre, radius and arc from a row's geometry and columns. Columns come first, unless the outline belies them."""
    if isinstance(entry.fault, Message):
        raise InputError(**entry.fault.values)
    if entry.fault:
        raise InputError(*entry.fault.rstrip(".").rsplit(". ", 1))
    shape, radius, arc, notes = entry.geometry, entry.radius, entry.arc, []
    warnings = list(entry.warnings)
    if shape is None:
        return Footprint(None, radius, ())
    if shape.geom_type == "Point" or (shape.geom_type == "MultiPoint" and len(shape.geoms) == 1):
        x, y = shape.centroid.x, shape.centroid.y
    elif square := squarish(shape, crs):
        return _in_square(entry, crs, square, warnings)
    else:
        try:
            circle = fit_outline(shape, crs)
        except InputError as error:
            if squarish(main_polygon(shape).convex_hull, crs):  # a notch or a wedge may hide its shape
                raise no_corner_fits(error) from None
            raise
        x, y, radius, arc = circle.x, circle.y, _radius(entry, circle, warnings), _arc(entry, circle, warnings)
        if circle.outside:
            warnings.append(
                Message(
                    "{area} of the outline lies beyond the fitted circle, and was not mapped. It may be another pivot.",
                    area=Amount(circle.outside, "area"),
                )
            )
        notes.append(
            Message("The circle was drawn through the outline's {count} corners.", count=circle.corners)
            if circle.corners
            else Message(
                "Centre and shape were fitted to the outline, which they match to {match}.",
                match=Amount(circle.match, "share"),
            )
        )
    if entry.swept and arc is None:
        notes.append(
            Message(
                "It sweeps {angle} from an unknown start, so the whole circle was mapped.",
                angle=Amount(entry.swept, "angle"),
            )
        )
    return Footprint(Site(x, y, crs, arc), radius, tuple(notes), tuple(warnings))


def _in_square(entry: Entry, crs: str, square: Squarish, warnings: list[str]) -> Footprint:
    """The row's radius is that of the last tower, if it can be."""
    radius = last_tower(square)
    if entry.radius and 0.8 * radius <= entry.radius <= square.nearest:
        radius = entry.radius
    elif entry.radius and not radius <= entry.radius <= 1.05 * square.farthest:
        warnings.append(_other_radius(entry.radius, square.nearest, radius))
    return Footprint(Site(square.x, square.y, crs, entry.arc), radius, (), tuple(warnings), square)


def _other_radius(given: float, drawn: float, used: float) -> Message:
    return Message(
        "The row's radius or length is {given} and its outline's radius {drawn}; {used} was used.",
        given=Amount(given, "distance"),
        drawn=Amount(drawn, "distance"),
        used=Amount(used, "distance"),
    )


def _radius(entry: Entry, circle: Circle, warnings: list[str]) -> float:
    """The row's radius, if it suits the outline: a gun or a corner arm may water somewhat beyond the pipe."""
    if not entry.radius or 0.72 <= entry.radius / circle.radius <= 1 + _SAME_PLACE:
        return entry.radius or round(circle.radius, 2)
    used = (
        entry.radius
        if "radius" in entry.named and 10 <= entry.radius <= limits.LATERAL_LENGTH
        else round(circle.radius, 2)
    )
    warnings.append(_other_radius(entry.radius, circle.radius, used))
    return used


def _arc(entry: Entry, circle: Circle, warnings: list[str]) -> Arc | None:
    """The row's arc, if it suits the outline or its header leaves no doubt: a part circle is often drawn whole."""
    if entry.arc is None:
        return circle.arc
    drawn, bearings = circle.arc or Arc(0, 360), np.arange(360)
    if (entry.arc.holds(bearings) != drawn.holds(bearings)).sum() <= 30:
        return entry.arc
    used = entry.arc if "arc" in entry.named else circle.arc
    given_text, drawn_text, used_text = (
        "0°–360°" if arc.width == 360 else f"{arc.start:.0f}°–{arc.end:.0f}°"
        for arc in (entry.arc, drawn, used or drawn)
    )
    warnings.append(
        Message(
            "The row's arc is {given} and its outline's {drawn}; {used} was used.",
            given=given_text,
            drawn=drawn_text,
            used=used_text,
        )
    )
    return used


def machine_of(entry: Entry, footprint: Footprint, template: Specification | None, own: Machine | None) -> Machine:
    """The row's `own` machine, or a design from its columns and the template or the defaults."""
    machine, notes = _fitted(own, entry, footprint) if own else _designed(entry, footprint, template)
    if entry.inlet_pressure:
        machine = replace(machine, supply=InletPressure((entry.inlet_pressure,)))
    return replace(machine, name=entry.id, assumptions=(*footprint.notes, *machine.assumptions, *notes))


def _regulated(specification: Specification, entry: Entry) -> Specification:
    if entry.regulator is None:
        return specification
    return specification.with_regulation(entry.regulator, specification.regulator or Regulator())


def _fitted(machine: Machine, entry: Entry, footprint: Footprint) -> tuple[Machine, list[str]]:
    notes = list[str]()
    listed_arc = footprint.site.arc if footprint.site else entry.arc
    site = replace(
        machine.site, arc=listed_arc if entry.arc == listed_arc is not None else machine.site.arc or listed_arc
    )
    if footprint.site:
        listed = LocalFrame.at(footprint.site)
        apart = float(
            np.hypot(*LocalFrame.at(site).from_lonlat(np.array([listed.longitude]), np.array([listed.latitude])))[0]
        )
        if apart > _SAME_PLACE * machine.lateral.length:
            site = replace(footprint.site, arc=footprint.site.arc or site.arc)
            notes.append(
                Message(
                    "The machine file's centre is {distance} away, so the inventory's was used.",
                    distance=Amount(apart, "distance"),
                )
            )
    machine = moved_to(machine, site)
    if footprint.square and not machine.corner:
        doubt = Message("The outline looks like a corner machine's, and the machine file has no [corner].")
        machine = replace(machine, warnings=(*machine.warnings, doubt))
    lengths = machine.fixed_length, machine.lateral.length
    if footprint.radius and min(abs(footprint.radius / length - 1) for length in lengths) > _SAME_PLACE:
        notes.append(
            Message(
                "The machine file's length was used, not the inventory's {radius}.",
                radius=Amount(footprint.radius, "distance"),
            )
        )
    if entry.flow or entry.regulator:
        share = entry.flow / machine.peak_flow if entry.flow else 1
        machine = renozzled(machine, lambda own: _regulated(replace(own, flow=share * (own.flow or 0)), entry))
        notes.append(Message("The nozzles were chosen anew for the row's flow or regulator."))
    return machine, notes


def _designed(entry: Entry, footprint: Footprint, template: Specification | None) -> tuple[Machine, list[str]]:
    if footprint.site is None or footprint.radius is None:
        raise InputError(
            "the row has no radius" if footprint.site else "the row has no position",
            "Fill it in, or name a machine file",
        )
    length = footprint.radius
    if entry.towers and not 5 <= length / entry.towers <= _LONGEST_SPAN:
        raise InputError(
            Message(
                "{towers} towers cannot carry {length} of pipe", towers=entry.towers, length=Amount(length, "distance")
            ),
            "Check the towers, and the radius and its unit",
        )
    towers = even_towers(length, round(entry.towers)) if entry.towers else None
    spec = _regulated(
        replace(template or DEFAULTS, site=footprint.site, length=length, towers=towers, flow=entry.flow), entry
    )
    if footprint.square:
        machine, level, notes = design_corner(spec, footprint.square)
    else:
        design = design_machine(spec)
        machine, level, notes = design.machine, design.level_head, []
    machine = replace(machine, supply=LevelPressure((level,)))
    lateral, sprinklers = machine.lateral, machine.sprinklers
    rating = Amount(sprinklers.rated_head, "head")
    guesses = [
        not entry.flow and Message("a flow of {flow}", flow=Amount(machine.peak_flow, "flow")),
        Message("equal spans") if entry.towers else Message("{count} equal spans", count=len(machine.fixed_towers)),
        Message("a first pipe of {diameter}", diameter=Amount(lateral.diameters[0], "diameter")),
        isinstance(lateral.friction, HazenWilliams) and Message("C = {c}", c=float(lateral.friction.c)),
        Message("{count} {catalog} outlets", count=len(sprinklers.flow), catalog=spec.sizes.title),
        not entry.regulator
        and (Message("regulators of {rating}", rating=rating) if spec.regulator else Message("no regulators")),
        Message("no end gun"),
        Message("a speed of {speed}", speed=Amount(machine.drive.speed * machine.drive.timer, "speed")),
        not entry.inlet_pressure
        and Message("{pressure} at the pivot, as level ground would need", pressure=Amount(level, "head")),
    ]
    assumed = [
        *("lateral.towers", "lateral.diameter", "lateral.hazen_williams_c", "lateral.outlet_height", "drive.speed"),
        *("sprinklers.chart", "sprinklers.catalog", "sprinklers.wetted_radius"),
        *("sprinklers.regulator_margin", "drive.timer_percent"),
        *(["chart.flow"] * (not entry.flow)),
        *(["sprinklers.regulator"] * (not entry.regulator)),
    ]
    return replace(machine, assumed=tuple(assumed)), [
        *notes,
        guesses_note([one for one in guesses if one], template is not None),
    ]


def guesses_note(guesses: list[Message], from_template: bool) -> Message:
    """The assumption that lists what a design filled in."""
    if from_template:
        return Message("Not measured, but designed from the template: {guesses}.", guesses=guesses)
    return Message("Not measured, but designed from defaults: {guesses}.", guesses=guesses)
