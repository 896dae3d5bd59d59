"""A user at the workbench, with a mouse and a keyboard."""

import re
import time

from qgis import utils
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProject,
    QgsRasterLayer,
    QgsSettings,
)
from qgis.PyQt.QtCore import QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton


def wait_until(holds, seconds=60):
    end = time.monotonic() + seconds
    while not holds():
        assert time.monotonic() < end
        QApplication.processEvents()
        time.sleep(0.001)


class User:
    def __init__(self):
        self.plugin, self.canvas, self.project = (
            utils.plugins["pivotgis"],
            utils.iface.mapCanvas(),
            QgsProject.instance(),
        )
        if not self.plugin.button.isChecked():
            self.plugin.button.trigger()
        self.dock = self.plugin.workbench

    def wait(self):
        dock = self.dock
        QApplication.processEvents()
        wait_until(lambda: not any(part.lane.is_busy for part in (dock.session, dock.starts, dock.chart, dock.exports)))
        QApplication.processEvents()

    @property
    def verdict(self):
        self.wait()
        return re.sub("Values that are assumed.*\n", "", self.dock.verdict.toPlainText())

    @property
    def message(self):
        self.wait()
        return utils.iface.messageBar().currentItem().text()

    def add_dem(self, path):
        layer = self.project.addMapLayer(QgsRasterLayer(str(path), "ground"))
        QTest.qWait(50)
        self.canvas.setExtent(layer.extent())
        return layer

    def click(self, button):
        assert button.isEnabled()
        QTest.mouseClick(button, LEFT)

    def pixel(self, x, y, crs):
        transform = QgsCoordinateTransform(QgsCoordinateReferenceSystem(crs), self.project.crs(), self.project)
        return (
            self.canvas.getCoordinateTransform().transform(transform.transform(QgsPointXY(x, y))).toQPointF().toPoint()
        )

    def move(self, widget, point, buttons=Qt.MouseButton.NoButton):
        event = QMouseEvent(
            QEvent.Type.MouseMove, QPointF(point), Qt.MouseButton.NoButton, buttons, Qt.KeyboardModifier.NoModifier
        )
        QApplication.sendEvent(widget, event)

    def drag(self, start, end):
        QTest.mousePress(self.canvas.viewport(), LEFT, pos=start)
        self.move(self.canvas.viewport(), end, LEFT)
        QTest.mouseRelease(self.canvas.viewport(), LEFT, pos=end)

    def type(self, key, text):
        editor = self.dock.form.fields[key]
        editor.selectAll()
        QTest.keyClicks(editor, text)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        self.wait()

    def state(self, key):
        return self.dock.form.fields[key].property("state")

    def paste(self, text):
        QApplication.clipboard().setText(text)
        QTest.keyClick(self.dock.chart.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
        self.wait()

    def speak(self, locale):
        """As if QGIS had been started again in this language, as far as the workbench's results go."""
        QgsSettings().setValue("locale/userLocale", locale)
        self.dock.session.set_units(self.dock.session.wording.units)
        self.wait()

    def choose_terrain(self, text):
        box = self.dock.terrain.sources
        box.setCurrentIndex(box.findText(text))
        box.activated.emit(box.currentIndex())

    def colour_at(self, x, y, crs):
        self.wait()
        return self.canvas.grab().toImage().pixelColor(self.pixel(x, y, crs))

    def groups(self):
        self.wait()
        return {
            one.name(): [node.layer() for node in one.children()] for one in self.project.layerTreeRoot().findGroups()
        }
