"""pivotgis:map"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputNumber

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..layers import MAP
from ..refresh import REFRESHER
from ..results import Results
from ..what_ifs import read_what_ifs, what_if_fields
from .base import Algorithm


class Map(Algorithm):
    """The `map` command."""

    group_id, page = "maps", "outputs"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Map a pivot")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Solves the lateral at every angle over a DEM or survey points, and maps the pressure at the regulators "
            "(m or psi), the deficit against what they need, and the gross depth of one pass (mm or in).\n\n"
            "Make the machine file with “Describe a pivot”. To try things out, click another centre, or give another "
            "inlet pressure with its unit (25 m, 35 psi) or timer setting (%).\n\n"
            "The folder also gets tables by azimuth and tower, a summary and an overview picture. Read the log: it "
            "lists what was assumed, and any warnings."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.machine(),
            *ask.terrain(),
            *what_if_fields(),
            *ask.advanced(
                ask.text("PRESCRIPTION", say("Timer by sector: even, or a depth like 8 mm")),
                ask.table_file("PRESCRIPTION_TABLE", say("Timer by sector, from a table"), optional=True),
                ask.number("SECTOR", say("Width of a sector (degrees)"), 10, 0.05, 180),
                ask.dem_error(),
            ),
            *self.map_fields(),
            ask.raster_output("PEAK_RATE", say("Peak application rate"), by_default=False),
            ask.raster_output("RUNOFF", say("Runoff risk"), by_default=False),
            ask.raster_output("NET_DEPTH", say("Net depth"), by_default=False),
            ask.vector_output("SECTORS", say("Timer by sector"), ask.POLYGONS),
        ]

    def map_fields(self) -> list[Any]:
        """What does not depend on where the machine and terrain come from."""
        return [
            *ask.advanced(
                ask.step(),
                ask.cell(1),
                ask.switch("OUTLETS", say("Also write every outlet to outlets.csv")),
                ask.switch("NO_FIGURE", say("Leave out the overview picture, to save time")),
            ),
            ask.raster_output("PRESSURE", say("Pressure")),
            ask.raster_output("DEFICIT", say("Pressure deficit")),
            ask.raster_output("DEPTH", say("Applied depth")),
            ask.vector_output("PRESSURE_CONTOURS", say("Pressure contours"), ask.LINES),
            ask.vector_output("DEPTH_CONTOURS", say("Depth contours"), ask.LINES),
            ask.vector_output("DEFICIT_ZONES", say("Deficit zones"), ask.POLYGONS),
            ask.vector_output("CORNER_ARM", say("Corner arm"), ask.LINES),
            ask.folder_output(),
            QgsProcessingOutputFile("OVERVIEW", say("Overview picture")),
            QgsProcessingOutputFile("SUMMARY", say("Summary")),
            QgsProcessingOutputNumber("DEFICIT_AREA_PCT", say("Share of the field that is short (%)")),
            QgsProcessingOutputNumber("CU_PCT", say("CU (%)")),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Map the machine file's pivot, with any changes to try."""
        from pivot_gis import map_pivot

        inputs.one_of("PRESCRIPTION", "PRESCRIPTION_TABLE", optional=True)
        self.map(
            partial(map_pivot, inputs.file("MACHINE"), inputs.terrain()),
            inputs,
            results,
            **read_what_ifs(inputs),
            prescription=inputs.text("PRESCRIPTION") or inputs.optional_file("PRESCRIPTION_TABLE"),
            sector=inputs.number("SECTOR"),
            dem_error=inputs.text("DEM_ERROR"),
        )

    def map(self, job: Callable[..., Any], inputs: Inputs, results: Results, **settings: Any) -> None:
        """Run the job and hand back its layers."""
        copies = results.raster_paths("PRESSURE", "DEFICIT", "DEPTH", "PEAK_RATE", "RUNOFF", "NET_DEPTH")
        settings.update(step=inputs.number("STEP"), cell=inputs.number("CELL"), outlets=inputs.switch("OUTLETS"))
        figure = not inputs.switch("NO_FIGURE")
        outcome = results.run(job, copies=copies, figure=figure, **settings)
        REFRESHER.mapped.emit(results.folder, outcome)
        results.layers(*MAP, *(["SECTORS"] if "timer" in outcome.levels else []))
        for name, label, table in (
            ("PEAK_RATE", say("Peak application rate"), "soil"),
            ("RUNOFF", say("Runoff risk"), "soil"),
            ("NET_DEPTH", say("Net depth"), "weather"),
        ):
            if name.lower() in outcome.levels:
                results.layers(name)
            elif inputs.given(name):
                results.withdraw(name, say("{output} needs [{table}] in the machine file.", output=label, table=table))
        results.files(SUMMARY="summary.json")
        if figure:
            results.files(OVERVIEW="overview.png")
        results.values.update(DEFICIT_AREA_PCT=outcome.record["deficit_area_pct"], CU_PCT=outcome.record["cu_pct"])
