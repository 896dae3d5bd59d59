"""pivotgis:design"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..pivot_form import pivot_form, read_pivot_form
from ..results import Results
from .base import Algorithm


class Design(Algorithm):
    """The `design` command, from a form or a file."""

    group_id, page = "machines", "design"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Design a sprinkler package")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Chooses the flow, pipe sizes, nozzles and inlet pressure, and writes a machine file for “Map a pivot” and a "
            "PDF to order from. With terrain, the inlet pressure is what the worst azimuth needs. With a pump's curve, the "
            "flow is held to what that pump can keep regulated.\n\n"
            "Fill in the form, with units: a net depth a day (7 mm, 0.28 in) or a flow (240 m3/h, 800 gpm). Or give a "
            "specification file, and the form is ignored. A machine file in its place lists the nozzles to change."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.toml_file("SPEC", say("Specification or existing machine, in place of the form"), optional=True),
            ask.text("NAME", say("Name"), say("My pivot")),
            *pivot_form(optional=True),
            ask.text("DAILY_DEPTH", say("Net depth a day"), "7 mm", optional=True),
            ask.number("HOURS_PER_DAY", say("Hours a day"), 21, 1, 24),
            ask.number("EFFICIENCY", say("Application efficiency (%)"), 85, 30, 100),
            ask.text("FLOW", say("Flow, in place of the depth")),
            ask.text("SPACING", say("Outlet spacing"), "2.5 m"),
            *ask.advanced(
                ask.switch("EQUAL_OUTLETS", say("Equal outlets with varying spacing")),
                ask.text("DIAMETER", say("Inner diameter of the pipe")),
                ask.table_file("PUMP_CURVE", say("Pump: its curve"), optional=True),
                ask.text("LIFT", say("Pump: lift from the water to the outlets at the pivot")),
                ask.text("MAINLINE", say("Pump: mainline, like 840 m x 200 mm C 150")),
                ask.switch("FOR_PUMP", say("All the flow that the pump can keep regulated")),
                ask.step(),
                ask.paper(),
            ),
            *ask.terrain(),
            ask.folder_output(),
            QgsProcessingOutputFile("MACHINE", say("Machine file")),
            QgsProcessingOutputFile("CHART", say("Sprinkler chart")),
            QgsProcessingOutputFile("PACKAGE", say("Sprinkler package")),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job."""
        from pivot_gis import design_pivot

        results.run(
            design_pivot,
            inputs.optional_file("SPEC") or self._form(inputs),
            terrain=inputs.optional_terrain(),
            step=inputs.number("STEP"),
            for_pump=inputs.switch("FOR_PUMP"),
            paper=inputs.paper(),
        )
        results.files(MACHINE="machine.toml", CHART="chart.csv", PACKAGE="package.pdf")

    def _form(self, inputs: Inputs) -> dict[str, Any]:
        from pivot_gis import pipes_from_text

        by_depth = not (inputs.text("FLOW") or inputs.switch("FOR_PUMP"))
        values = read_pivot_form(inputs, "SPACING", *("DAILY_DEPTH", "HOURS_PER_DAY", "EFFICIENCY") * by_depth)
        pump = {
            "curve": inputs.file_key("PUMP_CURVE"),
            "lift": inputs.text("LIFT") or None,
            "mainline": pipes_from_text(inputs.text("MAINLINE"), "--mainline") or None,
        }
        return {**values, "design": self._design(inputs), "pump": pump if any(pump.values()) else None}

    def _design(self, inputs: Inputs) -> dict[str, Any]:
        layout = {
            "spacing": inputs.text("SPACING"),
            "layout": "equal_outlets" if inputs.switch("EQUAL_OUTLETS") else "equal_spacing",
        }
        if inputs.text("FLOW"):
            return {**layout, "flow": inputs.text("FLOW")}
        hours, efficiency = inputs.number("HOURS_PER_DAY"), inputs.number("EFFICIENCY")
        return {
            **layout,
            "daily_depth": inputs.text("DAILY_DEPTH"),
            "hours_per_day": hours,
            "efficiency_percent": efficiency,
        }
