"""The menu and Processing's own dialogs, beside an open workbench."""

import sys
from pathlib import Path

from processing.core.ProcessingResults import resultsList
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from qgis import processing, utils
from qgis.core import QgsApplication, QgsProcessingContext, QgsVectorLayer
from qgis.gui import QgsGui, QgsMapLayerAction
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDockWidget, QWidget

import pivot_gis
from tests.builders import SAMPLE, read_json
from tests.in_desktop.user import wait_until

MACHINE, DEM = SAMPLE / "invernada.toml", SAMPLE / "dem.tif"


def test_the_design_dialog_takes_the_only_dem_and_its_report_leaves_the_workbench_in_front(user):
    user.add_dem(DEM)
    user.dock.starts.from_file(MACHINE)
    user.wait()
    dialog = processing.createAlgorithmDialog("pivotgis:design")
    dialog.show()
    for name, value in {"SPEC": str(SAMPLE / "design.toml"), "STEP": 30}.items():
        dialog.mainWidget().wrappers[name].setParameterValue(value, QgsProcessingContext())
    user.click(dialog.runButton())
    wait_until(dialog.wasExecuted)
    results = dialog.results()
    dialog.close()
    QTest.qWait(20)
    record = read_json(Path(results["OUTPUT"], "design.json"))
    on_the_ground = pivot_gis.design_pivot(SAMPLE / "design.toml", terrain=DEM, step=30).summary
    assert record["inlet_pressure_m"] == on_the_ground["inlet_pressure_m"] > record["level_inlet_pressure_m"] + 1
    assert resultsList.getResults()[-1].filename == results["REPORT"]
    assert (user.dock.isUserVisible(), user.canvas.mapTool()) == (True, user.dock.turn_tool)
    viewer = utils.iface.mainWindow().findChild(QDockWidget, "ResultsViewer")
    viewer.raise_()  # the user may still choose it
    QTest.qWait(20)
    assert not user.dock.isUserVisible()
    viewer.hide()


def test_batch_mode_with_only_folders_loads_each_rows_layers_and_lists_its_report(user, tmp_path):
    user.add_dem(DEM)
    user.dock.starts.from_file(MACHINE)
    user.wait()
    dialog = BatchAlgorithmDialog(QgsApplication.processingRegistry().createAlgorithmById("pivotgis:map"))
    dialog.show()
    (panel := dialog.mainWidget()).addRow(1)
    panel.checkLoadLayersOnCompletion.setChecked(True)
    for row, pressure in enumerate(("20 m", "25 m")):
        for name, value in {"MACHINE": str(MACHINE), "INLET_PRESSURE": pressure, "CELL": 20, "STEP": 30}.items():
            panel.wrappers[row][panel.parameter_to_column[name]].setParameterValue(value, QgsProcessingContext())
        panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"]).setValue(str(tmp_path / str(row)))
    listed = len(resultsList.getResults())
    user.click(dialog.runButton())
    wait_until(lambda: any("summary" in one.name for one in resultsList.getResults()[listed:]), 30)
    dialog.close()
    folders = {name: [Path(one.source()).parent.name for one in layers] for name, layers in user.groups().items()}
    assert folders == {"Invernada (inlet at 20.0 m)": ["0"] * 6, "Invernada (inlet at 25.0 m)": ["1"] * 6}
    reports = {one.name: Path(one.filename).parent.name for one in resultsList.getResults()[listed:-1]}
    assert reports == {"Report: Invernada (inlet at 20.0 m)": "0", "Report: Invernada (inlet at 25.0 m)": "1"}
    assert (user.dock.isUserVisible(), user.dock.overlay.shows_picture) == (True, False)


def test_the_menu_is_grouped_and_each_algorithm_links_to_its_page(user):
    (menu,) = (action.menu() for action in utils.iface.pluginMenu().actions() if action.text() == "Pivot GIS")
    entries = [action for action in menu.actions() if not action.isSeparator()]
    groups = {action.text(): [one.text() for one in action.menu().actions()] for action in entries if action.menu()}
    assert (len(entries), len(groups)) == (8, 5)
    pictures = [action.icon().pixmap(16).toImage() for action in entries if action.menu()]
    assert [pictures.count(one) for one in pictures if not one.isNull()] == [1] * 5
    for algorithm in user.plugin.provider.algorithms():
        assert algorithm.name() == "example" or algorithm.displayName() in groups[algorithm.group()]
        link = QUrl(algorithm.helpUrl())
        assert f' id="{link.fragment()}' in Path(link.toLocalFile()).read_text(encoding="utf-8")
    entries[-1].trigger()
    assert [Path(path).name for path in user.opened if Path(path).is_file()] == ["index.html"]


def test_qgis_4s_welcome_screen_makes_way(user):
    """It is a widget of this name that floats over the map."""
    screen = type("QgsWelcomeScreen", (QWidget,), {})(utils.iface.mainWindow().centralWidget())
    screen.show()
    user.plugin.show_workbench(False), user.plugin.show_workbench(True)
    QTest.qWait(20)
    assert (screen.isVisible(), user.canvas.isVisible()) == (False, True)
    screen.deleteLater()


def test_a_row_has_actions_of_the_plugins_own_only_where_those_of_a_style_are_denied(user, monkeypatch):
    module, opened = sys.modules["pivotgis.row_actions"], []
    assert user.plugin.row_actions == []
    if hasattr(QgsMapLayerAction, "triggeredForFeatureV2"):  # QGIS 4 has this, and so does 3.44
        from qgis.gui import QgsMapLayerActionContext

        monkeypatch.setattr(module, "denies_stored_actions", lambda: True)
        actions = module.add_row_actions(lambda *row: opened.append(row), user.canvas)
        rows = QgsVectorLayer("Polygon?field=status:string&field=folder:string", "region", "memory")
        other = QgsVectorLayer(str(SAMPLE / "region" / "pivots.geojson"))
        rows.setCustomProperty("pivot_gis/result", 1)
        offered = QgsGui.mapLayerActionRegistry().mapLayerActions
        assert [sum(one in actions for one in offered(layer)) for layer in (rows, other)] == [2, 0]
        actions[1].triggerForFeature(rows, feature := other.getFeature(3), QgsMapLayerActionContext())
        module.remove_row_actions(actions)
        assert opened == [(rows.id(), feature.id(), True)]
        assert not [one for one in offered(rows) if "Pivot" in one.text()]
