import geopandas
import numpy as np
import pyproj
import pytest
from scipy.interpolate import LinearNDInterpolator

import pivot_gis
from pivot_gis import InputError
from tests.builders import LONLAT, SAMPLE, SITE, invernada, read_columns, to_local, tower_truth


def plane(east, north):
    return 800 + 0.02 * east - 0.01 * north


def scattered(keep=lambda east, north: east < 1e9):
    x, y = (np.random.default_rng(1).uniform(-480, 480, (6000, 2)) + np.array([SITE.x, SITE.y])).T
    east, north = to_local(x, y, SITE.crs)
    return np.column_stack([x, y, plane(east, north)])[keep(east, north)]


def simulate(tmp_path, points, header="x,y,elevation_m", crs=SITE.crs):
    np.savetxt(tmp_path / "survey.csv", points, "%.9f", ",", header=header, comments="")
    return pivot_gis.simulate(invernada(), pivot_gis.open_terrain(tmp_path / "survey.csv", crs=crs))


def test_a_plane_is_reproduced_and_repeats_are_merged(tmp_path):
    points = scattered()
    turn = simulate(
        tmp_path, np.concatenate([points, points[:500] + np.array([0, 0, 0.4]), points[:500] - np.array([0, 0, 0.4])])
    )
    assert np.abs(turn.ground - tower_truth(turn, plane)).max() < 1e-3
    assert any("merged" in note and "1000" in note for note in turn.assumptions)
    assert not turn.warnings


def test_a_gap_is_named_by_azimuth(tmp_path):
    turn = simulate(tmp_path, scattered(lambda east, north: np.hypot(east - 270, north) > 45))
    first, last = map(int, turn.warnings[0].split(" at ")[1].split("° (")[0].split("°–"))
    assert "from any survey point" in turn.warnings[0]
    assert 80 < first < 90 < last < 100


def test_a_tower_outside_the_survey(tmp_path):
    with pytest.raises(InputError, match=r"survey\.csv, tower 8 at \d+°: it lies outside the surveyed area"):
        simulate(tmp_path, scattered(lambda east, north: north > -380))


def test_a_survey_driven_along_the_wheel_tracks(tmp_path):
    azimuth, distance = (grid.ravel() for grid in np.meshgrid(np.arange(0, 360, 5.0), [0, *invernada().lateral.towers]))
    longitude, latitude, _ = pyproj.Geod(ellps="WGS84").fwd(
        *(np.full(len(azimuth), value) for value in LONLAT), azimuth, distance
    )
    height = plane(distance * np.sin(np.radians(azimuth)), distance * np.cos(np.radians(azimuth)))
    turn = simulate(tmp_path, np.column_stack([longitude, latitude, height]), "lon,lat,z_m", None)
    assert np.abs(turn.ground - tower_truth(turn, plane)).max() < 0.01


def test_projected_coordinates_need_a_crs(tmp_path):
    with pytest.raises(InputError, match=r"open_terrain.*crs="):
        simulate(tmp_path, scattered(), crs=None)


@pytest.mark.parametrize(("name", "in_z"), [("a.gpkg", True), ("a.shp", False), ("a.geojson", False)])
def test_vector_files(tmp_path, name, in_z):
    x, y, z = scattered().T
    fields = {"number": np.arange(len(x))} if in_z else {"elev_ft": z / 0.3048}
    geopandas.GeoDataFrame(fields, geometry=geopandas.points_from_xy(x, y, z if in_z else None), crs=SITE.crs).to_file(
        tmp_path / name
    )
    turn = pivot_gis.simulate(invernada(), pivot_gis.open_terrain(tmp_path / name))
    assert np.abs(turn.ground - tower_truth(turn, plane)).max() < 1e-3


@pytest.mark.parametrize(("file", "within"), [("profiles.csv", 1e-9), ("dem.tif", 0.03), ("survey.csv", 0.03)])
def test_the_sample_passes_through_the_published_profiles(file, within):
    turn = pivot_gis.simulate(invernada(), pivot_gis.open_terrain(SAMPLE / file))
    supports = turn.machine.lateral.supports.tolist()
    for azimuth, distance, elevation in read_columns(SAMPLE / "profiles.csv"):
        if distance in supports:
            assert turn.ground[azimuth, supports.index(distance)] == pytest.approx(elevation, abs=within)


def test_profiles_are_linear_in_azimuth_and_warn_of_wide_gaps():
    turn = pivot_gis.simulate(invernada(), pivot_gis.open_terrain(SAMPLE / "profiles.csv"))
    assert turn.ground[4, -1] == pytest.approx((865.18 + 864.37) / 2)
    assert "127°–307°" in turn.warnings[0]


def test_a_profile_that_stops_short(tmp_path):
    (tmp_path / "levels.csv").write_text("azimuth_deg,distance_m,elevation_m\n0,0,10\n0,420,12\n180,300,9\n")
    with pytest.raises(InputError, match="tower 6 at 1°: a neighbouring profile does not reach"):
        pivot_gis.simulate(invernada(), pivot_gis.open_terrain(tmp_path / "levels.csv"))


def test_heights_are_those_of_scipys_triangulation(tmp_path):
    points = scattered(lambda east, north: np.hypot(east - 100, north) > 120)
    points[:, 2] += np.random.default_rng(2).normal(0, 0.2, len(points))
    turn, linear = (
        simulate(tmp_path, points),
        LinearNDInterpolator(np.column_stack(to_local(*points.T[:2], SITE.crs)), points[:, 2]),
    )
    assert turn.ground == pytest.approx(tower_truth(turn, linear), abs=1e-4)
