"""pivotgis:crew"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..results import Results
from ..sources import backdrop_of
from ..what_ifs import read_what_ifs, what_if_fields
from .base import Algorithm


class Crew(Algorithm):
    """The `crew` command."""

    group_id, page = "field", "crew"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Make a field crew's sheet")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Writes a PDF to print: where the pivot runs short (m or psi), why, which remedies work, and where to park and "
            "hold a gauge. The folder also gets a KMZ and a GPX for phones, and checks.csv to fill in for “Calibrate from "
            "gauge readings”.\n\nThe terrain's error (like 0.5 m or 2 ft) splits short from possibly short. Left empty, it "
            "follows the DEM's cell size."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.machine(),
            *ask.terrain(),
            *what_if_fields(),
            *ask.sheet_options(),
            ask.any_layers("BACKDROP", say("Landmarks or an image for the map")),
            *ask.advanced(ask.step()),
            ask.vector_output("CHECKS", say("Checks"), ask.POINTS),
            ask.folder_output(),
            *(QgsProcessingOutputFile(name, name) for name in ("PDF", "KMZ", "GPX", "CSV")),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job."""
        from pivot_gis import crew_sheet

        settings = {"step": inputs.number("STEP"), **inputs.sheet_options(), **read_what_ifs(inputs)}
        backdrop = backdrop_of(inputs.layers("BACKDROP"))
        results.run(crew_sheet, inputs.file("MACHINE"), inputs.terrain(), backdrop=backdrop, **settings)
        results.layers("CHECKS")
        results.files(PDF="crew.pdf", KMZ="crew.kmz", GPX="checks.gpx", CSV="checks.csv")
