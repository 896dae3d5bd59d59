"""The questions about a machine that describing it and designing it share."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterPoint

from . import parameters as ask
from .host import say
from .inputs import Inputs

# A model stores a choice by its position, so new ones go last.
CATALOGS = {
    "senninger": "Senninger (Silva 2011)",
    "nelson": "Nelson (Silva 2011)",
    "fabrimar": "Fabrimar (Silva 2011)",
    "senninger-up3": "Senninger UP3",
    "komet-kpt": "Komet KPT",
}
_PREFILLED = (
    "OVERHANG",
    "CATALOG",
    "REGULATOR",
    "WETTED_RADIUS",
    "OUTLET_HEIGHT",
    "SPEED",
    "HAZEN_WILLIAMS_C",
    "DIAMETER",
)


def catalog_file() -> Any:
    """The user's own catalogue."""
    return ask.table_file("CATALOG_FILE", say("Your own nozzle table, in place of the catalogue"), optional=True)


def pivot_form(optional: bool = False) -> list[Any]:
    """The fields. With `optional`, the centre and spans may be left out in favour of a file."""
    return [
        QgsProcessingParameterPoint("CENTRE", say("Pivot point"), optional=optional),
        ask.text("SPANS", say("Spans, like 4 x 55 m; 3 x 48 m"), optional=optional),
        ask.text("OVERHANG", say("Overhang"), "0 m", optional=True),
        ask.choice("CATALOG", say("Nozzle catalogue"), list(CATALOGS.values())),
        ask.text("REGULATOR", say("Regulator rating"), "10 psi"),
        ask.text("WETTED_RADIUS", say("Wetted radius of a sprinkler"), "6 m"),
        ask.text("OUTLET_HEIGHT", say("Height of the outlets"), "2.5 m"),
        ask.text("SPEED", say("Speed of the last tower at 100 %"), "250 m/h"),
        *ask.advanced(
            ask.number("HAZEN_WILLIAMS_C", say("Hazen-Williams C"), 130, 40, 200),
            ask.switch("NO_REGULATORS", say("No regulators: the rating is the sprinklers' own pressure")),
            catalog_file(),
            ask.text("REGULATOR_FLOW_RANGE", say("Regulators' flow range, like 0.5 gpm; 15 gpm")),
            ask.text(
                "PIPES", say("Pipes by length, in place of the diameter, like 247 m x 213.6 mm; 190 m x 163 mm C 150")
            ),
            ask.text("PIPE_HEIGHT", say("Height of the pipe")),
            ask.text("ARC", say("Part circle, like 300-120 (degrees, clockwise)")),
            ask.text("END_GUN_THROW", say("End gun: throw")),
            ask.text("END_GUN_PRESSURE", say("End gun: pressure at its nozzle")),
            ask.text("END_GUN_BOOSTER", say("End gun: pressure added by the booster")),
            ask.table_file("END_GUN_CURVE", say("End gun: the booster's curve, in place of that"), optional=True),
            ask.table_file("END_GUN_TABLE", say("End gun: its own table of pressure, flow and throw"), optional=True),
            ask.number("END_GUN_COUNTED_PERCENT", say("End gun: share of the throw that is field (%)"), None, 10, 100),
            ask.number("END_GUN_THROW_EXPONENT", say("End gun: exponent of throw with pressure, like 0.3"), None, 0, 1),
            ask.text("END_GUN_ARCS", say("End gun: on at, like 30-60; 120-150 (degrees)")),
        ),
    ]


def read_pivot_form(inputs: Inputs, *prefilled: str) -> dict[str, Any]:
    """The answers, under the machine file's keys. Its own and these `prefilled` fields are assumed where left alone."""
    from pivot_gis import InputError, expand_list, lateral_from_spans, pipes_from_text

    centre = inputs.point("CENTRE")
    if centre is None:
        raise InputError("the pivot point is missing", "Click it on the map")
    values: dict[str, Any] = {
        "name": inputs.text("NAME"),
        "assumptions": _left_alone(inputs, [*_PREFILLED, *prefilled]),
        "site": dict(zip(("x", "y", "crs"), centre, strict=True)),
        "lateral": {
            **lateral_from_spans(inputs.text("SPANS"), inputs.text("OVERHANG")),
            "hazen_williams_c": inputs.number("HAZEN_WILLIAMS_C"),
            "outlet_height": inputs.text("OUTLET_HEIGHT"),
            "pipe_height": inputs.text("PIPE_HEIGHT") or None,
        },
        "sprinklers": {
            "catalog": inputs.file_key("CATALOG_FILE") or list(CATALOGS)[inputs.choice("CATALOG")],
            "regulator_flow_range": expand_list(inputs.text("REGULATOR_FLOW_RANGE")) or None,
            "rated_pressure" if inputs.switch("NO_REGULATORS") else "regulator": inputs.text("REGULATOR"),
            "wetted_radius": inputs.text("WETTED_RADIUS"),
        },
        "drive": {"speed": inputs.text("SPEED")},
    }
    if inputs.text("PIPES"):
        values["lateral"]["pipes"] = pipes_from_text(inputs.text("PIPES"))
    elif inputs.text("DIAMETER"):
        values["lateral"]["diameter"] = expand_list(inputs.text("DIAMETER"))
    if inputs.text("ARC"):
        values["site"]["arc"] = [end for arc in _arcs(inputs, "ARC") for end in arc]
    inputs.one_of("END_GUN_BOOSTER", "END_GUN_CURVE", optional=True)
    gun: dict[str, Any] = {
        key: inputs.text(f"END_GUN_{key.upper()}") or None for key in ("flow", "throw", "pressure", "booster", "arcs")
    }
    gun.update({key: inputs.optional_number(f"END_GUN_{key.upper()}") for key in ("counted_percent", "throw_exponent")})
    gun.update(table=inputs.file_key("END_GUN_TABLE"), booster=gun["booster"] or inputs.file_key("END_GUN_CURVE"))
    if any(gun.values()):
        values["end_gun"] = {**gun, "arcs": _arcs(inputs, "END_GUN_ARCS")}
    return values


def _left_alone(inputs: Inputs, names: list[str]) -> list[str]:
    """The assumption that lists the fields which still hold what the form put there, and are used."""
    replaced, entries = {"CATALOG": "CATALOG_FILE", "DIAMETER": "PIPES"}, []
    for name in names:
        field, value = inputs.algorithm.parameterDefinition(name), inputs.text(name)
        if field.type() == "enum":
            is_default, value = inputs.choice(name) == field.defaultValue(), field.options()[inputs.choice(name)]
        elif field.type() == "number":
            is_default, value = inputs.number(name) == field.defaultValue(), f"{inputs.number(name):g}"
        else:
            is_default = value == field.defaultValue()
        if is_default and not inputs.given(replaced.get(name, "")):
            entries.append(inputs.wording.names(name.lower(), value))
    return [say("Left as the form had them: {fields}.", fields="; ".join(map(str, entries)))] if entries else []


def _arcs(inputs: Inputs, name: str) -> list[list[str]]:
    from pivot_gis import InputError, Message, arcs_from_text

    arcs = arcs_from_text(inputs.text(name))
    if any(len(arc) != 2 for arc in arcs) or (name == "ARC" and len(arcs) > 1):
        cause = Message("'{cell}' is not an arc", cell=inputs.text(name))
        raise InputError(cause, "Write it like 300-120", place=inputs.wording.names(name.lower(), ""))
    return arcs
