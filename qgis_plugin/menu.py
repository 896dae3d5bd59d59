"""Plugins → Pivot GIS: the workbench and the example, a submenu for each group of algorithms, and the manual."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis import utils
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QMenu

from .algorithms import ALGORITHMS
from .host import NAME, manual_page, open_file, say


class Menu:
    """The plugin's menu. `actions` are all its entries at any depth, and `open_algorithm` takes an algorithm's id."""

    def __init__(self, provider: Any, workbench: Any, open_algorithm: Callable[[str], None]) -> None:
        self.actions, self._window = [workbench], utils.iface.mainWindow()
        self._submenus: dict[str, Any] = {}
        first = [workbench]
        for algorithm in (provider.algorithm(kind().name()) for kind in ALGORITHMS):
            action = self._entry(algorithm.icon(), algorithm.displayName(), partial(open_algorithm, algorithm.id()))
            if algorithm.name() == "example":
                first.append(action)
            else:
                self._submenu(algorithm).addAction(action)
        manual = self._entry(QIcon(), say("Manual (in English)"), partial(open_file, manual_page("index")))
        submenus = [menu.menuAction() for menu in self._submenus.values()]
        self._top = [*first, self._separator(), *submenus, self._separator(), manual]
        for action in self._top:
            utils.iface.addPluginToMenu(NAME, action)

    def _entry(self, icon: Any, text: str, act: Callable[[], None]) -> Any:
        self.actions.append(action := QAction(icon, text, self._window))
        action.triggered.connect(lambda: act())
        return action

    def _separator(self) -> Any:
        (action := QAction(self._window)).setSeparator(True)
        return action

    def _submenu(self, algorithm: Any) -> Any:
        if algorithm.groupId() not in self._submenus:
            menu = self._submenus[algorithm.groupId()] = QMenu(algorithm.group(), self._window)
            menu.setIcon(algorithm.icon())
        return self._submenus[algorithm.groupId()]

    def remove(self) -> None:
        """Take the menu away."""
        for action in self._top:
            utils.iface.removePluginMenu(NAME, action)
        for part in (*self.actions, *self._submenus.values()):
            part.deleteLater()
