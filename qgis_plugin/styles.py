"""The ways to style a layer that release 0.1.0 had. The plugin itself uses the styles stored with the files."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsMapLayer, QgsWkbTypes
from qgis.PyQt.QtXml import QDomDocument

from pivot_gis import ColourClass, Styles, Wording, ramp_classes

from .presentation import Style


def _apply(look: tuple[str, ...], layer: Any) -> None:
    document, kinds = QDomDocument(), QgsMapLayer.StyleCategory
    document.setContent(Styles().document(look))
    wanted = [kinds.Labeling if part.startswith("<labeling") else kinds.Symbology for part in look]
    for kind in wanted:
        is_applied, reason = layer.importNamedStyle(document, kind)
        if not is_applied:
            raise ValueError(reason)


def ramp(name: str, levels: list[float], unit: str) -> Style:
    """A continuous ramp."""
    return partial(_apply, Styles().ramp(name, levels, unit))


def deficit(wording: Wording, opaque: bool = False) -> Style:
    """The deficit classes."""
    return partial(_apply, Styles(wording).deficit(opaque))


def lines(expression: str = 'to_string("value") || \' \' || "unit"') -> Style:
    """Thin lines with labels."""
    return partial(_apply, Styles().lines(expression))


def labelled(layer: Any, expression: str, along_lines: bool) -> None:
    """Labels alone."""
    _apply((Styles().lines if along_lines else Styles().points)(expression)[1:], layer)


def outlines(layer: Any) -> None:
    """Unfilled polygons."""
    _apply(Styles().outlines(), layer)


def classed(layer: Any, field: str, classes: list[tuple[ColourClass, str]]) -> None:
    """Features in labelled classes."""
    symbol = "marker" if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry else "fill"
    _apply(Styles().classed(symbol, field, classes), layer)


def graduated(field: str, levels: list[float], unit: str) -> Style:
    """Features in steps of the pressure ramp."""
    return partial(classed, field=field, classes=Styles().labelled(ramp_classes("pressure", levels), unit))


def pivots_by_deficit(wording: Wording) -> Style:
    """A region's pivots."""
    return partial(_apply, Styles(wording).pivots())
