"""pivotgis:map"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputNumber, QgsProcessingParameterPoint

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..results import Results
from .base import Algorithm

if TYPE_CHECKING:
    from pivot_gis.model.machine import Machine
    from pivot_gis.terrain.surface import Terrain


class Map(Algorithm):
    """The `map` command."""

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
            QgsProcessingParameterPoint("CENTRE", say("Move the pivot point to"), optional=True),
            ask.text("INLET_PRESSURE", say("Inlet pressure, like 25 m or 35 psi")),
            ask.number("TIMER", say("Timer (%)"), None, 1, 100),
            *ask.advanced(
                ask.text("PRESCRIPTION", say("Timer by sector: even, or a depth like 8 mm")),
                ask.table_file("PRESCRIPTION_TABLE", say("Timer by sector, from a table"), optional=True),
                ask.number("SECTOR", say("Width of a sector (degrees)"), 10, 0.05, 180),
            ),
            *self.map_fields(),
            ask.raster_output("PEAK_RATE", say("Peak application rate"), by_default=False),
            ask.raster_output("RUNOFF", say("Runoff risk"), by_default=False),
            ask.vector_output("SECTORS", say("Timer by sector"), ask.POLYGONS),
        ]

    def map_fields(self) -> list[Any]:
        """What does not depend on where the machine and terrain come from."""
        return [
            *ask.advanced(
                ask.step(), ask.cell(1), ask.switch("OUTLETS", say("Also write every outlet to outlets.csv"))
            ),
            ask.raster_output("PRESSURE", say("Pressure")),
            ask.raster_output("DEFICIT", say("Pressure deficit")),
            ask.raster_output("DEPTH", say("Applied depth")),
            ask.vector_output("PRESSURE_CONTOURS", say("Pressure contours"), ask.LINES),
            ask.vector_output("DEPTH_CONTOURS", say("Depth contours"), ask.LINES),
            ask.vector_output("DEFICIT_ZONES", say("Deficit zones"), ask.POLYGONS),
            ask.folder_output(),
            QgsProcessingOutputFile("OVERVIEW", say("Overview picture")),
            QgsProcessingOutputFile("SUMMARY", say("Summary")),
            QgsProcessingOutputNumber("DEFICIT_AREA_PCT", say("Share of the field that is short (%)")),
            QgsProcessingOutputNumber("CU_PCT", "CU (%)"),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Map the machine file's pivot, with any changes to try."""
        from pivot_gis.inputs.machine import read_machine
        from pivot_gis.inputs.what_if import adjusted

        path, changes = (
            inputs.file("MACHINE"),
            (inputs.point("CENTRE"), inputs.text("INLET_PRESSURE"), inputs.optional_number("TIMER")),
        )
        self.map(lambda: adjusted(read_machine(path), *changes), inputs.terrain(), inputs, results)

    def map(
        self, machine: Callable[[], Machine], terrain: Callable[[], Terrain], inputs: Inputs, results: Results
    ) -> None:
        """Run the job and hand back its layers."""
        from pivot_gis.inputs.prescription import read_request
        from pivot_gis.jobs.map import map_pivot

        from .. import styles

        wording, copies = inputs.wording, results.raster_paths("PRESSURE", "DEFICIT", "DEPTH", "PEAK_RATE", "RUNOFF")
        sectors = inputs.text("PRESCRIPTION") or inputs.optional_file("PRESCRIPTION_TABLE")
        request = read_request(str(sectors), inputs.number("SECTOR")) if sectors else None
        step, cell, outlets = inputs.number("STEP"), inputs.number("CELL"), inputs.switch("OUTLETS")
        outcome = results.run(
            lambda progress: map_pivot(
                machine(),
                terrain(),
                results.folder,
                step=step,
                cell=cell,
                outlets=outlets,
                prescription=request,
                wording=wording,
                copies=copies,
                progress=progress,
            )
        )
        head, depth = wording.unit("head"), wording.unit("depth")
        results.vector("PRESSURE_CONTOURS", "contours.gpkg", "pressure", say("Pressure contours"), styles.lines())
        results.vector("DEFICIT_ZONES", "contours.gpkg", "deficit_zones", say("Deficit zones"), styles.outlines)
        results.raster("DEFICIT", f"{say('Pressure deficit')} ({head})", styles.deficit(wording))
        results.raster(
            "PRESSURE", f"{say('Pressure')} ({head})", styles.ramp("pressure", outcome.levels["pressure"], head)
        )
        results.vector("DEPTH_CONTOURS", "contours.gpkg", "depth", say("Depth contours"), styles.lines(), visible=False)
        results.raster(
            "DEPTH", f"{say('Applied depth')} ({depth})", styles.ramp("depth", outcome.levels["depth"], depth), False
        )
        if request:
            style = styles.graduated("timer_pct", outcome.levels["timer"], "%")
            results.vector("SECTORS", "prescription.gpkg", "prescription", say("Timer by sector"), style, visible=False)
        for name, label, kind in (
            ("PEAK_RATE", say("Peak application rate"), "rate"),
            ("RUNOFF", say("Runoff risk"), "depth"),
        ):
            if levels := outcome.levels.get(name.lower()):
                results.raster(
                    name, f"{label} ({wording.unit(kind)})", styles.ramp(name.lower(), levels, wording.unit(kind))
                )
            elif name in results.values:
                results.withdraw(name, say("{output} needs [soil] in the machine file.", output=label))
        results.files(OVERVIEW="overview.png", SUMMARY="summary.json")
        results.values.update(DEFICIT_AREA_PCT=outcome.record["deficit_area_pct"], CU_PCT=outcome.record["cu_pct"])
