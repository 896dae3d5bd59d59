"""A print layout of one folder's maps."""

from __future__ import annotations

import itertools
from pathlib import Path
from typing import Any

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
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QFont

from pivot_gis import Outcome

from ..groups import hide_band_name
from ..host import say

_FOLDER = "pivot_gis/folder"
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
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*box))
        return item

    for name, size, box in (
        (say("Name"), 16, (10, 8, width - 20, 9)),
        (say("Verdict"), 10, (10, 17, width - 20, 22)),
        (say("Notes"), 7, (side + 15, 126, width - side - 25, height - 134)),
    ):
        add(QgsLayoutItemLabel, name, *box).setFont(_font(size, bold=size > 10))
    picture = add(QgsLayoutItemMap, say("Map"), 10, 40, side, side)
    picture.setFrameEnabled(True)
    picture.setKeepLayerSet(True)
    legend = add(QgsLayoutItemLegend, say("Legend"), side + 13, 38, width - side - 23, 85)
    legend.setAutoUpdateModel(False)
    legend.setLinkedMap(picture)
    for style in (QgsLegendStyle.Style.Subgroup, QgsLegendStyle.Style.SymbolLabel):
        legend.setStyleFont(style, _font(8))
    fill_layout(layout, layers, outcome)
    bar = add(QgsLayoutItemScaleBar, say("Scale"), 12, height - 23, 50, 10)
    bar.setLinkedMap(picture)
    (text := bar.textFormat()).setSize(8)
    bar.setTextFormat(text)
    bar.applyDefaultSize(
        QgsUnitTypes.DistanceUnit.DistanceFeet if units == "us" else QgsUnitTypes.DistanceUnit.DistanceMeters
    )
    bar.setUnitLabel("ft" if units == "us" else "m")
    arrow = add(QgsLayoutItemPicture, say("North"), side - 3, 43, 10, 12)
    arrow.setPicturePath(str(Path(QgsApplication.pkgDataPath(), "svg", "arrows", "NorthArrow_04.svg")))
    arrow.setLinkedMap(picture)
    arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    manager.addLayout(layout)
    return layout


def fill_layout(layout: Any, layers: list[Any], outcome: Outcome | None) -> None:
    """Give it the folder's layers and, if they are of a new run, its words and place."""
    if picture := layout.itemById(say("Map")):
        picture.setLayers(layers)
        if outcome and layers:
            picture.setCrs(layers[-1].crs())
            picture.zoomToExtent(layers[-1].extent().buffered(0.06 * layers[-1].extent().width()))
    if legend := layout.itemById(say("Legend")):
        (root := legend.model().rootGroup()).clear()
        for layer in layers:
            hide_band_name(node := root.addLayer(layer))
            legend.model().refreshLayerLegend(node)
        legend.adjustBoxSize()
    if outcome:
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
            say("Name"): outcome.title,
            say("Verdict"): "\n".join(outcome.lines[:2]),
            say("Notes"): notes + credits,
        }
        for name, text in texts.items():
            if label := layout.itemById(name):
                label.setText(text.replace("[%", "[ %"))  # which would open an expression


def _font(size: float, bold: bool = False) -> Any:
    font = QFont()
    font.setPointSizeF(size)
    font.setBold(bold)
    return font
