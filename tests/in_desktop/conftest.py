"""These run inside QGIS's desktop program, which `test_qgis.py` starts."""

import sys

import pytest
from qgis import utils
from qgis.core import QgsProject, QgsSettings
from qgis.PyQt.QtCore import QEvent
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QFileDialog

from tests.in_desktop.user import User


@pytest.fixture
def user(monkeypatch, tmp_path, no_overview):
    """File dialogs answer with `user.file` or the test's folder, and what would be opened is listed in `user.opened`."""
    faults, user = [], User()
    user.opened = []
    monkeypatch.setattr(sys, "excepthook", lambda *error: faults.append(error[1]))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(user.file), ""))
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: user.opened.append(url.toLocalFile()))
    yield user
    QgsSettings().setValue("locale/userLocale", "en_US")
    QgsProject.instance().setDirty(False)
    utils.iface.newProject()
    utils.iface.messageBar().clearWidgets()
    QTest.qWait(20)  # or the next project would not take its first layer's CRS
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    if faults:
        raise faults[0]
