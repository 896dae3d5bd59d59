"""pivotgis:energy"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputNumber

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..results import Results
from .base import Algorithm


def _fuels() -> dict[str, str]:
    """A model stores a choice by its position, so new ones go last."""
    return {
        "electricity": say("electricity"),
        "diesel": say("diesel"),
        "petrol": say("petrol"),
        "propane": say("propane"),
        "natural_gas": say("natural gas"),
    }


class Energy(Algorithm):
    """The `energy` command."""

    group_id, page = "machines", "energy"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Pump and energy")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "For a machine file with a [pump]: the head delivered and required (m or psi), power (kW), energy (kWh) and NPSH "
            "round the turn, and what a variable-speed drive would save after its losses.\n\nPrices are in any one currency. "
            "A log with flow_m3h, head_m and power_kw gives the same indicators as measured."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.machine(),
            *ask.terrain(),
            ask.number("TARIFF", say("Price of a kWh"), None, 0, 1e6, decimals=4),
            ask.choice("FUEL", say("Source of energy"), [say("As in the machine file"), *_fuels().values()]),
            ask.text("FUEL_PRICE", say("Price of an engine's fuel, like 1.10/L or 3.50/gal")),
            ask.number("DRIVE_PRICE", say("Price of a variable-speed drive"), None, 0, 1e9),
            ask.number("HOURS_PER_YEAR", say("Hours of pumping a year"), 2000, 1, 8784),
            ask.table_file("LOG", say("Log of flow, head and power"), optional=True),
            *ask.advanced(ask.step()),
            *ask.table_options(),
            ask.folder_output(),
            QgsProcessingOutputFile("TABLE", say("Table")),
            QgsProcessingOutputFile("FIGURE", say("Figure")),
            QgsProcessingOutputNumber("KWH_PER_TURN", "kWh"),
            QgsProcessingOutputNumber("NEBRASKA_RATING_PCT", say("Share of the Nebraska criteria (%)")),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job."""
        from pivot_gis import energy_audit

        outcome = results.run(
            energy_audit,
            inputs.file("MACHINE"),
            inputs.terrain(),
            step=inputs.number("STEP"),
            tariff=inputs.optional_number("TARIFF"),
            fuel=[None, *_fuels()][inputs.choice("FUEL")],
            fuel_price=inputs.text("FUEL_PRICE"),
            drive_price=inputs.optional_number("DRIVE_PRICE"),
            hours_per_year=inputs.number("HOURS_PER_YEAR"),
            log=inputs.optional_file("LOG"),
            options=inputs.table_options(),
        )
        results.values["KWH_PER_TURN"] = outcome.record["kwh_per_turn"]
        results.values["NEBRASKA_RATING_PCT"] = outcome.record["nebraska_rating_pct"]
        results.files(TABLE="energy.csv", FIGURE="energy.png")
