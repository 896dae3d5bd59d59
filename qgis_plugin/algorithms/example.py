"""pivotgis:example"""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis import utils
from qgis.core import QgsProcessingOutputFolder

from ..canvas import zoom_to
from ..host import FOLDER, say, tell
from ..inputs import Inputs
from ..results import Results
from .map import Map


class Example(Map):
    """The map of the sample that comes with the plugin."""

    group_id, page = "maps", "qgis#algorithms"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Load the example")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Maps pressure (m or psi), deficit and depth (mm or in) for the Invernada pivot, with no files of your own. "
            "The machine is real; most of the ground is invented. The log says where its files are, to copy and edit."
        )

    def fields(self) -> list[Any]:
        """Outputs alone."""
        return [*self.map_fields(), QgsProcessingOutputFolder("EXAMPLE_FILES", say("Files of the example"))]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Map the sample."""
        from pivot_gis import map_pivot

        files = FOLDER / "example"
        self.map(partial(map_pivot, files / "invernada.toml", files / "dem.tif"), inputs, results)
        results.presentation.announce.append(partial(_show, results.values["VERDICT"]))
        inputs.feedback.pushInfo(f"{say('Files of the example')}: {files}")
        results.values["EXAMPLE_FILES"] = str(files)


def _show(verdict: str, layer: Any) -> None:
    if utils.iface:
        zoom_to(utils.iface.mapCanvas(), layer.extent(), layer.crs())
        tell(verdict)
