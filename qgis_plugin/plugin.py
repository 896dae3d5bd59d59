"""Registering the provider, and the menu that leads to it."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis import utils
from qgis.core import QgsApplication, QgsProcessingException

from .host import missing_libraries, say
from .provider import Provider

_MENU = "Pivot GIS"


class Plugin:
    """`initProcessing` is all that `qgis_process` calls, so it touches no GUI."""

    def __init__(self) -> None:
        self.provider: Any = None
        self.actions: list[Any] = []

    def initProcessing(self) -> None:
        """Add the algorithms."""
        if self.provider is None:
            provider = Provider()
            if not QgsApplication.processingRegistry().addProvider(provider):
                raise RuntimeError("Another copy of Pivot GIS is already loaded. Remove one of them.")
            self.provider = provider

    def initGui(self) -> None:
        """Add a menu entry for each algorithm."""
        from qgis.PyQt.QtWidgets import QAction

        self.initProcessing()
        for algorithm in sorted(self.provider.algorithms(), key=lambda algorithm: algorithm.displayName()):
            action = QAction(self.provider.icon(), algorithm.displayName(), utils.iface.mainWindow())
            action.triggered.connect(partial(self.open, algorithm.id()))
            utils.iface.addPluginToMenu(_MENU, action)
            self.actions.append(action)
        if message := missing_libraries():
            utils.iface.messageBar().pushWarning(_MENU, message)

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
        for action in self.actions:
            utils.iface.removePluginMenu(_MENU, action)
        self.actions.clear()
        if self.provider is not None and QgsApplication.processingRegistry().removeProvider("pivotgis"):
            self.provider = None
