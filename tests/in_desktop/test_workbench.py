"""The real dock, in the real program."""

import json
import re
import shutil
import sys
import threading
import tomllib
from pathlib import Path

import pytest
from qgis import processing, utils
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEvent, QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractButton, QApplication, QDockWidget, QLabel, QLineEdit, QWidget

import pivot_gis
from tests.builders import LONLAT, SAMPLE, SITE, read_json, read_rows, snapshot
from tests.in_desktop.user import LEFT, User, wait_until
from tests.public import anadem, put

MACHINE, DEM, REGION = SAMPLE / "invernada.toml", SAMPLE / "dem.tif", SAMPLE / "region"
NORTH = (SITE.x + 60, SITE.y + 380, SITE.crs)  # short in the sample
SAMPLES = "31 % of the field is short of pressure, worst by 4.4 m on the overhang at 11°"


def is_short(colour):
    return colour.red() - colour.blue() > 60


def draw(user, length=400):
    user.click(user.dock.draw_button)
    user.drag(user.pixel(SITE.x, SITE.y, SITE.crs), user.pixel(SITE.x + length, SITE.y, SITE.crs))
    user.wait()


def example(user):
    user.click(user.dock.start.example_button)
    assert user.verdict.startswith(SAMPLES)


def test_a_pasted_position_shows_its_map_in_place_of_the_welcome_page(user, mirror):
    put(mirror, anadem("23K"), LONLAT)
    QTest.keyClicks(user.dock.start.position, "21.1404S 44.9094W")
    QTest.keyClicks(user.dock.start.length, "400")
    user.click(user.dock.start.go_button)
    assert user.message.startswith("“Length”: 400 has no unit")
    QTest.keyClicks(user.dock.start.length, " m")
    user.click(user.dock.start.go_button)
    assert (user.verdict[:27], user.canvas.isVisible()) == ("This ground asks for 14.4 m", True)
    assert user.dock.verdict.toPlainText().startswith("Values that are assumed: 11.")
    assert user.canvas.extent().height() == pytest.approx(950, abs=100)


@pytest.mark.parametrize("crs", [SITE.crs, "EPSG:3857", "EPSG:4326"])
def test_a_drag_gives_the_map(user, crs):
    user.add_dem(DEM)
    user.project.setCrs(QgsCoordinateReferenceSystem(crs))
    user.canvas.zoomToFullExtent()
    assert user.dock.terrain.sources.currentText() == "ground"
    draw(user)
    machine = user.dock.session.state.checked.machine
    assert machine.lateral.length == pytest.approx(400, abs=4)
    site = (machine.site.x, machine.site.y, machine.site.crs)
    assert user.verdict.startswith(pivot_gis.quick_map(site, f"{machine.lateral.length} m", DEM).lines[0])
    assert [is_short(user.colour_at(SITE.x - 60, SITE.y + north, SITE.crs)) for north in (370, -370)] == [True, False]


def test_an_outline_is_picked_and_the_terrain_changed(user, mirror):
    user.add_dem(REGION / "dem.tif")
    outlines = user.project.addMapLayer(QgsVectorLayer(str(REGION / "pivots.geojson")))
    QTest.qWait(50)
    feature = next(outlines.getFeatures("id = 'P5'"))
    user.click(user.dock.pick_button)
    QTest.mouseClick(
        user.canvas.viewport(), LEFT, pos=user.pixel(*feature.geometry().centroid().asPoint(), outlines.crs().authid())
    )
    row = pivot_gis.map_region(REGION / "pivots.geojson", REGION / "dem.tif", step=30).pivot("P5").turn.machine
    user.wait()
    assert user.dock.session.state.checked.machine.lateral.length == pytest.approx(row.lateral.length)
    user.choose_terrain("Download: Copernicus")
    assert "there is no ground there in Copernicus" in user.verdict
    site = feature.geometry().centroid().asPoint()
    put(mirror, anadem("23K"), (site.x(), site.y()))
    user.choose_terrain("Download: The best for the place")
    assert ("asks for" in user.verdict, "Terrain credit" in user.dock.notes.toPlainText()) == (True, True)


def test_an_edit_gives_a_new_verdict_and_a_bad_one_none(user):
    user.add_dem(DEM)
    draw(user)
    assert (user.state("supply.pressure"), "asks for" in user.verdict) == ("assumed", True)
    user.type("supply.pressure", "40 m")
    assert (user.state("supply.pressure"), user.verdict[:20]) == ("given", "No part of the field")
    user.type("lateral.towers", "8 x 45")
    assert (user.state("lateral.towers"), user.verdict[:23]) == ("bad", "“Spans”: 45 has no unit")
    assert (user.dock.overlay.view, user.dock.jobs.buttons["maps"].isEnabled()) == (None, False)
    user.type("lateral.towers", "8 x 45 m")
    assert len(user.dock.controls.profile.profile.towers) == 9
    QTest.keyClick(user.dock.form.fields["drive.speed"], Qt.Key.Key_Return)
    user.wait()
    assert (user.state("drive.speed"), user.state("lateral.diameter")) == ("given", "assumed")
    user.click(user.dock.undo_button)
    user.wait()
    assert user.state("drive.speed") == "assumed"


def test_a_pasted_chart(user):
    user.add_dem(DEM)
    draw(user)
    user.paste("no chart at all")
    assert user.dock.chart.notes.toPlainText().startswith("Nothing was changed.")
    user.paste((SAMPLE / "printout.txt").read_text(encoding="utf-8"))
    user.type("site.place", f"{SITE.x} {SITE.y} {SITE.crs}")
    assert (user.verdict[: len(SAMPLES)], user.dock.chart.model.rowCount()) == (SAMPLES, 189 + 1)
    user.dock.chart.table.setCurrentIndex(user.dock.chart.model.index(4, 1))
    user.paste("8\n99\n")
    assert ("row 6, Nozzle" in user.verdict, user.dock.chart.model.bad_row) == (True, 6)
    user.dock.chart.model.setData(user.dock.chart.model.index(5, 1), "plug")
    user.wait()
    assert user.dock.session.state.checked.machine.sprinklers.labels[3:7] == ["7", "8", "PLUG", "7"]


def test_sliders_bearing_and_hovering(user):
    example(user)
    controls = user.dock.controls
    assert (controls.bearing.box.value(), len(controls.profile.profile.starved), is_short(user.colour_at(*NORTH))) == (
        11,
        1,
        True,
    )
    for step in range(221, 281, 3):
        controls.dials["inlet_pressure"].slider.setValue(step)
    controls.dials["timer_percent"].slider.setValue(50)
    expected = pivot_gis.map_pivot(MACHINE, DEM, inlet_pressure="27.8 m", timer_percent=50)
    assert user.verdict.splitlines() == ["Trying: inlet at 27.8 m; timer at 50 %", *expected.lines]
    assert (controls.profile.profile.starved, is_short(user.colour_at(*NORTH))) == ([], False)
    controls.dials["regulator"].slider.setValue(20)
    assert is_short(user.colour_at(*NORTH))
    for dial in controls.dials.values():
        user.click(dial.button)
    assert (user.verdict[: len(SAMPLES)], controls.dials["inlet_pressure"].box.value()) == (SAMPLES, 22)
    user.drag(user.pixel(*NORTH), user.pixel(SITE.x - 300, SITE.y, SITE.crs))
    assert controls.bearing.slider.value() == pytest.approx(270, abs=1)
    controls.bearing.slider.setValue(90)
    assert user.dock.overlay.profile.end == pytest.approx((SITE.x + 436.76, SITE.y), abs=0.5)
    user.move(controls.profile, QPoint(controls.profile.width() - 1, 40))
    assert re.fullmatch(
        r"Outlet 189, nozzle \d+.*: [\d.]+ m \(needs 10.5 m\), [\d.]+ m³/h", controls.profile.outlet.text
    )


def test_the_buttons(user, tmp_path):
    example(user)
    user.dock.controls.dials["inlet_pressure"].box.setValue(25)
    user.wait()
    user.click(user.dock.jobs.buttons["layout"])
    (layers,), folder = user.groups().values(), tmp_path / "Invernada"
    assert {Path(layer.source()).parent for layer in layers} == {folder / "maps_25m"}
    (layout,) = user.project.layoutManager().printLayouts()
    assert (layout.name(), layout.itemById("Verdict").text() in user.verdict) == ("Invernada (inlet at 25.0 m)", True)
    for designer in utils.iface.openLayoutDesigners():
        designer.close()
    user.type("lateral.hazen_williams_c", "150")
    user.dock.controls.dials["inlet_pressure"].box.setValue(25)
    user.wait()
    user.click(user.dock.jobs.buttons["maps"])
    (layers,) = user.groups().values()
    assert (layout.itemById("Verdict").text() in user.verdict, layout.itemById("Map").layers()) == (True, layers[:4])
    QgsProject.instance().addMapLayer(QgsVectorLayer(str(SAMPLE / "region" / "pivots.geojson"), "far away"))
    (menu := user.dock.jobs.buttons["backdrop"].menu()).aboutToShow.emit()
    next(action for action in menu.actions() if action.text() == "far away").trigger()
    user.click(user.dock.jobs.buttons["sheet"])
    user.wait()
    assert read_json(folder / "crew_25m" / "crew.json")["warnings"][-1].startswith("far away has nothing near")
    assert user.opened == [str(folder / "crew_25m" / "crew.pdf")]
    assert read_json(folder / "crew_25m" / "crew.json")["what_if"] == ["inlet at 25.0 m"]
    user.file = SAMPLE / "gauges.csv"
    user.click(user.dock.jobs.buttons["readings"])
    user.wait()
    fitted = read_json(folder / "calibration" / "calibration.json")["hazen_williams_c"]
    assert float(user.dock.form.fields["lateral.hazen_williams_c"].text()) == pytest.approx(fitted, abs=0.01)
    assert (user.dock.pivots.count(), "RMS" in user.dock.notes.toPlainText()) == (2, True)


def test_a_machine_file_is_opened_and_saved_with_every_key(user, tmp_path):
    user.add_dem(DEM)
    for name in ("invernada_pump.toml", "pump.csv", "chart.csv"):
        shutil.copy(SAMPLE / name, tmp_path)
    user.file = tmp_path / "invernada_pump.toml"
    expected = tomllib.loads(user.file.read_text(encoding="utf-8"))
    user.dock.starts.ask_for_file()
    user.wait()
    user.type("pump.lift", "60 m")
    user.click(user.dock.save_button)
    expected["pump"]["lift"] = "60 m"
    assert ("set_aside" in user.message, tomllib.loads(user.file.read_text(encoding="utf-8"))) == (True, expected)


def test_a_corner_arm_is_drawn_edited_and_loaded(user, tmp_path):
    user.add_dem(DEM)
    user.file = Path(shutil.copytree(SAMPLE / "corner", tmp_path / "corner")) / "machine.toml"
    user.dock.starts.ask_for_file()
    assert "on the corner arm at 48°" in user.verdict
    user.dock.controls.bearing.slider.setValue(90)
    assert is_short(user.colour_at(SITE.x + 290, SITE.y + 300, SITE.crs))
    (x, y), hinge = user.dock.overlay.profile.end, (SITE.x + 350, SITE.y)
    assert (x < SITE.x + 370, y > SITE.y + 80) == (True, True)
    assert user.colour_at((3 * hinge[0] + x) / 4, (3 * hinge[1] + y) / 4, SITE.crs).name() == "#0072b2"
    user.type("corner.position", "leading")
    user.dock.controls.bearing.slider.setValue(90)
    assert user.dock.overlay.profile.end[1] < SITE.y - 80
    user.click(user.dock.jobs.buttons["maps"])
    (layers,) = (group for group in user.groups().values() if all(group))
    assert {"Corner arm", "Net depth (mm)"} <= {layer.name() for layer in layers}


def test_the_dock_shows_what_it_writes_after_files_have_changed_outside(user, tmp_path):
    user.add_dem(DEM)
    chart, user.file = (Path(shutil.copy(SAMPLE / name, tmp_path)) for name in ("chart.csv", "invernada.toml"))
    user.dock.starts.ask_for_file()
    assert user.verdict.startswith(SAMPLES)
    chart.write_text("\n".join(chart.read_text().splitlines()[::2]))
    user.file.write_text(user.file.read_text(encoding="utf-8").replace('"22 m"', '"15 m"'), encoding="utf-8")
    user.click(user.dock.jobs.buttons["maps"])
    expected = pivot_gis.map_pivot(user.file, DEM)
    assert user.verdict.startswith(expected.lines[0])
    assert read_json(tmp_path / "Invernada/maps/summary.json")["cu_pct"] == expected.summary["cu_pct"]
    user.type("supply.pressure", "50 m")
    user.dock.starts.ask_for_file()
    assert (user.verdict.startswith(expected.lines[0]), user.dock.pivots.count()) == (True, 1)


def test_earlier_maps_make_way_and_say_when_they_are_out_of_date(user):
    def ticked():
        user.wait()
        return {group.name(): group.isVisible() for group in user.project.layerTreeRoot().findGroups()}

    example(user)
    for timer in (70, 50):
        user.dock.controls.dials["timer_percent"].box.setValue(timer)
        user.wait()
        user.click(user.dock.jobs.buttons["maps"])
        user.wait()
    assert ticked() == {"Invernada (timer at 50 %)": True, "Invernada": False}
    for c in ("13", "140"):
        user.type("lateral.hazen_williams_c", c)
    assert ticked() == {"Invernada (timer at 50 %) – out of date": False, "Invernada – out of date": False}


def test_a_pump_comes_back_with_its_tick(user):
    user.add_dem(DEM)
    user.dock.starts.from_file(SAMPLE / "invernada_pump.toml")
    verdict = user.verdict
    user.dock.form.switches["pump."].click()
    assert "asks for" in user.verdict
    user.dock.form.switches["pump."].click()
    assert user.verdict == verdict


def test_a_project_is_saved_moved_and_reopened(user, tmp_path):
    user.add_dem(shutil.copy(DEM, tmp_path))
    draw(user, 300)
    draw(user)
    user.type("supply.pressure", "19 m")
    user.dock.controls.dials["timer_percent"].slider.setValue(40)
    verdict = user.verdict
    user.click(user.dock.jobs.buttons["maps"])
    user.wait()
    assert user.project.write(str(tmp_path / "farm.qgz"))
    utils.iface.newProject()
    assert (user.dock.pivots.count(), user.dock.overlay.view) == (0, None)
    moved = tmp_path.rename(tmp_path.with_name(f"{tmp_path.name}_moved"))
    assert utils.iface.addProject(str(moved / "farm.qgz"))
    assert (user.verdict, user.dock.pivots.count(), user.dock.session.pivot.folder) == (verdict, 2, moved / "Pivot_2")
    assert (user.state("supply.pressure"), user.state("lateral.towers")) == ("given", "assumed")
    assert [layer.isValid() for layer in user.groups()["Pivot 2 (timer at 40 %)"]] == [True] * 6


def test_pivots_that_a_later_release_stored_are_not_overwritten(user):
    user.project.writeEntry("pivot_gis", "workbench", later := json.dumps({"format_version": 2}))
    user.dock.session.read()
    assert "cannot read the project's pivots" in user.message
    example(user)
    assert user.project.readEntry("pivot_gis", "unread")[0] == later


def test_a_removed_terrain_leaves_no_verdict(user):
    layer = user.add_dem(DEM)
    draw(user)
    user.project.removeMapLayer(layer)
    assert ("layer is gone" in user.verdict, user.dock.overlay.view) == (True, None)
    uri = f"{(SAMPLE / 'survey.csv').as_uri()}?xField={{}}&yField={{}}&crs=EPSG:4326"
    header = [*read_rows(SAMPLE / "survey.csv")[0]]
    x, y = (next(name for name in header if name.lower().startswith(start)) for start in ("lon", "lat"))
    user.project.addMapLayer(QgsVectorLayer(uri.format(x, y), "gps", "delimitedtext"))
    user.choose_terrain("gps")
    assert "asks for" in user.verdict


@pytest.fixture
def held(monkeypatch):
    """The solver waits until the test lets it go, so that what happens meanwhile does not hang on timing."""
    module, reached, go = sys.modules["pivotgis.pivot_gis.analysis.simulate"], threading.Event(), threading.Event()
    operate = module.operate

    def operate_when_released(*arguments, **keywords):
        reached.set()
        go.wait(30)
        return operate(*arguments, **keywords)

    def hold():
        monkeypatch.setattr(module, "operate", operate_when_released)

    def release():
        go.set()
        wait_until(lambda: not any(thread.name.startswith("pivot_gis") for thread in threading.enumerate()))
        QTest.qWait(50)

    yield hold, reached, release
    go.set()


@pytest.mark.parametrize("task", ["maps", "slider"])
@pytest.mark.parametrize("ending", ["close", "unload"])
def test_closing_or_unloading_during_a_task(user, tmp_path, held, task, ending):
    example(user)
    hold, reached, release = held
    hold()
    if task == "maps":
        user.click(user.dock.jobs.buttons["maps"])
    else:
        user.dock.controls.dials["timer_percent"].slider.setValue(40)
    wait_until(lambda: reached.is_set() and user.dock.jobs.cancel_button.isVisible())
    items = len(user.canvas.scene().items())
    if ending == "close":
        user.project.setDirty(False)
        utils.iface.newProject()
    else:
        utils.unloadPlugin("pivotgis")
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    release()
    assert (snapshot(tmp_path), user.project.layerTreeRoot().findGroups()) == ({}, [])
    if ending == "close":
        assert (user.dock.start_page.isVisible(), user.dock.overlay.view) == (True, None)
        return
    assert len(user.canvas.scene().items()) == items - 2
    assert utils.iface.mainWindow().findChild(QDockWidget, "PivotGisWorkbench") is None
    assert [utils.loadPlugin("pivotgis"), utils.startPlugin("pivotgis")] == [True, True]
    assert SAMPLES in User().verdict


def test_a_regions_row_leads_to_its_machine_and_its_sheet(user, tmp_path):
    dem = user.add_dem(REGION / "dem.tif")
    user.add_dem(DEM)
    settings = {"INVENTORY": str(REGION / "pivots.geojson"), "DEM": dem, "CELL": 40, "PIVOTS": "TEMPORARY_OUTPUT"}
    processing.runAndLoadResults("pivotgis:batch", {**settings, "OUTPUT": str(tmp_path)})
    ((_, pivots),) = user.groups().values()
    row, context = (
        next(pivots.getFeatures("id = 'P3'")),
        QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(pivots)),
    )
    machine, sheet = pivots.actions().actions("Feature")
    machine.run(pivots, row, context)
    assert user.verdict.startswith(row["message"])
    user.type("supply.pressure", "50 m")
    sheet.run(pivots, row, context)
    assert (user.verdict[:7], user.dock.pivots.count()) == ("No part", 1)
    assert read_json(tmp_path / "pivots/P3/crew/crew.json")["min_margin_m"] > 20
    assert (user.state("lateral.diameter"), user.opened) == ("assumed", [str(tmp_path / "pivots/P3/crew/crew.pdf")])


def test_the_menus_example_zooms_to_itself_and_shows_its_verdict(user):
    user.canvas.setExtent(QgsRectangle(0, 0, 1, 1))
    next(action for action in user.plugin.actions if action.text() == "Load the example").trigger()
    QTest.qWait(100)
    assert user.message.startswith(SAMPLES)
    assert user.canvas.extent().contains(user.groups()["Invernada"][3].extent().buffered(-20))
    assert user.canvas.extent().height() < 2000


def test_in_portuguese_nothing_is_left_in_english_and_it_fits_a_small_screen(user, monkeypatch):
    def texts():
        found = {dock.tabs.tabText(index) for index in range(dock.tabs.count())} | {
            one.text() for one in dock.menu.actions()
        }
        for widget in dock.widget().findChildren(QWidget):
            found |= {widget.toolTip(), widget.text() if isinstance(widget, QLabel | QAbstractButton) else ""}
            found.add(widget.placeholderText() if isinstance(widget, QLineEdit) else "")
        return {re.sub("<.*?>", "", text).strip() for text in (*found, *dock.notes.toPlainText().splitlines())}

    example(user)
    dock = user.dock
    english = texts()
    for name in ("host", "workbench.words", "workbench.controls"):
        monkeypatch.setattr(sys.modules[f"pivotgis.{name}"], "language", lambda: "pt")
    user.dock = dock = type(dock)()
    try:
        assert user.verdict.startswith(pivot_gis.map_pivot(MACHINE, DEM, language="pt").lines[0])
        assert {text for text in texts() & english if re.search("[a-z]{4}", text)} == {
            "Invernada",
            "Lateral",
            "senninger",
            "chart.csv",
        }
        size = dock.minimumSizeHint()
        assert (size.width() < 500, size.height() < 500) == (True, True)
    finally:
        dock.shut()
        dock.deleteLater()
