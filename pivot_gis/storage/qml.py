"""QGIS's style files, in the form that 3.22 writes and later releases read. What is left out keeps QGIS's default."""

from __future__ import annotations

import html
from collections.abc import Iterable, Mapping
from pathlib import Path

SUFFIX = ".qml"
MARK = "pivot_gis/result"  # a layer's property, by which the plugin tells a result from a DEM
_SYMBOL_LAYERS = {"marker": "SimpleMarker", "line": "SimpleLine", "fill": "SimpleFill"}


def _tag(name: str, /, *children: str, **attributes: object) -> str:
    listed = "".join(f' {key}="{html.escape(str(value))}"' for key, value in attributes.items())
    return f"<{name}{listed}>{''.join(children)}</{name}>" if children else f"<{name}{listed}/>"


def _options(values: Mapping[str, object], **name: str) -> str:
    entries = (_tag("Option", type="QString", name=key, value=value) for key, value in values.items())
    return _tag("Option", *entries, type="Map", **name)


def document(*parts: str) -> str:
    """A whole style."""
    labelled = any(part.startswith("<labeling") for part in parts)
    marked = _tag("customproperties", _options({MARK: 1}))
    return _tag("qgis", "\n".join(["", marked, *parts, ""]), version="3.22.0", labelsEnabled=int(labelled)) + "\n"


def write_beside(path: Path, style: str) -> None:
    """Where QGIS looks when it opens a file of one layer."""
    path.with_suffix(SUFFIX).write_text(style, encoding="utf-8")


def shaded(stops: list[tuple[float, str | None, str]], smooth: bool) -> str:
    """A raster's colours: each stop's value, colour (None is clear) and label. Unless `smooth`, a stop ends a class."""
    low, high = stops[0][0], stops[-1 if smooth else -2][0]
    items = (
        _tag("item", value=value, color=colour or "#ffffff", alpha=255 if colour else 0, label=label)
        for value, colour, label in stops
    )
    ends = {"minimumLabel": stops[0][2], "maximumLabel": stops[-1][2]}
    legend = _tag("rampLegendSettings", useContinuousLegend=1, orientation=2, direction=0, **ends)
    kind = "INTERPOLATED" if smooth else "DISCRETE"
    shader = _tag("colorrampshader", *items, legend, colorRampType=kind, minimumValue=low, maximumValue=high)
    limits = {"classificationMin": low, "classificationMax": high}
    renderer = _tag("rasterrenderer", _tag("rastershader", shader), type="singlebandpseudocolor", band=1, **limits)
    return _tag("pipe", renderer)


def _symbol(kind: str, number: int, properties: Mapping[str, object]) -> str:
    layer = _tag("layer", _options(properties), **{"class": _SYMBOL_LAYERS[kind]})
    return _tag("symbol", layer, type=kind, name=number)


def plain(kind: str, **properties: object) -> str:
    """One "marker", "line" or "fill" for every feature."""
    return _tag("renderer-v2", _tag("symbols", _symbol(kind, 0, properties)), type="singleSymbol")


def classed(kind: str, expression: str, classes: list[tuple[float, float, str, str]]) -> str:
    """Features coloured by a value: each class's limits, colour and label."""
    ranges = (
        _tag("range", lower=low, upper=min(high, 1e9), symbol=number, label=label, render="true")
        for number, (low, high, _, label) in enumerate(classes)
    )
    symbols = (_symbol(kind, number, {"color": entry[2]}) for number, entry in enumerate(classes))
    return _tag(
        "renderer-v2", _tag("ranges", *ranges), _tag("symbols", *symbols), type="graduatedSymbol", attr=expression
    )


def labels(expression: str, along_lines: bool = False) -> str:
    """Dark text with a white halo."""
    halo = _tag("text-buffer", bufferDraw=1, bufferSize=0.8, bufferSizeUnits="MM", bufferColor="255,255,255,255")
    # Qt 5 and Qt 6 number their weights differently, but both take a negative one for the normal weight.
    font = {"fontSize": 9, "fontWeight": -1, "fontSizeUnit": "Point", "textColor": "26,26,26,255", "textOpacity": 1}
    text = _tag("text-style", halo, fieldName=expression, isExpression=1, **font)
    angles = {"maxCurvedCharAngleIn": 25, "maxCurvedCharAngleOut": -25}
    place = _tag("placement", placement=3 if along_lines else 0, placementFlags=9, priority=5, **angles)
    return _tag("labeling", _tag("settings", text, place, _tag("rendering", drawLabels=1)), type="simple")


def aliases(names: Mapping[str, str]) -> str:
    """What each field is called in tables and forms, with columns wide enough to show it."""
    listed = (_tag("alias", field=field, name=name) for field, name in names.items())
    columns = (_tag("column", type="field", name=field, width=8 * len(name) + 50) for field, name in names.items())
    return _tag("aliases", *listed) + _tag("attributetableconfig", _tag("columns", *columns))


def shown_values(fields: Mapping[str, Mapping[str, str]]) -> str:
    """For some fields, the words that stand for their stored values."""

    def field(name: str, words: Mapping[str, str]) -> str:
        listed = _options({word: value for value, word in words.items()}, name="map")
        return _tag(
            "field", _tag("editWidget", _tag("config", _tag("Option", listed, type="Map")), type="ValueMap"), name=name
        )

    return _tag("fieldConfiguration", *(field(*entry) for entry in fields.items()))


def actions(programs: Iterable[tuple[str, str]]) -> str:
    """A feature's actions, each a title and a line of Python."""
    scopes = [_tag("actionScope", id=scope) for scope in ("Feature", "Canvas", "Field")]
    return _tag(
        "attributeactions",
        *(
            _tag("actionsetting", *scopes, type=1, name=title, shortTitle=title, action=code)
            for title, code in programs
        ),
    )
