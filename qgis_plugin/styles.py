"""Layer styles, from the same colours and classes as the figures."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsFillSymbol,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRasterShader,
    QgsRendererRange,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from pivot_gis import GREYS, RAMPS, ColourClass, Wording, deficit_classes, ramp_classes

from .presentation import Style


def _shade(layer: Any, shader: Any, low: float, high: float) -> None:
    wrapper = QgsRasterShader(low, high)
    wrapper.setRasterShaderFunction(shader)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, wrapper)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    layer.setRenderer(renderer)


def ramp(name: str, levels: list[float], unit: str) -> Style:
    """A continuous ramp from the first level to the last, with the unit in its legend."""

    def apply(layer: Any) -> None:
        colours, low, high = [QColor(colour) for colour in RAMPS[name]], levels[0], levels[-1]
        stops = [QgsGradientStop(index / (len(colours) - 1), colour) for index, colour in enumerate(colours)]
        shader = QgsColorRampShader(low, high, QgsGradientColorRamp(colours[0], colours[-1], False, stops[1:-1]))
        values = [low + stop.offset * (high - low) for stop in stops]
        items = zip(values, colours, strict=True)
        shader.setColorRampItemList(
            [QgsColorRampShader.ColorRampItem(value, colour, f"{value:g} {unit}") for value, colour in items]
        )
        legend = QgsColorRampLegendNodeSettings()
        legend.setSuffix(f" {unit}")
        shader.setLegendSettings(legend)
        _shade(layer, shader, low, high)

    return apply


def deficit(wording: Wording, opaque: bool = False) -> Style:
    """The deficit classes, transparent where there is none; or `opaque`, to lie over other deficit colours."""

    def apply(layer: Any) -> None:
        item, classes = QgsColorRampShader.ColorRampItem, deficit_classes(wording.units)
        shader = QgsColorRampShader(0, classes[-1].low)
        shader.setColorRampType(QgsColorRampShader.Type.Discrete)
        shader.setColorRampItemList(
            [item(0, QColor(GREYS["none"]) if opaque else QColor(0, 0, 0, 0), wording.say("none"))]
            + [item(c.high, QColor(c.colour), f"{wording.decimals(c.label)} {wording.unit('head')}") for c in classes]
        )
        _shade(layer, shader, 0, classes[-1].low)

    return apply


def labelled(layer: Any, expression: str, along_lines: bool) -> None:
    """Label features in dark text with a white halo."""
    style, settings = QgsTextFormat(), QgsPalLayerSettings()
    style.setSize(9)
    style.buffer().setEnabled(True)
    style.buffer().setSize(0.8)
    settings.setFormat(style)
    settings.fieldName, settings.isExpression = expression, True
    if along_lines:
        settings.placement = QgsPalLayerSettings.Placement.Curved
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def lines(expression: str = 'to_string("value") || \' \' || "unit"') -> Style:
    """Thin dark lines with labels; by default, contours."""

    def apply(layer: Any) -> None:
        layer.setRenderer(QgsSingleSymbolRenderer(QgsLineSymbol.createSimple({"color": "#1a1a1a", "width": "0.2"})))
        labelled(layer, expression, along_lines=True)

    return apply


def outlines(layer: Any) -> None:
    """Unfilled polygons."""
    symbol = QgsFillSymbol.createSimple({"style": "no", "outline_color": "#662506", "outline_width": "0.5"})
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def classed(layer: Any, field: str, classes: list[tuple[ColourClass, str]]) -> None:
    """Colour features by a field, in labelled classes."""
    maker = QgsMarkerSymbol if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry else QgsFillSymbol
    ranges = [
        QgsRendererRange(entry.low, min(entry.high, 1e9), maker.createSimple({"color": entry.colour}), label)
        for entry, label in classes
    ]
    layer.setRenderer(QgsGraduatedSymbolRenderer(field, ranges))


def graduated(field: str, levels: list[float], unit: str) -> Style:
    """Features in steps of the pressure ramp, between these levels."""
    return lambda layer: classed(
        layer, field, [(entry, f"{entry.label} {unit}") for entry in ramp_classes("pressure", levels)]
    )


def pivots_by_deficit(wording: Wording) -> Style:
    """A region's pivots in the deficit classes of their worst place; grey where a pivot failed.

    One with no pressure of its own is classed by the extra pressure that it asks for, if that is beyond the terrain's error.
    """
    unit, classes = wording.unit("head"), deficit_classes(wording.units)
    labelled_classes = [
        (ColourClass(-1, -1, GREYS["failed"]), wording.say("failed")),
        (ColourClass(0, 0, GREYS["none"]), wording.say("none")),
        *((entry, f"{wording.decimals(entry.label)} {unit}") for entry in classes),
    ]
    suffix = "psi" if wording.units == "us" else "m"
    deficit, extra, error = (f'"{name}_{suffix}"' for name in ("max_deficit", "extra_pressure", "pressure_error"))
    value = f'if({deficit} IS NULL, -1, if("pressure_given", {deficit}, if({extra} > {error}, {extra}, 0)))'
    return lambda layer: classed(layer, value, labelled_classes)
