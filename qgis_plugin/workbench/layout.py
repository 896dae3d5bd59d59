"""A print layout of one folder's maps."""

from __future__ import annotations

import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsApplication,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsProject,
    QgsTextFormat,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QFont

from ..groups import hide_band_name
from ..host import say

if TYPE_CHECKING:
    from pivot_gis import Outcome

_FOLDER, _PART = "pivot_gis/folder", "pivot_gis/part"
# Up to 0.2.0 an item had only its id, and that was translated. These must stay as they were, whatever is reworded.
_RELEASED_IDS = {"Nome": "Name", "Conclusão": "Verdict", "Notas": "Notes", "Mapa": "Map", "Legenda": "Legend"}
_NOTE_LETTERS = 1500  # that fit beside the map


def layouts_of(folder: Path) -> list[Any]:
    """Those that were made of this folder's maps, wherever the project has moved since."""
    project = QgsProject.instance()
    return [one for one in project.layoutManager().printLayouts() if one.customProperty(_FOLDER) == _tail(folder)]


def _tail(folder: Path) -> str:
    return "/".join(folder.parts[-2:])


def new_layout(folder: Path, layers: list[Any], outcome: Outcome, units: str) -> Any:
    """On A4, or on Letter with US units: the verdict, the map with its legend and scale, and the notes."""
    project = QgsProject.instance()
    layout, manager = QgsPrintLayout(project), project.layoutManager()
    layout.initializeDefaults()
    page = layout.pageCollection().page(0)
    page.setPageSize("Letter" if units == "us" else "A4", QgsLayoutItemPage.Orientation.Landscape)
    names = (outcome.title if number == 1 else f"{outcome.title} {number}" for number in itertools.count(1))
    layout.setName(next(name for name in names if manager.layoutByName(name) is None))
    layout.setCustomProperty(_FOLDER, _tail(folder))
    width, height = page.pageSize().width(), page.pageSize().height()
    side = height - 50

    def add(kind: Any, name: str, *box: float) -> Any:
        item = kind(layout)
        item.setId(name)  # noqa: QGS202
        item.setCustomProperty(_PART, name)
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*box))
        return item

    for name, size, box in (
        ("Name", 16, (10, 8, width - 20, 9)),
        ("Verdict", 10, (10, 17, width - 20, 22)),
        ("Notes", 7, (side + 15, 126, width - side - 25, height - 134)),
    ):
        _set_text(add(QgsLayoutItemLabel, name, *box), size, bold=size > 10)
    picture = add(QgsLayoutItemMap, "Map", 10, 40, side, side)
    picture.setFrameEnabled(True)
    picture.setKeepLayerSet(True)
    legend = add(QgsLayoutItemLegend, "Legend", side + 13, 38, width - side - 23, 85)
    legend.setAutoUpdateModel(False)
    legend.setLinkedMap(picture)
    for style in (QgsLegendStyle.Style.Subgroup, QgsLegendStyle.Style.SymbolLabel):
        _set_text(legend.rstyle(style), 8)
    fill_layout(layout, layers, outcome)
    bar = add(QgsLayoutItemScaleBar, "Scale", 12, height - 23, 50, 10)
    bar.setLinkedMap(picture)
    (text := bar.textFormat()).setSize(8)
    bar.setTextFormat(text)
    bar.applyDefaultSize(
        QgsUnitTypes.DistanceUnit.DistanceFeet if units == "us" else QgsUnitTypes.DistanceUnit.DistanceMeters
    )
    bar.setUnitLabel("ft" if units == "us" else "m")
    arrow = add(QgsLayoutItemPicture, "North", side - 3, 43, 10, 12)
    arrow.setPicturePath(str(Path(QgsApplication.pkgDataPath(), "svg", "arrows", "NorthArrow_04.svg")))
    arrow.setLinkedMap(picture)
    arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    manager.addLayout(layout)
    return layout


def fill_layout(layout: Any, layers: list[Any], outcome: Outcome | None) -> None:
    """Give it the folder's layers and, if they are of a new run, its words and place."""
    for picture in _parts(layout, "Map", QgsLayoutItemMap):
        picture.setLayers(layers)
        if outcome and layers:
            picture.setCrs(layers[-1].crs())
            picture.zoomToExtent(layers[-1].extent().buffered(0.06 * layers[-1].extent().width()))
    for legend in _parts(layout, "Legend", QgsLayoutItemLegend):
        (root := legend.model().rootGroup()).clear()
        for layer in layers:
            hide_band_name(node := root.addLayer(layer))
            legend.model().refreshLayerLegend(node)
        legend.adjustBoxSize()
    if outcome:
        fill_words(layout, outcome)


def fill_words(layout: Any, outcome: Outcome) -> None:
    """Give a layout the name, verdict and notes of a new run."""
    notes = "\n".join(
        [
            *(say("Warning: {note}", note=note) for note in outcome.warnings),
            *(say("Assumed: {note}", note=note) for note in outcome.assumptions),
        ]
    )
    credits = "".join(f"\n{say('Terrain credit: {credit}', credit=credit)}" for credit in outcome.credits)
    if len(notes) > (room := max(_NOTE_LETTERS - len(credits), 200)):
        notes = f"{notes[:room]}… {say('More notes are in the report.')}"
    texts = {
        "Name": outcome.title,
        "Verdict": "\n".join(outcome.lines[:2]),
        "Notes": notes + credits,
    }
    for name, text in texts.items():
        for label in _parts(layout, name, QgsLayoutItemLabel):
            label.setText(text.replace("[%", "[ %"))  # which would open an expression


def _parts(layout: Any, name: str, kind: Any) -> list[Any]:
    """The items that show one part of the results, in whatever language they were made and however they were renamed."""
    items = [item for item in layout.items() if isinstance(item, kind)]
    return [one for one in items if (one.customProperty(_PART) or _RELEASED_IDS.get(one.id(), one.id())) == name]


def _set_text(target: Any, size: float, bold: bool = False) -> None:
    """Size the text of a label or of a legend's style. QGIS 3.22 takes a font, and later ones a text format."""
    font = QFont()
    font.setPointSizeF(size)
    font.setBold(bold)
    if hasattr(target, "setTextFormat"):
        target.setTextFormat(QgsTextFormat.fromQFont(font))
    else:
        target.setFont(font)
