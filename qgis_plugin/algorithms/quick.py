"""pivotgis:quick"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile, QgsProcessingParameterFeatureSource, QgsProcessingParameterPoint

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..results import Results
from .map import Map


class Quick(Map):
    """The `quick` command."""

    group_id, page = "maps", "quick"
    public_by_default = True

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Quick map from a point")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Maps a pivot with no files of your own. Click its centre or paste its position, and give its length with "
            "the unit (400 m, 1320 ft); or choose a layer with its outline, selecting one if there are several.\n\n"
            "Unless you give terrain, it is downloaded from a public model. One with 30 m cells can show where to take "
            "a gauge, and cannot replace one.\n\n"
            "What you leave empty is assumed. With no inlet pressure, it tells only how much more the ground asks for "
            "than level ground. Correct the machine.toml in the folder, and give it to “Map a pivot”."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        dem, *other_terrain = ask.terrain(self.public_by_default)
        return [
            QgsProcessingParameterPoint("CENTRE", say("Pivot point"), optional=True),
            ask.text("AT", say("Pasted position, in place of a click: coordinates or a map's link")),
            ask.text("LENGTH", say("Length, like 400 m or 1320 ft")),
            QgsProcessingParameterFeatureSource(
                "OUTLINE", say("Outline, in place of a point and a length"), [ask.POLYGONS, ask.LINES], optional=True
            ),
            dem,
            ask.text("FLOW", say("Flow, like 230 m3/h or 900 gpm")),
            ask.text("INLET_PRESSURE", say("Inlet pressure, like 25 m or 35 psi")),
            ask.text("REGULATOR", say("Regulator rating")),
            ask.number("TOWERS", say("Number of towers"), None, 1, 60, whole=True),
            ask.text("ARC", say("Part circle, like 300-120 (degrees, clockwise)")),
            *ask.advanced(
                ask.text("NAME", say("Name")),
                ask.toml_file("TEMPLATE", say("Template machine"), optional=True),
                *other_terrain,
                ask.dem_error(),
            ),
            *self.map_fields(),
            QgsProcessingOutputFile("MACHINE", say("Machine file")),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Map the pivot, and hand back the assumed machine too."""
        from pivot_gis import quick_map

        inputs.one_of("CENTRE", "AT", "OUTLINE")
        outline = inputs.inventory("OUTLINE") if inputs.given("OUTLINE") else lambda: None
        texts = ("LENGTH", "FLOW", "INLET_PRESSURE", "REGULATOR", "ARC", "NAME", "DEM_ERROR")
        self.map(
            lambda **settings: quick_map(outline=outline(), **settings),
            inputs,
            results,
            at=inputs.point("CENTRE") or inputs.text("AT") or None,
            terrain=inputs.terrain(),
            towers=inputs.optional_number("TOWERS"),
            template=inputs.optional_file("TEMPLATE"),
            **{name.lower(): inputs.text(name) for name in texts},
        )
        results.files(MACHINE="machine.toml")
