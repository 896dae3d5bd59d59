"""pivotgis:calibrate"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..results import Results
from .base import Algorithm


class Calibrate(Algorithm):
    """The `calibrate` command."""

    group_id, page = "field", "calibration"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Calibrate from gauge readings")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Says what is wrong and where: a leak, a clog, worn nozzles, a rough pipe, a bad gauge, wrong terrain or a weak "
            "supply. It names what the readings cannot rule out, and writes a corrected machine file and a figure.\n\nGive "
            "the filled-in checks.csv, or any table of azimuth, distance_m (or tower) and pressure_m (or pressure_psi). "
            "Distance 0 is the inlet. Optional: flow_m3h, height_m (the gauge above the ground) and end_gun (on or off)."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.machine(),
            ask.table_file("READINGS", say("Gauge readings")),
            *ask.terrain(),
            ask.dem_error(),
            *ask.table_options(),
            ask.folder_output(),
            QgsProcessingOutputFile("CALIBRATED", say("Machine file")),
            QgsProcessingOutputFile("RESIDUALS", say("Table")),
            QgsProcessingOutputFile("FIGURE", say("Figure")),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job."""
        from pivot_gis import calibrate_pivot

        files = inputs.file("MACHINE"), inputs.terrain(), inputs.file("READINGS")
        results.run(calibrate_pivot, *files, options=inputs.table_options(), dem_error=inputs.text("DEM_ERROR"))
        results.files(CALIBRATED="machine.toml", RESIDUALS="residuals.csv", FIGURE="calibration.png")
