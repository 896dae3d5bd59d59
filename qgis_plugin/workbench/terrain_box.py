"""Choosing the ground: one of the project's layers, a public model or a file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProject, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QMenu,
    QWidget,
    QWidgetAction,
)

from ..host import say
from ..layers import is_result, project_dems
from ..parameters import HEIGHT_UNITS, PUBLIC_TERRAIN, public_names
from ..sources import TerrainChoice
from .widgets import narrow_box, tool_button

_GROUND = (QgsWkbTypes.GeometryType.PointGeometry, QgsWkbTypes.GeometryType.LineGeometry)


class TerrainBox(QWidget):
    """Until something is `chosen` or shown, it offers the project's only DEM, or else public terrain."""

    chosen = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self._shown: TerrainChoice | None = None
        self._choices: list[TerrainChoice] = []
        self.sources, self.unit, self.field = narrow_box(), QComboBox(), QComboBox()
        self.fill = QCheckBox(say("Fill small voids in the DEM"))
        self.unit.addItems([say("From the data"), *map(str, HEIGHT_UNITS[1:])])
        form = QFormLayout(options := QWidget())
        form.addRow(say("Unit of heights"), self.unit)
        form.addRow(say("Height field"), self.field)
        form.addRow(self.fill)
        (holder := QWidgetAction(menu := QMenu(self))).setDefaultWidget(options)
        menu.addAction(holder)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.sources, 1)
        row.addWidget(tool_button(say("Options of the terrain"), menu, "mActionOptions"))
        self.sources.activated.connect(self._pick)
        for signal in (self.unit.activated, self.field.activated, self.fill.clicked):
            signal.connect(self._set_options)
        QgsProject.instance().layersAdded.connect(self.refresh)
        QgsProject.instance().layersRemoved.connect(self.refresh)

    def release(self) -> None:
        """Stop following the project."""
        QgsProject.instance().layersAdded.disconnect(self.refresh)
        QgsProject.instance().layersRemoved.disconnect(self.refresh)

    @property
    def choice(self) -> TerrainChoice:
        """What a new pivot gets."""
        dems = project_dems()
        return self._shown or (TerrainChoice(dems[0].id()) if len(dems) == 1 else TerrainChoice(public="public"))

    def show_choice(self, choice: TerrainChoice | None) -> None:
        """A pivot's, or none."""
        self._shown = choice
        self.refresh()

    def refresh(self, *_: Any) -> None:
        """List what there is."""
        project, choice = QgsProject.instance(), self.choice
        surveys = [
            layer
            for layer in project.mapLayers().values()
            if isinstance(layer, QgsVectorLayer) and layer.geometryType() in _GROUND and not is_result(layer)
        ]
        entries = {
            **{TerrainChoice(one.id()): ("mIconRaster", one.name()) for one in project_dems()},
            **{TerrainChoice(one.id()): ("mIconPointLayer", one.name()) for one in surveys},
            **{
                TerrainChoice(public=str(key)): ("mIconWms", say("Download: {source}", source=name))
                for key, name in zip(PUBLIC_TERRAIN[1:], public_names(), strict=True)
            },
        }
        bare, layer = TerrainChoice(*choice[:3]), project.mapLayer(choice.layer)
        missing = layer.name() if layer else say("(a layer that was removed)")
        entries.setdefault(bare, ("mIconFile", Path(choice.file).name or missing))
        self._choices = [*entries]
        self.sources.clear()
        for icon, text in (*entries.values(), ("mActionFileOpen", say("A file…"))):
            self.sources.addItem(QgsApplication.getThemeIcon(f"/{icon}.svg"), text)
        self.sources.setCurrentIndex(self._choices.index(bare))
        fields = layer.fields().names() if isinstance(layer, QgsVectorLayer) else []
        self.field.clear()
        self.field.addItems([say("From the data"), *fields])
        self.field.setCurrentIndex(fields.index(choice.field) + 1 if choice.field in fields else 0)
        self.field.setEnabled(bool(fields))
        self.unit.setCurrentIndex(HEIGHT_UNITS.index(choice.z_unit))
        self.fill.setChecked(choice.fill_voids)

    def _pick(self, index: int) -> None:
        if index < len(self._choices):
            self._choose(self._choices[index] if self._choices[index][:3] != self.choice[:3] else self.choice)
        else:
            path = QFileDialog.getOpenFileName(self, say("Terrain"), QgsProject.instance().homePath())[0]
            self._choose(TerrainChoice(file=path) if path else self.choice)

    def _set_options(self, *_: Any) -> None:
        field, unit = (
            self.field.currentText() if self.field.currentIndex() else "",
            HEIGHT_UNITS[self.unit.currentIndex()],
        )
        self._choose(self.choice._replace(field=field, z_unit=unit, fill_voids=self.fill.isChecked()))

    def _choose(self, choice: TerrainChoice) -> None:
        self.show_choice(choice)
        self.chosen.emit(choice)
