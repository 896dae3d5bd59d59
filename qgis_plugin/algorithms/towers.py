"""pivotgis:towers"""

from __future__ import annotations

from typing import Any

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..results import Results
from .base import Algorithm


class Towers(Algorithm):
    """Tower points and wheel tracks."""

    group_id, page = "terrain", "inputs"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Sample tower elevations")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Puts a point under each tower every few degrees, with the ground's elevation (m or ft) and the slope of its "
            "span (%), and draws the wheel tracks. Lay them over an aerial image to check the centre and the spans."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.machine(),
            *ask.terrain(),
            ask.step(5),
            ask.vector_output("TOWERS", say("Towers"), ask.POINTS),
            ask.vector_output("WHEEL_TRACKS", say("Wheel tracks"), ask.LINES),
            ask.folder_output(),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job and hand back its layers."""
        from pivot_gis import sample_towers

        results.run(sample_towers, inputs.file("MACHINE"), inputs.terrain(), step=inputs.number("STEP"))
        results.layers("TOWERS", "WHEEL_TRACKS")
