"""What the core's remedies call things here: the labels of the dialog that the user has in front of them."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from .host import say

# Options, and keys of the files that forms stand for, whose fields are not simply their names in capitals.
_FIELDS = {
    "column": "COLUMNS",
    "layer": "SHEET",
    "site/": "CENTRE",
    "site/x": "CENTRE",
    "site/y": "CENTRE",
    "site/crs": "CENTRE",
    "lateral/towers": "SPANS",
    "lateral/length": "LENGTH SPANS",
    "lateral/slope_percent": "SLOPE",
    "sprinklers/rated_pressure": "REGULATOR",
    "drive/timer_percent": "TIMER",
    "supply/pressure": "INLET_PRESSURE",
    "/supply": "INLET_PRESSURE",
    "/tank": "FULL_LEVEL",
    "/flow_variation_percent": "VARIATION",
    "design/efficiency_percent": "EFFICIENCY",
    "pump/": "PUMP_CURVE",
    "pump/curve": "PUMP_CURVE",
    **dict.fromkeys(("lateral/pipes/length", "lateral/pipes/diameter"), "PIPES"),
    **{f"pump/mainline/{key}": "MAINLINE" for key in ("", "length", "diameter", "hazen_williams_c", "roughness")},
    "emitter/file": "EMITTER_FILE",
    "tank/pipe/length": "PIPE_LENGTH",
    "tank/pipe/diameter": "PIPE_DIAMETER",
}


def field_names(algorithm: Any, given: Callable[[str], bool]) -> Callable[[str, str], str | None]:
    """The names for one run. The labels are read now, since the job's thread may not touch the algorithm."""
    labels = {
        field.name(): f"“{re.split(r' [(]|,', field.description())[0]}”" for field in algorithm.parameterDefinitions()
    }
    as_layer = say("the properties of its layer, once it is loaded in QGIS")
    own = {
        "crs": as_layer,
        "terrain-crs": as_layer,
        "terrain-column": labels.get("HEIGHT_FIELD") if given("SURVEY") else None,
    }
    has_form = bool({"SPANS", "LENGTH"} & set(labels)) and not (given("SPEC") or given("TEMPLATE"))
    instead = {
        "terrain": next(filter(given, ("SURVEY", "PROFILES", "PUBLIC")), "DEM"),
        "at": "AT" if given("AT") else "CENTRE",
    }
    choices = {"comma": say("Comma"), "point": say("Point"), "public:copernicus": "Copernicus"}

    def names(name: str, value: str) -> str | None:
        if name in own or ("/" in name and not has_form):  # with no form, a key is in a file that the user chose
            return own.get(name)
        fields = {**_FIELDS, **instead}.get(name) or re.sub(
            "[-/]", "_", name if name.startswith(("end_gun/", "corner/")) else name.split("/")[-1]
        )
        label = next(filter(None, map(labels.get, fields.upper().split())), None)
        return f"{label} = {choices.get(value, value)}" if label and value else label

    return names
