"""The changes that may be tried without editing the machine file."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterPoint

from . import parameters as ask
from .host import say
from .inputs import Inputs


def what_if_fields() -> list[Any]:
    """The fields."""
    return [
        QgsProcessingParameterPoint("CENTRE", say("Move the pivot point to"), optional=True),
        ask.text("INLET_PRESSURE", say("Inlet pressure, like 25 m or 35 psi")),
        ask.number("TIMER", say("Timer (%)"), None, 1, 100),
        *ask.advanced(
            ask.text("REGULATOR", say("Regulator rating, like 6 psi, with the same nozzles")),
            ask.text("DIAMETER", say("Inner diameter of the pipe, like 198 mm or 3 x 198 mm; 6 x 163 mm")),
            ask.number("HAZEN_WILLIAMS_C", say("Hazen-Williams C"), None, 40, 200),
            ask.text("WATER_TABLE_DROP", say("Drop of the water table, like 5 m or 15 ft")),
        ),
    ]


def read_what_ifs(inputs: Inputs) -> dict[str, Any]:
    """The answers, as a job's arguments."""
    return {
        "centre": inputs.point("CENTRE"),
        "inlet_pressure": inputs.text("INLET_PRESSURE"),
        "timer_percent": inputs.optional_number("TIMER"),
        "regulator": inputs.text("REGULATOR"),
        "diameter": inputs.text("DIAMETER"),
        "hazen_williams_c": inputs.optional_number("HAZEN_WILLIAMS_C"),
        "water_table_drop": inputs.text("WATER_TABLE_DROP"),
    }
