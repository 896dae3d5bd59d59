"""pivotgis:emitter"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputNumber

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..results import Results
from .base import Algorithm


class Emitter(Algorithm):
    """The `emitter` command."""

    group_id, page = "drip", "field-tests#emitters"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Evaluate an emitter")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "From pressure_kpa and flow_lh: k and x of q = k hˣ in the table's units, the manufacturing CV where there are "
            "repeats, and Cd if the bore is given (like 0.9 mm). From distance_m and rate_mmh, with an optional wind column: "
            "the wetted and effective radius.\n\nThe folder gets the law or the pattern, ready for a machine or drip file."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.table_file("FILE", say("Test readings")),
            ask.text("DIAMETER", say("Bore of the nozzle")),
            *ask.table_options(),
            ask.folder_output(),
            QgsProcessingOutputFile("SUMMARY", say("Summary")),
            QgsProcessingOutputNumber("K", "k"),
            QgsProcessingOutputNumber("X", "x"),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job."""
        from pivot_gis import evaluate_emitter

        bore, options = inputs.text("DIAMETER") or None, inputs.table_options()
        outcome = results.run(evaluate_emitter, inputs.file("FILE"), diameter=bore, options=options)
        results.values.update(K=outcome.record.get("k"), X=outcome.record.get("x"))
        results.files(SUMMARY="emitter.json")
