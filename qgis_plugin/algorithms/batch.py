"""pivotgis:batch"""

from __future__ import annotations

import json
from typing import Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputMultipleLayers,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSource,
)

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs
from ..layers import REGION, result_layers
from ..presentation import stored_with
from ..results import Results
from .base import Algorithm


class Batch(Algorithm):
    """The `batch` command, on threads."""

    group_id, page = "maps", "batch"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Map every pivot of a region")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Takes outlines, or centres with a field radius_m or length_ft, and ranks the pivots by their margin of pressure "
            "(m or psi). Optional fields: id, machine, flow_m3h, pressure_m, towers, regulator_psi, arc_start, arc_end.\n\n"
            "What a row lacks is designed from the template or from defaults. With no pressure given, it tells only how much "
            "more the ground asks for than level ground. Each row lists what was assumed: these are not measurements.\n\n"
            "A bad pivot becomes a failed row. Running again into the same folder resumes."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            QgsProcessingParameterFeatureSource(
                "INVENTORY", say("Pivot outlines or centres"), [ask.POLYGONS, ask.LINES, ask.POINTS]
            ),
            *ask.terrain(),
            ask.toml_file("TEMPLATE", say("Template machine"), optional=True),
            ask.switch("TABLE_ONLY", say("Only the table, with no rasters")),
            *ask.advanced(ask.step(), ask.cell(5), ask.number("WORKERS", say("Threads"), 2, 1, 60, whole=True)),
            ask.number("BOOK", say("Crew sheets for this many of the worst"), 0, 0, 500, whole=True),
            *ask.advanced(*ask.sheet_options()),
            *ask.table_options()[1:],
            ask.vector_output("PIVOTS", say("Pivots by deficit"), ask.POLYGONS),
            ask.vector_output("DEFICIT_ZONES", say("Deficit zones"), ask.POLYGONS, by_default=False),
            ask.folder_output(),
            QgsProcessingOutputMultipleLayers("MOSAICS", say("Mosaics")),
            QgsProcessingOutputFile("TABLE", say("Table")),
            QgsProcessingOutputFile("OVERVIEW", say("Overview picture")),
            QgsProcessingOutputNumber("FAILED", say("Failed pivots")),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Run the job and hand back its layers."""
        from pivot_gis import map_region

        inventory = inputs.inventory("INVENTORY", inputs.table_options())
        outcome = results.run(
            lambda **settings: map_region(inventory(), **settings),
            grace=60,  # it counts what was kept, and frees the folder
            terrain=inputs.terrain(),
            template=inputs.optional_file("TEMPLATE"),
            step=inputs.number("STEP"),
            cell=inputs.number("CELL"),
            table_only=inputs.switch("TABLE_ONLY"),
            workers=int(inputs.number("WORKERS")),
            book=int(inputs.number("BOOK")),
            **inputs.sheet_options(),
        )
        results.layers(*([] if inputs.switch("TABLE_ONLY") else ["DEFICIT_ZONES"]))
        region = {"folder": str(results.folder), "terrain": inputs.terrain_choice()}
        results.layers("PIVOTS", properties={REGION: json.dumps(region)})
        results.files(TABLE="pivots.csv", OVERVIEW="region.png")
        mosaics = [str(results.folder / file) for files in outcome.record["mosaics"].values() for file in files]
        results.values.update(MOSAICS=mosaics, FAILED=outcome.record["failed"])
        if inputs.context.willLoadLayerOnCompletion(results.values["PIVOTS"]):
            for file in outcome.record["mosaics"].get("deficit", []):
                path, label = str(results.folder / file), result_layers(inputs.wording)["DEFICIT"].label
                results.presentation.also_load(path, "MOSAICS", label, stored_with(path))
