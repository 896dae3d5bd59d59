"""pivotgis:describe"""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
)

from pivot_gis import InputError

from .. import parameters as ask
from ..host import say
from ..inputs import Inputs, temporary_folder
from ..pivot_form import pivot_form, read_pivot_form
from ..results import Results
from .base import Algorithm


class Describe(Algorithm):
    """A form that writes the machine file."""

    group_id, page = "machines", "machine-file"

    def displayName(self) -> str:
        """The name in the toolbox."""
        return say("Describe a pivot")

    def shortHelpString(self) -> str:
        """The help beside the form."""
        return say(
            "Writes the machine file that the other algorithms read, with a copy of the chart beside it. Give every "
            "quantity with its unit: m, ft, mm or in; psi, kPa, bar or m; m3/h or gpm; m/h or ft/min.\n\n"
            "List the spans from the centre outward, like 4 x 55 m; 3 x 48 m. Give one inner diameter, or one for each "
            "span and the overhang in the same way.\n\n"
            "The chart may be the dealer's printout, or a table with distance_m (or distance_ft) and one of nozzle, "
            "nozzle_mm, flow_m3h or flow_gpm, and optionally regulator_psi and height_m. Fields left as they are count as "
            "assumed. The inlet pressure is at the pivot point, at the height of the outlets."
        )

    def fields(self) -> list[Any]:
        """The parameters and outputs."""
        return [
            ask.text("NAME", say("Name"), say("My pivot")),
            *pivot_form(),
            ask.text("DIAMETER", say("Inner diameter of the pipe"), "162.7 mm"),
            ask.chart_file("CHART", say("Sprinkler chart"), optional=True),
            QgsProcessingParameterFeatureSource(
                "CHART_LAYER", say("Sprinkler chart, from a table layer"), [ask.TABLES], optional=True
            ),
            ask.text("INLET_PRESSURE", say("Inlet pressure, like 25 m or 35 psi"), optional=False),
            ask.number("TIMER", say("Timer (%)"), 100, 1, 100),
            *ask.advanced(ask.text("END_GUN_FLOW", say("End gun: flow"))),
            *ask.advanced(
                ask.text("CORNER_SPAN", say("Corner arm: span")),
                ask.text("CORNER_OVERHANG", say("Corner arm: overhang")),
                QgsProcessingParameterFeatureSource(
                    "CORNER_BOUNDARY", say("Corner arm: the field's boundary"), [ask.POLYGONS], optional=True
                ),
                ask.switch("CORNER_LEADING", say("Corner arm: it leads the spans")),
                ask.switch("CORNER_COUNTERCLOCKWISE", say("Corner arm: the machine turns counterclockwise")),
                ask.table_file("CORNER_FLOW_BY_ANGLE", say("Corner arm: flow by its angle"), optional=True),
                ask.text("WIND", say("Wind, like 3 m/s or 7 mph, for the net depth")),
                ask.number("LOSS_PERCENT", say("Loss in the air (%), in place of the wind"), None, 0, 90),
            ),
            *ask.table_options(),
            QgsProcessingParameterFileDestination("MACHINE", say("Machine file"), "TOML (*.toml)"),
        ]

    def process(self, inputs: Inputs, results: Results) -> None:
        """Gather the answers under the machine file's keys."""
        from pivot_gis import describe_pivot

        values, options = read_pivot_form(inputs, "TIMER"), inputs.table_options()
        chart = self._chart(inputs).resolve()
        values["sprinklers"].update(chart=str(chart), columns=options.columns)
        if options.sheet:
            values["sprinklers"]["sheet"] = options.sheet
        if options.decimal:
            values["sprinklers"]["decimal"] = "comma" if options.decimal == "," else "point"
        values["supply"] = {"pressure": inputs.text("INLET_PRESSURE")}
        values["drive"]["timer_percent"] = inputs.number("TIMER")
        values["corner"] = self._corner(inputs)
        weather = {"wind": inputs.text("WIND") or None, "loss_percent": inputs.optional_number("LOSS_PERCENT")}
        values["weather"] = weather if any(value is not None for value in weather.values()) else None
        path = self.parameterAsFileOutput(inputs.parameters, "MACHINE", inputs.context)
        try:
            results.run(lambda out, progress, **settings: describe_pivot(values, out, **settings), out=path)
        except InputError as error:
            if inputs.given("CHART_LAYER") and error.file == chart:  # the user knows nothing of the layer's copy
                error.file = inputs.wording.names("chart_layer", "")
            raise
        results.values["MACHINE"] = path

    def _corner(self, inputs: Inputs) -> dict[str, Any] | None:
        corner = {
            "span": inputs.text("CORNER_SPAN") or None,
            "overhang": inputs.text("CORNER_OVERHANG") or None,
            "boundary": inputs.features("CORNER_BOUNDARY", [])() if inputs.given("CORNER_BOUNDARY") else None,
            "position": "leading" if inputs.switch("CORNER_LEADING") else None,
            "rotation": "counterclockwise" if inputs.switch("CORNER_COUNTERCLOCKWISE") else None,
            "flow_by_angle": inputs.file_key("CORNER_FLOW_BY_ANGLE"),
        }
        return corner if any(corner.values()) else None

    def _chart(self, inputs: Inputs) -> Path:
        inputs.one_of("CHART", "CHART_LAYER")
        if inputs.given("CHART"):
            return inputs.file("CHART")
        _, _, columns = inputs.records("CHART_LAYER")
        path = temporary_folder() / "chart.csv"
        path.parent.mkdir(parents=True)
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])
        return path
