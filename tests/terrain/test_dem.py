import dataclasses

import numpy as np
import pytest

import pivot_gis
from pivot_gis import InputError
from pivot_gis.model.machine import Site
from pivot_gis.model.sweep import Arc
from pivot_gis.terrain import dem
from tests.builders import LONLAT, SITE, Shape, hill, invernada, raster_of, tower_truth, write_dem

PROJECTIONS = {
    "UTM": ("EPSG:32723", 5, 1),
    "degrees": ("EPSG:4326", 5e-5, 1),
    "Web Mercator": ("EPSG:3857", 5, 1),
    "feet": ("+proj=tmerc +lat_0=-20 +lon_0=-47 +k=0.9999 +x_0=200000 +datum=WGS84 +units=us-ft", 16, 0.3048),
    "no EPSG code, far from its meridian": ("+proj=aea +lat_1=-5 +lat_2=-42 +lat_0=-32 +lon_0=-60 +datum=WGS84", 5, 1),
}


def simulate(paths, machine=None, **options):
    return pivot_gis.simulate(machine or invernada(), pivot_gis.open_terrain(paths, **options), step=3)


@pytest.mark.parametrize("name", PROJECTIONS)
def test_one_hill_in_five_projections(tmp_path, name):
    crs, cell, factor = PROJECTIONS[name]
    values, transform = raster_of(hill, crs, cell)
    turn = simulate(
        write_dem(tmp_path / "hill.tif", values / factor, transform, crs), z_unit="m" if factor == 1 else "ft"
    )
    exact = pivot_gis.simulate(invernada(), Shape(hill), step=3)
    assert np.abs(turn.ground - exact.ground).max() < 0.005
    assert np.abs(turn.pressure - exact.pressure).max() < 0.01


def test_the_site_may_be_in_another_crs(tmp_path):
    turn = simulate(
        write_dem(tmp_path / "a.tif", *raster_of(hill, SITE.crs, 5)), invernada(site=Site(*LONLAT, "EPSG:4326"))
    )
    assert np.abs(turn.ground - tower_truth(turn)).max() < 0.005


def test_four_tiles_give_what_the_whole_gives(tmp_path):
    values, (left, cell, _, top, _, _) = whole = raster_of(hill, SITE.crs, 30, 40)
    tiles = [
        write_dem(
            tmp_path / f"{r}_{c}.tif",
            values[r : r + 20, c : c + 20],
            (left + c * cell, cell, 0, top - r * cell, 0, -cell),
        )
        for r in (0, 20)
        for c in (0, 20)
    ]
    assert simulate(tiles).ground == pytest.approx(simulate(write_dem(tmp_path / "whole.tif", *whole)).ground, abs=1e-3)


def test_a_fine_dem_is_read_in_several_windows(tmp_path, monkeypatch):
    path = write_dem(tmp_path / "a.tif", *raster_of(hill, SITE.crs, 5))
    whole = simulate(path).ground
    monkeypatch.setattr(dem, "_WINDOW_CELLS", 2000)
    assert np.array_equal(simulate(path).ground, whole)


def test_a_tower_off_the_dem(tmp_path):
    values, transform = raster_of(hill, SITE.crs, 5)
    path = write_dem(tmp_path / "cut.tif", values[:, :205], transform)
    with pytest.raises(
        InputError, match=r"cut\.tif, tower 8 at 66°: it lies off the DEM; towers lack ground at 66°–114°.*`terrain`"
    ):
        simulate(path)
    western_half = invernada(site=dataclasses.replace(SITE, arc=Arc(180, 0)))
    assert simulate(path, western_half).azimuth[[0, -1]].tolist() == [180, 0]


def test_a_tower_on_nodata(tmp_path):
    holed = raster_of(lambda e, n: np.where(np.hypot(e, n + 164) < 7, np.nan, hill(e, n)), SITE.crs, 5)
    with pytest.raises(InputError, match=r"tower 3 at 180°: the DEM has nodata"):
        simulate(write_dem(tmp_path / "holed.tif", *holed))


def test_nodata_between_the_tracks_does_no_harm(tmp_path):
    holed = raster_of(lambda e, n: np.where(np.hypot(e, n + 190) < 10, np.nan, hill(e, n)), SITE.crs, 5)
    turn = simulate(write_dem(tmp_path / "holed.tif", *holed))
    assert np.abs(turn.ground - tower_truth(turn)).max() < 0.005


def test_steep_spans_are_named():
    turn = pivot_gis.simulate(invernada(), Shape(lambda east, north: 100 - 0.16 * east))
    assert "steeper than 15 % at 70°–110°, 250°–290°" in turn.warnings[0]
    assert "would not run full" in turn.warnings[1]


def test_a_ridge_between_towers_warns_and_changes_no_pressure():
    ridge = Shape(lambda east, north: 100 + 3 * np.exp(-((north - 192) ** 2 + (east / 4) ** 2) / 64))
    turn = pivot_gis.simulate(invernada(), ridge)
    assert len(turn.warnings) == 1
    assert "touch the ground at 355°–5°" in turn.warnings[0]
    assert np.ptp(turn.pressure, axis=0).max() < 1e-3
