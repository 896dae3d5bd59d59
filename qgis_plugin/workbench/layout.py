"""A print layout of one folder's maps."""

from __future__ import annotations

import hashlib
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
from ..layers import file_of

if TYPE_CHECKING:
    from pivot_gis import Outcome

_FOLDER, _PART, _SUMMARY = "pivot_gis/folder", "pivot_gis/part", "pivot_gis/summary"
# Up to 0.2.0 an item had only its id, and that was translated. These must stay as they were, whatever is reworded.
_RELEASED_IDS = {"Nome": "Name", "Conclusão": "Verdict", "Notas": "Notes", "Mapa": "Map", "Legenda": "Legend"}
_NOTE_LETTERS = 1500  # that fit beside the map


def layouts_of(folder: Path) -> list[Any]:
    """The print layouts that were made of this folder's maps, wherever the project has moved since.

    A layout remembers only the folder's last two names, so a layout that shows another folder with those names is left out.
    """
    return [
        layout
        for layout in QgsProject.instance().layoutManager().printLayouts()
        if layout.customProperty(_FOLDER) == _tail(folder) and _shown_folder(layout) in (None, folder.resolve())
    ]


def mapped_layers(layout: Any) -> list[Any]:
    """The layers in a layout's map, top first."""
    return next((picture.layers() for picture in _parts(layout, "Map", QgsLayoutItemMap)), [])


def _shown_folder(layout: Any) -> Path | None:
    folders = (file.parent for file in map(file_of, mapped_layers(layout)) if file)
    return next((folder for folder in folders if _tail(folder) == layout.customProperty(_FOLDER)), None)


def withdraw_stale_verdicts(*_: object) -> None:
    """Take the words off each layout whose maps were written again while its project was closed."""
    for layout in QgsProject.instance().layoutManager().printLayouts():
        if (told := layout.customProperty(_SUMMARY)) and _summary_mark(layout) not in ("", told):
            notice = say("These maps have changed since this layout was made. Write the maps again to renew it.")
            _set_texts(layout, Verdict=notice, Notes="")


def _summary_mark(layout: Any) -> str:
    """A hash of the figures of the maps that a layout shows, or nothing if they are out of reach."""
    folder = _shown_folder(layout)
    try:
        return hashlib.sha256((folder / "summary.json").read_bytes().replace(b"\r", b"")).hexdigest() if folder else ""
    except OSError:
        return ""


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
        _size_text(add(QgsLayoutItemLabel, name, *box), size, bold=size > 10)
    picture = add(QgsLayoutItemMap, "Map", 10, 40, side, side)
    picture.setFrameEnabled(True)
    picture.setKeepLayerSet(True)
    legend = add(QgsLayoutItemLegend, "Legend", side + 13, 38, width - side - 23, 85)
    legend.setAutoUpdateModel(False)
    legend.setLinkedMap(picture)
    for style in (QgsLegendStyle.Style.Subgroup, QgsLegendStyle.Style.SymbolLabel):
        _size_text(legend.rstyle(style), 8)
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
        _fill_words(layout, outcome)
        layout.setCustomProperty(_SUMMARY, _summary_mark(layout))


def _fill_words(layout: Any, outcome: Outcome) -> None:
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
    _set_texts(layout, Name=outcome.title, Verdict="\n".join(outcome.lines[:2]), Notes=notes + credits)


def _set_texts(layout: Any, **texts: str) -> None:
    for name, text in texts.items():
        for label in _parts(layout, name, QgsLayoutItemLabel):
            label.setText(text.replace("[%", "[ %"))  # which would open an expression


def _parts(layout: Any, name: str, kind: Any) -> list[Any]:
    """The items that show one part of the results, in whatever language they were made and however they were renamed."""
    items = [item for item in layout.items() if isinstance(item, kind)]
    return [one for one in items if (one.customProperty(_PART) or _RELEASED_IDS.get(one.id(), one.id())) == name]


def _size_text(target: Any, size: float, bold: bool = False) -> None:
    """Size the text of a label or of a legend's style. QGIS 3.22 takes a font, and later ones a text format."""
    font = QFont()
    font.setPointSizeF(size)
    font.setBold(bold)
    if hasattr(target, "setTextFormat"):
        target.setTextFormat(QgsTextFormat.fromQFont(font))
    else:
        target.setFont(font)
