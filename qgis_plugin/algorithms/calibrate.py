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

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Calibrate from gauge readings")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Fits the pipe's roughness and the inlet pressure to readings, marks suspect gauges, and writes a corrected "
            "machine file. The log says what the readings cannot determine.\n\nGive the filled-in checks.csv, or any table of "
            "azimuth, distance_m (or tower) and pressure_m (or pressure_psi). Distance 0 is the inlet; flow_m3h is optional."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.machine(),
            ask.table_file("READINGS", say("Gauge readings")),
            *ask.terrain(),
            *ask.table_options(),
            ask.folder_output(),
            QgsProcessingOutputFile("CALIBRATED", say("Machine file")),
            QgsProcessingOutputFile("RESIDUALS", say("Table")),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job."""
        from pivot_gis import calibrate_pivot

        readings, options = inputs.file("READINGS"), inputs.table_options()
        results.run(calibrate_pivot, inputs.file("MACHINE"), inputs.terrain(), readings, options=options)
        results.files(CALIBRATED="machine.toml", RESIDUALS="residuals.csv")
