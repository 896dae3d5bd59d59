"""Renewing a project's print layout and groups, also in another language than they were made in."""

import shutil
import sys
from functools import partial

import pytest
from qgis import processing, utils
from qgis.core import QgsLayoutItemLabel, QgsLayoutItemLegend, QgsLayoutItemMap

import pivot_gis
from tests.builders import ROOT, SAMPLE, SITE

MACHINE, DEM = SAMPLE / "invernada.toml", SAMPLE / "dem.tif"


@pytest.fixture(autouse=True)
def coarse_maps(user, monkeypatch):
    """No test here looks at a map's cells."""
    exports = sys.modules["pivotgis.workbench.exports"]
    monkeypatch.setattr(exports, "map_pivot", partial(exports.map_pivot, cell=10))


def shown(user):
    """The one layout's texts, and the layers of its map and of its legend."""
    user.wait()
    (layout,) = user.project.layoutManager().printLayouts()
    labels, (picture,), (legend,) = (
        [item for item in layout.items() if isinstance(item, kind)]
        for kind in (QgsLayoutItemLabel, QgsLayoutItemMap, QgsLayoutItemLegend)
    )
    in_legend = [node.layer() for node in legend.model().rootGroup().findLayers()]
    return "\n".join(label.text() for label in labels), picture.layers(), in_legend


def assert_renewed(user, group, verdict):
    texts, in_map, in_legend = shown(user)
    assert (verdict in texts, "Assumed: " in texts, "Falta" in texts, "ã" in texts) == (True, True, False, False)
    assert in_map == in_legend == user.groups()[group][:4]


def test_a_project_that_release_0_1_0_saved_in_portuguese_is_renewed_in_english(user, tmp_path):
    for name in ("invernada.toml", "chart.csv", "dem.tif"):
        shutil.copy(SAMPLE / name, tmp_path)
    result = pivot_gis.map_pivot(MACHINE, DEM, step=30, cell=20, figure=False)
    for name in ("maps", "maps_50pct"):
        result.write(tmp_path / "Invernada" / name)
    assert utils.iface.addProject(shutil.copy(ROOT / "tests/compatibility/stored/farm_in_portuguese.qgz", tmp_path))
    assert "Falta pressão em 0,1 % da área" in shown(user)[0]
    user.type("supply.pressure", "22 m")
    assert [*user.groups()] == ["Invernada – out of date", "Invernada (percentímetro a 50 %) – out of date"]
    user.click(user.dock.jobs.buttons["maps"])
    assert_renewed(user, "Invernada", "31 % of the field is short")


def test_a_layout_is_renewed_in_another_language_with_renamed_items_and_by_an_algorithm(user, tmp_path):
    user.add_dem(DEM)
    user.speak("pt_BR")
    user.dock.starts.from_file(MACHINE)
    user.wait()
    user.type("supply.pressure", "26,5 mca")
    user.click(user.dock.jobs.buttons["layout"])
    assert "Falta pressão" in shown(user)[0]
    for designer in utils.iface.openLayoutDesigners():
        designer.close()
    (layout,) = user.project.layoutManager().printLayouts()
    layout.itemById("Verdict").setId("cabeçalho")
    user.type("drive.speed", "1.200 ft/h")
    in_portuguese = user.dock.session.state.checked.machine
    assert user.project.write(str(tmp_path / "farm.qgz"))
    user.speak("en_US")
    user.project.setDirty(False)
    assert utils.iface.addProject(str(tmp_path / "farm.qgz"))
    user.wait()
    in_english = user.dock.session.state.checked.machine
    assert (in_english.drive, in_english.supply) == (in_portuguese.drive, in_portuguese.supply)
    user.type("supply.pressure", "22 m")
    assert [*user.groups()] == ["Invernada – out of date"]
    user.click(user.dock.jobs.buttons["maps"])
    assert_renewed(user, "Invernada", "31 % of the field is short")
    settings = {"MACHINE": str(MACHINE), "DEM": str(DEM), "INLET_PRESSURE": "30 m", "CELL": 20, "STEP": 30}
    processing.run("pivotgis:map", {**settings, "OUTPUT": str(tmp_path / "Invernada" / "maps")})
    assert_renewed(user, "Invernada (inlet at 30.0 m)", "No part of the field is short")


def test_a_layout_tells_only_of_the_maps_that_it_shows(user, tmp_path):
    def map_into(folder, **changes):
        settings = {"MACHINE": str(MACHINE), "DEM": str(DEM), "CELL": 20, "STEP": 30, "OUTPUT": str(folder)}
        processing.run("pivotgis:map", {**settings, **changes})

    def reopened():
        user.project.setDirty(False)
        assert utils.iface.addProject(str(tmp_path / "farm.qgz"))
        return shown(user)[0]

    user.add_dem(DEM)
    user.dock.starts.from_file(MACHINE)
    user.wait()
    user.click(user.dock.jobs.buttons["layout"])
    user.wait()
    for designer in utils.iface.openLayoutDesigners():
        designer.close()
    map_into(tmp_path / "next year" / "Invernada" / "maps", INLET_PRESSURE="30 m")
    assert user.project.write(str(tmp_path / "farm.qgz"))
    assert "31 % of the field is short" in reopened()
    pivot_gis.map_pivot(
        MACHINE, DEM, folder := tmp_path / "Invernada" / "maps", inlet_pressure="30 m", cell=20, figure=False
    )
    texts = reopened()
    assert ("31 %" in texts, "These maps have changed" in texts) == (False, True)
    picture = user.project.layoutManager().printLayouts()[0].itemById("Map")
    before = picture.extent().center().x()
    map_into(folder, CENTRE=f"{SITE.x + 40},{SITE.y} [{SITE.crs}]")
    assert picture.extent().center().x() - before == pytest.approx(40, abs=20)
    assert "of the field is short" in shown(user)[0]
    user.dock.exports.choose_folder()
    assert [group.isVisible() for group in user.project.layerTreeRoot().findGroups()] == [False]
