"""pivotgis:chart"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputNumber

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..pivot_form import CATALOGS, catalog_file
from ..results import Results
from .base import Algorithm


class Chart(Algorithm):
    """The `chart` command."""

    group_id, page = "machines", "charts"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Read a dealer's printout")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Turns a dealer's sprinkler chart into a clean chart.csv and the start of a machine file. It checks the count, "
            "the last distance, the towers and the flow; see the log.\n\n"
            "Give a spreadsheet, or copy all of a PDF's text into a .txt file. The PDF itself is read only where QGIS's "
            "Python has pdfplumber, and a scan never.\n\n"
            "The catalogue, the regulator (10 psi) and the flow (240 m3/h, 800 gpm) are needed only if the printout lacks them."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.chart_file("FILE", say("Printout")),
            ask.choice("CATALOG", say("Nozzle catalogue"), [say("From the data"), *CATALOGS.values()]),
            ask.text("REGULATOR", say("Regulator rating")),
            ask.text("FLOW", say("Stated flow")),
            *ask.advanced(catalog_file()),
            *ask.table_options(),
            ask.folder_output(),
            QgsProcessingOutputFile("CHART", say("Sprinkler chart")),
            QgsProcessingOutputFile("MACHINE", say("Machine file")),
            QgsProcessingOutputNumber("OUTLETS", say("Outlets")),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job."""
        from pivot_gis import read_dealer_chart

        outcome = results.run(
            read_dealer_chart,
            inputs.file("FILE"),
            catalog=inputs.optional_file("CATALOG_FILE") or [None, *CATALOGS][inputs.choice("CATALOG")],
            regulator=inputs.text("REGULATOR"),
            flow=inputs.text("FLOW"),
            options=inputs.table_options(),
        )
        results.files(CHART="chart.csv", MACHINE="machine.toml")
        results.values.update(OUTLETS=outcome.record["outlets"], VERDICT=" ".join(outcome.lines[1:]))
