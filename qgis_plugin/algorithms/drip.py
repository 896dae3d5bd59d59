"""pivotgis:drip"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputNumber, QgsProcessingParameterFeatureSource

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..results import Results
from .base import Algorithm

_MODELS = {"t-tape": "T-Tape", "tiger-tape": "Tiger Tape", "naan-7110": "NAAN 7110"}


class Drip(Algorithm):
    """The `drip` command, from a form or a file."""

    group_id, page = "drip", "field-tests#drip-laterals"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Solve drip laterals")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Pressure (kPa or psi) and flow (L/h or gph) at every emitter, uniformity, and the longest lateral and lowest "
            "supply that keep within a flow variation.\n\nGive a length and slope, or lines drawn from their inlets over a "
            "terrain. Give an inlet pressure (like 55 kPa), or a tank's water levels above the first inlet (like 6.8 m). A drip "
            "file takes the place of the form."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.toml_file("SPEC", say("Drip file, in place of the form"), optional=True),
            ask.choice("MODEL", say("Emitter"), list(_MODELS.values())),
            ask.toml_file("EMITTER_FILE", say("Fitted emitter, in place of a built-in one"), optional=True),
            ask.text("SPACING", say("Outlet spacing")),
            ask.text("DIAMETER", say("Inner diameter of the pipe")),
            ask.text("LENGTH", say("Length of a lateral"), "100 m"),
            ask.number("SLOPE", say("Slope (%, rising from the inlet)"), 0, -60, 60),
            ask.number("COUNT", say("Number of laterals"), 1, 1, 10_000, whole=True),
            QgsProcessingParameterFeatureSource(
                "LINES", say("Lines, in place of length, slope and number"), [ask.LINES], optional=True
            ),
            *ask.terrain(optional=True),
            ask.text("INLET_PRESSURE", say("Inlet pressure, like 55 kPa")),
            ask.text("FULL_LEVEL", say("Tank: level when full")),
            ask.text("EMPTY_LEVEL", say("Tank: level when empty")),
            ask.text("VOLUME", say("Tank: volume")),
            *ask.advanced(
                ask.text("PIPE_LENGTH", say("Tank: length of its pipe")),
                ask.text("PIPE_DIAMETER", say("Tank: inner diameter of its pipe")),
                ask.number("FITTINGS_K", say("Tank: sum of the fittings' loss coefficients"), 0, 0, 1000),
                ask.text("MIN_PRESSURE", say("Compensating emitters: their least pressure")),
                ask.number("VARIATION", say("Allowed flow variation (%)"), 10, 0.5, 80),
            ),
            ask.vector_output("EMITTERS", say("Emitters"), ask.POINTS),
            ask.folder_output(),
            QgsProcessingOutputFile("SUMMARY", say("Summary")),
            QgsProcessingOutputNumber("US_PCT", "Us (%)"),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job and hand back its layer."""
        from pivot_gis import solve_drip_system

        system = inputs.optional_file("SPEC") or self._form(inputs)
        lines = inputs.features("LINES", []) if inputs.given("LINES") else lambda: None
        outcome = results.run(
            lambda **settings: solve_drip_system(system, lines=lines(), **settings), terrain=inputs.optional_terrain()
        )
        results.layers("EMITTERS")
        results.values["US_PCT"] = outcome.record["us_pct"]
        results.files(SUMMARY="drip.json")

    def _form(self, inputs: Inputs) -> dict[str, Any]:
        def answers(**names: str) -> dict[str, Any]:
            return {key: inputs.text(name) for key, name in names.items() if inputs.text(name)}

        law = (
            {"file": str(inputs.file("EMITTER_FILE"))}
            if inputs.given("EMITTER_FILE")
            else {"model": list(_MODELS)[inputs.choice("MODEL")]}
        )
        tank = answers(full_level="FULL_LEVEL", empty_level="EMPTY_LEVEL", volume="VOLUME")
        if pipe := answers(length="PIPE_LENGTH", diameter="PIPE_DIAMETER"):
            tank["pipe"] = [{**pipe, "roughness": "0 mm", "fittings_k": inputs.number("FITTINGS_K")}]
        supplies = {"supply": answers(pressure="INLET_PRESSURE"), "tank": tank}
        return {
            "name": say("Drip laterals"),
            "flow_variation_percent": inputs.number("VARIATION"),
            "emitter": {**law, **answers(spacing="SPACING", min_pressure="MIN_PRESSURE")},
            "lateral": {
                **answers(length="LENGTH", diameter="DIAMETER"),
                "slope_percent": inputs.number("SLOPE"),
                "count": inputs.number("COUNT"),
            },
            **{key: table for key, table in supplies.items() if table},
        }
