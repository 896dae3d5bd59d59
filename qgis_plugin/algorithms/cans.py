"""pivotgis:cans"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputNumber

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..results import Results
from .base import Algorithm


class Cans(Algorithm):
    """The `cans` command."""

    group_id, page = "field", "field-tests#catch-cans"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Evaluate a catch-can test")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Mean depth (mm or in), CU, DU and rating of each line of cans, and the stretches more than 10 % off the mean. "
            "The table needs distance_m and depth_mm, or volume_ml with the can's diameter (like 80 mm). Of a workbook it "
            "takes every sheet that holds a test, or those named, parted by semicolons.\n\nWith a machine, "
            "terrain and azimuth, the figure also shows the predicted profile, and the log names outlets to inspect."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.table_file("FILE", say("Test readings")),
            ask.text("CAN_DIAMETER", say("Diameter of a can")),
            ask.text("EVAPORATION", say("Evaporation from a control can, like 0.3 mm or 2 mL")),
            ask.text("LINE", say("Only this line")),
            ask.number("SKIP_INNER", say("Inner share of the radius to leave out (%)"), 0, 0, 80),
            *ask.table_options(),
            ask.toml_file("MACHINE", say("Machine file"), optional=True),
            ask.number("AZIMUTH", say("Azimuth (clockwise from true north)"), None, 0, 360),
            *ask.terrain(optional=True),
            ask.folder_output(),
            QgsProcessingOutputFile("FIGURE", say("Figure")),
            QgsProcessingOutputNumber("CU_PCT", say("CU (%)")),
            QgsProcessingOutputNumber("DU_PCT", say("DU (%)")),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job."""
        from pivot_gis import evaluate_cans

        record = results.run(
            evaluate_cans,
            inputs.file("FILE"),
            can_diameter=inputs.text("CAN_DIAMETER") or None,
            line=inputs.text("LINE") or None,
            skip_inner=inputs.number("SKIP_INNER"),
            evaporation=inputs.text("EVAPORATION") or None,
            sheets=[name.strip() for name in inputs.text("SHEET").split(";")],
            options=replace(inputs.table_options(), sheet=None),
            machine=inputs.optional_file("MACHINE"),
            terrain=inputs.optional_terrain(),
            azimuth=inputs.optional_number("AZIMUTH"),
        ).record
        results.values.update(CU_PCT=record["cu_pct"], DU_PCT=record["du_pct"])
        results.files(FIGURE="cans.png")
