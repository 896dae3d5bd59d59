"""Rasters that are not the ground, and sound ones that must raise no alarm."""

import contextlib
import dataclasses
import re

import numpy as np
import pytest
from scipy import ndimage

import pivot_gis
from pivot_gis import InputError, sample_towers
from pivot_gis.model.machine import Site
from pivot_gis.model.sweep import Arc, Sweep
from pivot_gis.storage.mosaic import write_mosaic
from pivot_gis.storage.rasters import backend
from pivot_gis.terrain.ground import sample_ground
from tests.builders import SAMPLE, SITE, hill, invernada, raster_of, read_raster, real_data, stored, write_dem

VALUES, TRANSFORM = raster_of(hill, SITE.crs, 10, 110)
ROUGH = VALUES + 12 * ndimage.gaussian_filter(np.random.default_rng(0).normal(size=VALUES.shape), 2.5)
NORTH, EAST = np.gradient(ROUGH, 10)
MADE = {
    "hillshade": 255 * (0.707 + 0.5 * (EAST + NORTH)) / np.sqrt(1 + EAST**2 + NORTH**2),
    "slope": np.degrees(np.arctan(np.hypot(EAST, NORTH))),
    "aspect": np.degrees(np.arctan2(-EAST, NORTH)) % 360,
}
MACHINE = invernada()


def ground(path, machine=MACHINE, step=3, **options):
    return sample_ground(machine, pivot_gis.open_terrain(path, **options), Sweep.over(machine.site.arc, step))


def dem(folder, formula, cell, name="a.tif"):
    return write_dem(folder / name, *raster_of(formula, SITE.crs, cell, round(1000 / cell)))


@pytest.mark.parametrize(
    ("kind", "name"), [*((kind, f"dem_{kind}.tif") for kind in MADE), ("slope", "Declividade.tif"), ("aspect", "a.tif")]
)
def test_what_is_made_from_a_dem_is_refused(tmp_path, kind, name):
    with pytest.raises(InputError, match=f"this is an? {kind}.*not a grid of heights"):
        ground(write_dem(tmp_path / name, MADE[kind], TRANSFORM))


@pytest.mark.parametrize(("kind", "scale"), [("hillshade", 1), ("hillshade", 1 / 255), ("slope", 1)])
def test_without_its_name_it_is_doubted(tmp_path, kind, scale):
    assert f"looks like a {kind}" in ground(write_dem(tmp_path / "a.tif", MADE[kind] * scale, TRANSFORM)).warnings[0]


def test_eight_bits_are_heights_only_on_the_users_word(tmp_path):
    path = stored(tmp_path, VALUES.round() - 620, TRANSFORM, kind="uint8")
    with pytest.raises(InputError, match=r"this is a hillshade.*z_unit="):
        ground(path)
    assert "looks like a hillshade" in ground(path, z_unit="m").warnings[0]


def test_our_own_results(tmp_path):
    turn = pivot_gis.simulate(MACHINE, terrain := pivot_gis.open_terrain(SAMPLE / "dem.tif"), 10)
    pivot_gis.write_maps(turn, tmp_path, 10, outlets=True)
    sample_towers(MACHINE, terrain, tmp_path)
    (tmp_path / "depth.tif").rename(tmp_path / "dem.tif")
    write_mosaic(tmp_path / "a.vrt", SITE.crs, 10, "m", (0, 1), [("deficit.tif", (SITE.x, SITE.y, 9, 9))])
    for name in ("pressure.tif", "deficit.tif", "dem.tif", "a.vrt", "outlets.csv", "towers.csv", "towers.gpkg"):
        with pytest.raises(InputError, match=r"Pivot GIS.*from which it was made"):
            ground(tmp_path / name, options=pivot_gis.TableOptions(sheet="towers" if "gpkg" in name else None))
    values, info = read_raster(tmp_path / "pressure.tif")
    with pytest.raises(InputError, match="a map of pressure or water"):
        ground(write_dem(tmp_path / "pressure_clipped.tif", values, info.transform, name=""))


@pytest.mark.parametrize(("unit", "times"), [("dm", 10), ("cm", 100)])
def test_small_units(tmp_path, unit, times):
    path = write_dem(tmp_path / "a.tif", (VALUES * times).round(), TRANSFORM)
    with pytest.raises(InputError, match=r"higher than any field\. If they are decimetres, centimetres"):
        ground(path)
    assert ground(path, z_unit=unit).elevation == pytest.approx(
        ground(dem(tmp_path, hill, 10, "b.tif")).elevation, abs=0.06
    )


@pytest.mark.parametrize(
    "values", [((VALUES - 700) * 10).round(), (VALUES - 700) * 13, VALUES + 3000], ids=["whole", "smooth", "high"]
)
def test_small_units_that_give_possible_heights(tmp_path, values):
    path = write_dem(tmp_path / "a.tif", values, TRANSFORM)
    assert "decimetres, centimetres or feet" in ground(path).warnings[-1]
    assert "decimetres" not in " ".join(ground(path, z_unit="m").warnings)


def test_one_height_everywhere(tmp_path):
    assert "one height everywhere" in ground(dem(tmp_path, lambda east, north: 0 * east + 800, 10)).warnings[0]
    basin = ground(dem(tmp_path, lambda east, north: 800 + np.maximum(east - 470, 0) / 30, 5))
    assert (basin.warnings, "every height here is 800.0 m" in basin.assumptions[-1]) == ((), True)


@pytest.mark.parametrize("cell", [1, 4, 30])
@pytest.mark.parametrize("level", [0.6, 180, 800])
def test_a_laser_levelled_field(tmp_path, cell, level):
    noise = np.random.default_rng(0)
    path = dem(tmp_path, lambda east, north: level + east / 1000 + noise.normal(0, 0.015, east.shape), cell)
    assert not ground(path).warnings


@pytest.mark.parametrize("values", [VALUES, ROUGH], ids=["smooth", "rough"])
@pytest.mark.parametrize("overlap", [0, 10])
@pytest.mark.parametrize("step", [0, 1, -6])
def test_tiles_on_two_datums(tmp_path, values, overlap, step):
    west = write_dem(tmp_path / "west.tif", values[:, : 70 + overlap], TRANSFORM)
    east = write_dem(tmp_path / "east.tif", values[:, 70:] + step, (TRANSFORM[0] + 700, *TRANSFORM[1:]))
    found = [re.search(r"step of (\S+) m", text) for text in ground([west, east]).warnings if "datums" in text]
    assert [float(size[1]) for size in found] == [pytest.approx(abs(step), abs=0.15)] * bool(step)


def test_a_tile_that_is_not_used_raises_no_alarm(tmp_path):
    assert not ground([dem(tmp_path, hill, 5), dem(tmp_path, lambda *place: hill(*place) + 9, 30, "b.tif")]).warnings


@pytest.mark.parametrize("axis", [0, 1])
def test_a_step_inside_a_mosaic(tmp_path, axis):
    joined = ROUGH - 3 * (np.indices(ROUGH.shape)[axis] > 70)
    assert "a straight step of 3.0 m" in ground(write_dem(tmp_path / "a.tif", joined, TRANSFORM)).warnings[0]


def test_a_step_too_high_to_climb_is_named_in_the_refusal(tmp_path):
    with pytest.raises(InputError, match=r"no pivot can climb.*step of 45\.0 m.*datums"):
        ground(write_dem(tmp_path / "a.tif", VALUES + 45 * (np.indices(VALUES.shape)[1] > 70), TRANSFORM))


@pytest.mark.parametrize(("cell", "bearing"), [(0.5, 270), (1, 44), (2, 100), (4, 270)])
def test_the_parked_machine_is_cut_away(tmp_path, cell, bearing):
    def surface(east, north):
        sine, cosine = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
        along, across = east * sine + north * cosine, east * cosine - north * sine
        return hill(east, north) + 4.5 * ((abs(across) < max(1.6, cell * 0.6)) & (along > -3) & (along < 437))

    found, bare = ground(dem(tmp_path, surface, cell), step=1), ground(dem(tmp_path, hill, 5, "b.tif"), step=1)
    assert np.abs(found.elevation - bare.elevation).max() < 0.15
    (warning,) = found.warnings
    assert re.search(r"4\.\d m high, such as the parked machine.*\(the pivot point; ", warning)


@pytest.mark.parametrize("cell", [1, 4, 10, 30])
def test_trees(tmp_path, cell):
    path = dem(tmp_path, lambda east, north: hill(east, north) + 14 * (np.hypot(east - 400, north) < 35), cell)
    assert re.search(r"1\d m high stands on the wheel tracks \(\d+°.*trees", ground(path).warnings[0])
    assert not ground(path, invernada(site=dataclasses.replace(SITE, arc=Arc(180, 0)))).warnings


def test_terraces_and_a_ditch_are_ground(tmp_path):
    def worked(east, north):
        return hill(east, north) + 1.2 * np.exp(-(((east % 70 - 35) / 3.5) ** 2)) - 3 * (abs(north - 200) < 2.5)

    assert not re.search("stands|step of", " ".join(ground(dem(tmp_path, worked, 1)).warnings))


@pytest.mark.parametrize("kind", ["float32", "int16", "uint16"])
def test_an_alpha_band_of_any_type(tmp_path, kind):
    flown = np.indices(VALUES.shape)[1] < 90
    path = stored(tmp_path, VALUES - 10 * ~flown, TRANSFORM, kind=kind, alpha=255 * flown)
    with pytest.raises(InputError, match=r"tower 8 at \d+°: the DEM has nodata"):
        ground(path)


KNOWN = re.compile(
    "Spans are steeper|Outlets would touch|The DEM holds whole|The DEM's cells|A tower is more|Neighbouring"
)


@pytest.mark.parametrize(
    "name",
    [
        "dem/wi_plainfield_10m.tif",
        "dem/wi_pleasant_40m_nad83deg.tif",
        "dem/br_bage_30m_nan.tif",
        "public_dem/cuts/glo30_fairbanks_N64_W148.tif",
        "public_dem/cuts/glo30_la_mosaic.tif",
    ],
)
def test_real_ground_that_a_pivot_can_work_raises_no_alarm(name):
    info, terrain = backend().describe(str(real_data(name))), pivot_gis.open_terrain(real_data(name))
    workable = 0
    for across, down in np.random.default_rng(1).uniform(0.15, 0.85, (60, 2)):
        x, y = np.reshape(info.transform, (2, 3)) @ [1, across * info.width, down * info.height]
        with contextlib.suppress(InputError):
            found = sample_ground(invernada(site=Site(x, y, info.crs)), terrain, Sweep.over(None, 3))
            if not any("steeper" in warning for warning in found.warnings):
                workable += 1
                assert all(map(KNOWN.match, found.warnings)), found.warnings
    assert workable >= 8


def test_a_real_survey_raises_no_alarm():
    machine = invernada(site=Site(-84.55661, 31.46668, "EPSG:4326"))
    assert all(map(KNOWN.match, ground(real_data("survey/ga_deerrun_pivot_gps.csv"), machine, z_unit="ft").warnings))


@pytest.mark.parametrize("cell", [1, 4, 10])
@pytest.mark.parametrize("skew", [0.05, 1])
def test_a_seam_that_runs_askew(tmp_path, cell, skew):
    (warning,) = ground(dem(tmp_path, lambda e, n: hill(e, n) - 2 * (e > 130 + skew * n), cell)).warnings[:1]
    size = re.search(r"a straight step of (about )?(\S+) m", warning)[2]
    assert float(size) == pytest.approx(2, abs=0.25)  # a track crosses it between cells


def test_a_farm_may_be_named_for_its_slope(tmp_path):
    assert not ground(write_dem(tmp_path / "north_slope_field.tif", VALUES - 775, TRANSFORM)).warnings
