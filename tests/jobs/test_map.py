import dataclasses

import geopandas
import numpy as np
import pyproj
import pytest

import pivot_gis
from pivot_gis.model.machine import Site
from pivot_gis.model.outlets import EndGun
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Arc
from pivot_gis.storage.mosaic import write_mosaic
from tests.builders import (
    LEVEL,
    LONLAT,
    PSI,
    SAMPLE,
    SITE,
    Shape,
    altered,
    hill,
    invernada,
    raster_at,
    read_columns,
    read_raster,
    snapshot,
    to_local,
    write_dem,
)

pytestmark = pytest.mark.usefixtures("undrawn")
MACHINES = {
    "sample": invernada(),
    "starved": invernada(supply=InletPressure((10.0,))),
    "triangular": altered(invernada(), "sprinklers", pattern="triangular"),
    "part circle": invernada(site=dataclasses.replace(SITE, arc=Arc(300.5, 120))),
    "end gun": invernada(end_gun=EndGun(0.006, 40, 30, 25, (Arc(20, 70), Arc(200, 250)))),
}


@pytest.fixture(scope="module", params=MACHINES)
def mapped(request, tmp_path_factory):
    out, turn = tmp_path_factory.mktemp("maps"), pivot_gis.simulate(MACHINES[request.param], Shape(hill))
    return turn, out, pivot_gis.write_maps(turn, out, outlets=True)


def test_the_depth_raster_holds_the_pumped_volume(mapped):
    _, out, summary = mapped
    pumped = read_columns(out / "positions.csv")["flow_m3h"].mean() * summary["turn_hours"]
    assert np.nansum(read_raster(out / "depth.tif")[0]) / 1000 == pytest.approx(pumped, rel=0.005)
    assert summary["volume_m3"] == pytest.approx(pumped, rel=0.001)


def test_rasters_zones_and_summary_agree(mapped):
    _, out, summary = mapped
    deficit, depth = read_raster(out / "deficit.tif")[0], read_raster(out / "depth.tif")[0]
    field, zones = np.isfinite(deficit), geopandas.read_file(out / "contours.gpkg", layer="deficit_zones")
    assert field.sum() / 1e4 == pytest.approx(summary["area_ha"], rel=0.003)
    assert 100 * (deficit > 0).sum() / field.sum() == pytest.approx(summary["deficit_area_pct"], abs=0.3)
    assert np.nanmax(deficit) == pytest.approx(summary["max_deficit_m"], abs=0.05)
    assert zones.is_valid.all()
    assert zones.area.sum() == pytest.approx((deficit > 0).sum(), rel=0.01)
    assert zones.max_deficit_m.max() == summary["max_deficit_m"]
    cells = np.sort(depth[field])
    assert cells.mean() == pytest.approx(summary["mean_depth_mm"], rel=0.003)
    assert 100 * (1 - np.abs(cells - cells.mean()).mean() / cells.mean()) == pytest.approx(summary["cu_pct"], abs=0.2)
    assert 100 * cells[: len(cells) // 4].mean() / cells.mean() == pytest.approx(summary["du_pct"], abs=0.3)


def test_cells_hold_the_outlets_pressures(mapped):
    _, out, _ = mapped
    for azimuth, distance, _, pressure, _ in read_columns(out / "outlets.csv")[1000::9001]:
        assert raster_at(out / "pressure.tif", azimuth, distance) == pytest.approx(pressure, abs=0.06)
        assert raster_at(out / "deficit.tif", azimuth, distance) == pytest.approx(max(15 * PSI - pressure, 0), abs=0.06)


def test_contours_lie_at_their_values(mapped):
    turn, out, _ = mapped
    lines = geopandas.read_file(out / "contours.gpkg", layer="pressure")
    assert len(lines) > 3
    for value, geometry in zip(lines["value"], lines.geometry, strict=True):
        east, north = to_local(*np.array(geometry.geoms[0].coords)[::25].T, SITE.crs)
        for azimuth, distance in zip(np.degrees(np.arctan2(east, north)), np.hypot(east, north), strict=True):
            along = turn.pressure_at(np.array([distance]))[:, 0]
            assert np.interp(azimuth, turn.azimuth, along, period=360) == pytest.approx(value, abs=0.03)


@pytest.mark.parametrize("inlet", [4.0, 6.0, 10.0])
def test_a_contour_at_the_inlets_own_pressure_is_valid(inlet):
    machine = invernada(supply=InletPressure((inlet,)))
    assert pivot_gis.map_pivot(machine, Shape(hill), cell=5).contours.is_valid.all()


def test_a_zone_through_north_is_one_polygon(tmp_path):
    pivot_gis.write_maps(pivot_gis.simulate(invernada(), Shape(lambda east, north: 0.02 * north), step=10), tmp_path, 5)
    zones = geopandas.read_file(tmp_path / "contours.gpkg", layer="deficit_zones")
    assert (len(zones), len(zones.geometry[0].geoms), zones.worst_at_deg[0]) == (1, 1, 0)
    assert zones.from_deg[0] == 360 - zones.to_deg[0]


def test_no_deficit_leaves_an_empty_layer(tmp_path):
    summary = pivot_gis.write_maps(pivot_gis.simulate(invernada(supply=InletPressure((40.0,))), LEVEL), tmp_path, 5)
    assert (summary["deficit_area_pct"], summary["max_deficit_m"]) == (0, 0)
    assert geopandas.read_file(tmp_path / "contours.gpkg", layer="deficit_zones").empty


@pytest.mark.parametrize(("crs", "expected"), [(4326, 32723), (3857, 32723), (31983, 31983), (5880, 32723)])
def test_maps_are_in_a_crs_true_to_scale(tmp_path, crs, expected):
    site = Site(*pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*LONLAT), f"EPSG:{crs}")
    pivot_gis.write_maps(pivot_gis.simulate(invernada(site=site), LEVEL, step=10), tmp_path, 10)
    assert pyproj.CRS(read_raster(tmp_path / "depth.tif")[1].crs).to_epsg() == expected
    assert geopandas.read_file(tmp_path / "contours.gpkg", layer="depth").crs.to_epsg() == expected


def test_north_is_true_north_where_the_grid_is_turned(tmp_path):
    lonlat = (17.9, 62.0)  # grid north is 2.6° off here
    site = Site(*pyproj.Transformer.from_crs(4326, 32633, always_xy=True).transform(*lonlat), "EPSG:32633", Arc(0, 90))
    pivot_gis.write_maps(pivot_gis.simulate(invernada(site=site), LEVEL), tmp_path)
    inside = [
        np.isfinite(raster_at(tmp_path / "pressure.tif", azimuth, 400, lonlat)) for azimuth in (-0.3, 0.3, 89.7, 90.3)
    ]
    assert inside == [False, True, True, False]


def test_us_units(tmp_path):
    turn = pivot_gis.simulate(invernada(), Shape(hill), step=10)
    metric, us = (pivot_gis.write_maps(turn, tmp_path / units, 10, units=units) for units in ("metric", "us"))
    assert us["max_deficit_psi"] == pytest.approx(metric["max_deficit_m"] / PSI, abs=0.002)
    assert us["area_ac"] == pytest.approx(metric["area_ha"] * 2.47105, abs=0.002)
    (inches, info), (millimetres, _) = (read_raster(tmp_path / units / "depth.tif") for units in ("us", "metric"))
    assert info.unit == "in"
    assert np.nanmean(inches) == pytest.approx(np.nanmean(millimetres) / 25.4, rel=1e-4)
    assert read_columns(tmp_path / "us" / "positions.csv")["inlet_pressure_psi"][0] == pytest.approx(31.291)


def test_cancelling_at_any_point_keeps_the_earlier_result(tmp_path):
    turn, calls = pivot_gis.simulate(invernada(), Shape(hill), step=10), []
    pivot_gis.write_maps(turn, tmp_path, 10, progress=pivot_gis.Progress(cancelled=lambda: calls.append(1)))
    before = snapshot(tmp_path)
    assert len(calls) > 5
    for allowed in range(len(calls)):
        answers = iter([False] * allowed + [True])
        with pytest.raises(pivot_gis.CancelledError):
            pivot_gis.write_maps(
                turn, tmp_path, 10, units="us", progress=pivot_gis.Progress(cancelled=answers.__next__)
            )
        assert snapshot(tmp_path) == before


def test_a_mosaics_tile_is_an_input_in_any_working_folder(tmp_path, monkeypatch):
    values, info = read_raster(SAMPLE / "dem.tif")
    tile = write_dem(tmp_path / "depth.tif", values, info.transform)
    left, cell, _, top, *_ = info.transform
    write_mosaic(tmp_path / "t.vrt", SITE.crs, cell, "m", None, [("depth.tif", (left, top, *values.shape[::-1]))])
    monkeypatch.chdir(tmp_path)
    result, before = pivot_gis.map_pivot(SAMPLE / "invernada.toml", "t.vrt", step=30, cell=40), tile.read_bytes()
    monkeypatch.chdir(SAMPLE)
    with pytest.raises(pivot_gis.OutputError, match="would replace this input"):
        result.write(tmp_path, overwrite=True)
    assert tile.read_bytes() == before
