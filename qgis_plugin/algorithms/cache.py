"""pivotgis:cache"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFolder

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..results import Results
from .base import Algorithm


class Cache(Algorithm):
    """The `cache` command."""

    group_id, page = "terrain", "public-terrain#the-cache"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Cache of public terrain")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Shows where downloaded terrain is kept, and its size in MB. A field that is there needs no network. "
            "Clear it to free the space, or to fetch a newer edition."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [ask.switch("CLEAR", say("Clear the cache")), QgsProcessingOutputFolder("FOLDER", say("Folder"))]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Put the sizes in the log."""
        from pivot_gis import terrain_cache

        clear = inputs.switch("CLEAR")
        outcome = results.run(lambda wording, **_: terrain_cache(clear=clear, wording=wording))
        results.values["FOLDER"] = outcome.record["folder"]
