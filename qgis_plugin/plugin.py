"""Registering the provider, and the menu and button that lead to it and to the workbench."""

from __future__ import annotations

from typing import Any

from qgis import utils
from qgis.core import QgsApplication, QgsProcessingException, QgsProject
from qgis.PyQt.QtCore import Qt

from .host import say, tell
from .libraries import advice_on
from .provider import Provider
from .workbench.layout import withdraw_stale_verdicts


class Plugin:
    """`initProcessing` is all that `qgis_process` calls, so it touches no GUI."""

    def __init__(self) -> None:
        self.provider: Any = None
        self.menu: Any = None
        self.row_actions: list[Any] = []
        self.button: Any = None
        self.workbench: Any = None

    @property
    def actions(self) -> list[Any]:
        """The menu's entries, at any depth."""
        return list(self.menu.actions) if self.menu else []

    def initProcessing(self) -> None:
        """Add the algorithms."""
        if self.provider is None:
            provider = Provider()
            if not QgsApplication.processingRegistry().addProvider(provider):
                raise RuntimeError("Another copy of Pivot GIS is already loaded. Remove one of them.")
            self.provider = provider

    def initGui(self) -> None:
        """Add the workbench's button, and the menu."""
        from qgis.PyQt.QtWidgets import QAction

        from .menu import Menu
        from .row_actions import add_row_actions

        self.initProcessing()
        self.button = QAction(self.provider.icon(), say("Pivot workbench"), utils.iface.mainWindow())
        self.button.setCheckable(True)
        self.button.triggered.connect(self.show_workbench)
        utils.iface.addToolBarIcon(self.button)
        self.menu = Menu(self.provider, self.button, self.open)
        self.row_actions = add_row_actions(self.open_row, utils.iface.mainWindow())
        utils.iface.projectRead.connect(withdraw_stale_verdicts)

    def show_workbench(self, is_shown: bool = True) -> Any:
        """The dock is made, and the core loaded, when it is first asked for. Returns it, unless a library is missing."""
        if self.workbench is None:
            try:
                from .workbench.dock import Workbench
            except Exception as error:
                if not (message := advice_on(error)):
                    raise
                self.button.setChecked(False)
                tell(message, is_warning=True)
                return None
            self.workbench = Workbench()
            self.workbench.visibilityChanged.connect(self.button.setChecked)
            utils.iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.workbench)
            self.workbench.take_room(utils.iface.mainWindow())
        self.workbench.setUserVisible(is_shown)
        return self.workbench

    def open_row(self, layer_id: str, feature_id: int, sheet: bool = False) -> None:
        """A region's pivot in the workbench, and perhaps its crew's sheet. The actions in stored styles call this."""
        if (layer := QgsProject.instance().mapLayer(layer_id)) and (workbench := self.show_workbench()):
            workbench.starts.from_row(
                layer, layer.getFeature(feature_id), workbench.exports.open_sheet if sheet else None
            )

    def open(self, algorithm: str, *_: object) -> None:
        """Show an algorithm's dialog. The example has nothing to ask, so it runs at once."""
        from qgis import processing

        if algorithm != "pivotgis:example":
            processing.execAlgorithmDialog(algorithm)
            return
        try:
            processing.runAndLoadResults(algorithm, self.provider.algorithm("example").temporary_outputs())
        except QgsProcessingException as error:
            utils.iface.messageBar().pushCritical(say("Load the example"), str(error))

    def unload(self) -> None:
        """Remove what was added."""
        if self.workbench is not None:
            self.workbench.shut()
            utils.iface.removeDockWidget(self.workbench)
            self.workbench.deleteLater()
            self.workbench = None
        if self.button is not None:
            from .row_actions import remove_row_actions

            utils.iface.projectRead.disconnect(withdraw_stale_verdicts)
            remove_row_actions(self.row_actions)
            utils.iface.removeToolBarIcon(self.button)
            self.menu.remove()
            self.button = self.menu = None
        if self.provider is not None and QgsApplication.processingRegistry().removeProvider("pivotgis"):
            self.provider = None
