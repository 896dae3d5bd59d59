"""The questions about a machine that describing it and designing it share."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterPoint

from . import parameters as ask
from .host import say
from .inputs import Inputs

_CATALOGS = ("senninger", "nelson", "fabrimar")


def pivot_form(optional: bool = False) -> list[Any]:
    """The fields. With `optional`, the centre and spans may be left out in favour of a file."""
    return [
        QgsProcessingParameterPoint("CENTRE", say("Pivot point"), optional=optional),
        ask.text("SPANS", say("Spans, like 4 x 55 m; 3 x 48 m"), optional=optional),
        ask.text("OVERHANG", say("Overhang"), "0 m", optional=True),
        ask.choice("CATALOG", say("Nozzle catalogue"), [name.title() for name in _CATALOGS]),
        ask.text("REGULATOR", say("Regulator rating"), "10 psi"),
        ask.text("WETTED_RADIUS", say("Wetted radius of a sprinkler"), "6 m"),
        ask.text("OUTLET_HEIGHT", say("Height of the outlets"), "2.5 m"),
        ask.text("SPEED", say("Speed of the last tower at 100 %"), "250 m/h"),
        *ask.advanced(
            ask.number("HAZEN_WILLIAMS_C", say("Hazen-Williams C"), 130, 40, 200),
            ask.switch("NO_REGULATORS", say("No regulators: the rating is the sprinklers' own pressure")),
            ask.text("ARC", say("Part circle, like 300-120 (degrees, clockwise)")),
            ask.text("END_GUN_THROW", say("End gun: throw")),
            ask.text("END_GUN_PRESSURE", say("End gun: pressure at its nozzle")),
            ask.text("END_GUN_BOOSTER", say("End gun: pressure added by the booster")),
            ask.text("END_GUN_ARCS", say("End gun: on at, like 30-60; 120-150 (degrees)")),
        ),
    ]


def read_pivot_form(inputs: Inputs) -> dict[str, Any]:
    """The answers, under the machine file's keys."""
    from pivot_gis import InputError, expand_list, lateral_from_spans

    centre = inputs.point("CENTRE")
    if centre is None:
        raise InputError("the pivot point is missing", "Click it on the map")
    values: dict[str, Any] = {
        "name": inputs.text("NAME"),
        "site": dict(zip(("x", "y", "crs"), centre, strict=True)),
        "lateral": {
            **lateral_from_spans(inputs.text("SPANS"), inputs.text("OVERHANG")),
            "hazen_williams_c": inputs.number("HAZEN_WILLIAMS_C"),
            "outlet_height": inputs.text("OUTLET_HEIGHT"),
        },
        "sprinklers": {
            "catalog": _CATALOGS[inputs.choice("CATALOG")],
            "rated_pressure" if inputs.switch("NO_REGULATORS") else "regulator": inputs.text("REGULATOR"),
            "wetted_radius": inputs.text("WETTED_RADIUS"),
        },
        "drive": {"speed": inputs.text("SPEED")},
    }
    if inputs.text("DIAMETER"):
        values["lateral"]["diameter"] = expand_list(inputs.text("DIAMETER"))
    if inputs.text("ARC"):
        values["site"]["arc"] = [end for arc in _arcs(inputs, "ARC") for end in arc]
    keys = ("flow", "throw", "pressure", "booster", "arcs")
    if gun := {key: answer for key in keys if (answer := inputs.text(f"END_GUN_{key.upper()}"))}:
        values["end_gun"] = {**gun, "arcs": _arcs(inputs, "END_GUN_ARCS")}
    return values


def _arcs(inputs: Inputs, name: str) -> list[list[str]]:
    from pivot_gis import InputError, Message, arcs_from_text

    arcs = arcs_from_text(inputs.text(name))
    if any(len(arc) != 2 for arc in arcs) or (name == "ARC" and len(arcs) > 1):
        cause = Message("'{cell}' is not an arc", cell=inputs.text(name))
        raise InputError(cause, "Write it like 300-120", place=inputs.wording.names(name.lower(), ""))
    return arcs
