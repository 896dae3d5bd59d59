"""How the results look in QGIS, in the colours and classes of the figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from ..maps.classes import GREYS, RAMPS, ColourClass, deficit_classes, ramp_classes
from ..storage import qml
from ..storage.geopackage import Dress
from ..storage.records import Field
from ..units import shown_unit
from .aliases import column_title
from .wording import Wording

Look = tuple[str, ...]
# A row is named by numbers and QGIS's own id, so no text of the user's becomes code.
_OPEN_ROW = "import qgis.utils; qgis.utils.plugins['pivotgis'].open_row('[% @layer_id %]', [% $id %], sheet={})"


@dataclass(frozen=True)
class Styles:
    """Each method gives a layer's look, with a legend in this `wording`; `document` makes a style file's text of one."""

    wording: Wording = Wording()

    def document(self, look: Look, headers: Sequence[str] = ()) -> str:
        """With a title for each of the layer's columns."""
        titles = {header: column_title(header, self.wording) for header in headers}
        return qml.document(*look, *([qml.aliases(titles)] if titles else []))

    def of_layers(self, **looks: Look) -> Dress:
        """The styles of a GeoPackage's layers, by their names."""
        document = cache(self.document)
        return lambda name, headers: document(looks[name], tuple(headers))

    def ramp(self, name: str, levels: Sequence[float], unit: str) -> Look:
        """A continuous ramp from the first level to the last."""
        colours, low, high = RAMPS[name], levels[0], levels[-1]
        values = (low + index * (high - low) / (len(colours) - 1) for index in range(len(colours)))
        stops = zip(values, colours, strict=True)
        return (qml.shaded([(value, colour, f"{self.wording(float(value))} {unit}") for value, colour in stops], True),)

    def deficit(self, opaque: bool = False) -> Look:
        """The deficit classes, clear where there is none; or `opaque`, to lie over other deficit colours."""
        none = (0, GREYS["none"] if opaque else None, self.wording.say("none"))
        return (qml.shaded([none, *((one.high, one.colour, label) for one, label in self.deficits())], False),)

    def deficits(self) -> list[tuple[ColourClass, str]]:
        """The deficit classes with their labels."""
        return self.labelled(deficit_classes(self.wording.units), self.wording.unit("head"))

    def labelled(self, classes: list[ColourClass], unit: str) -> list[tuple[ColourClass, str]]:
        """Classes with their labels."""
        return [(one, f"{self.wording.decimals(one.label)} {unit}") for one in classes]

    def lines(self, label: str) -> Look:
        """Thin dark lines, along which runs an expression's text."""
        return qml.plain("line", line_color="#1a1a1a", line_width=0.2), qml.labels(label, along_lines=True)

    def arms(self) -> Look:
        """The same lines with no text."""
        return self.lines("")[:1]

    def contours(self, kind: str) -> Look:
        """Lines of equal value."""
        mark, unit = self.wording.decimals("."), self.wording.unit(kind)
        stored = qml.shown_values({"unit": {shown_unit(kind, self.wording.units).label: unit}})
        return (*self.lines(f"replace(to_string(\"value\"), '.', '{mark}') || ' {unit}'"), stored)

    def outlines(self) -> Look:
        """Unfilled polygons."""
        return (qml.plain("fill", style="no", outline_color="#662506", outline_width=0.5),)

    def points(self, label: str) -> Look:
        """Markers, with an expression's text beside them."""
        return qml.plain("marker", color="#0072b2", outline_color="#ffffff", size=3), qml.labels(label)

    def classed(self, symbol: str, expression: str, classes: list[tuple[ColourClass, str]]) -> Look:
        """A "marker" or a "fill" for each labelled class."""
        return (qml.classed(symbol, expression, [(one.low, one.high, one.colour, label) for one, label in classes]),)

    def graduated(self, symbol: str, name: str, kind: str, levels: list[float]) -> Look:
        """Features in steps of the pressure ramp, by the column of this name and kind."""
        classes = self.labelled(ramp_classes("pressure", levels), self.wording.unit(kind))
        return self.classed(symbol, Field(name, None, kind).header(self.wording.units), classes)

    def pivots(self) -> Look:
        """A region's pivots in the deficit classes of their worst place, grey where one failed, with their actions.

        One with no pressure of its own goes by the extra pressure that it asks for, if that is beyond the terrain's error.
        """
        say, units = self.wording.say, self.wording.units
        greys = [(ColourClass(-1, -1, GREYS["failed"]), say("failed")), (ColourClass(0, 0, GREYS["none"]), say("none"))]
        deficit, extra, error = (
            f'"{Field(name, None, "head").header(units)}"'
            for name in ("max_deficit", "extra_pressure", "pressure_error")
        )
        value = f'if({deficit} IS NULL, -1, if("pressure_given", {deficit}, if({extra} > {error}, {extra}, 0)))'
        words = {
            "status": {"ok": say("mapped"), "failed": say("failed")},
            "pressure_given": {"true": say("Yes"), "false": say("No")},
        }
        titles = say("Open in the workbench"), say("Open the crew's sheet")
        return (
            *self.classed("fill", value, [*greys, *self.deficits()]),
            qml.labels('"id"'),
            qml.shown_values(words),
            qml.actions((title, _OPEN_ROW.format(bool(index))) for index, title in enumerate(titles)),
        )
