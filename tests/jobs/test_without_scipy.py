"""QGIS for macOS long had no scipy. All but surveys, voids, calibration and comparing cans work without it."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import ndimage

from pivot_gis.terrain import standing, steps
from tests.builders import SAMPLE, SITE, write_dem

PROGRAM = """
import sys
sys.modules["scipy"] = None
import pivot_gis
for terrain in (sys.argv[1:2], sys.argv[2:], "profiles.csv"):
    print(*pivot_gis.map_pivot("invernada.toml", terrain, step=10, cell=20).warnings)
pivot_gis.crew_sheet("invernada.toml", "dem.tif", step=30).lines
pivot_gis.design_pivot("design.toml", terrain="dem.tif", step=30).lines
pivot_gis.energy_audit("invernada_pump.toml", "dem.tif", step=30).lines
"""


def test_maps_need_none_even_to_cut_a_parked_machine_away_or_to_see_a_step_between_tiles(tmp_path):
    def tile(name, heights, left=-500):
        return write_dem(tmp_path / name, heights, (SITE.x + left, 2, 0, SITE.y + 500, 0, -2))

    ground = np.tile(800 + 0.01 * np.arange(500), (500, 1))
    parked = ground.copy()
    parked[30:250, 249:251] += 4.5
    files = tile("parked.tif", parked), tile("west.tif", ground[:, :300]), tile("east.tif", ground[:, 300:] + 3, 100)
    done = subprocess.run([sys.executable, "-c", PROGRAM, *files], cwd=SAMPLE, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    cut, step, _ = done.stdout.splitlines()
    assert ("such as the parked machine" in cut, "differ by a step of 3.0 m" in step) == (True, True)


@pytest.mark.parametrize("size", [3, 5, 9, 19, 61])
def test_the_filters_are_scipys(size):
    values = np.random.default_rng(size).random((40, 70))
    for extreme, theirs in ((np.minimum, ndimage.minimum_filter), (np.maximum, ndimage.maximum_filter)):
        np.testing.assert_array_equal(standing._over_squares(extreme, values, size), theirs(values, size))


def test_so_are_the_nearest_points():
    points, places = np.random.default_rng(1).random((2, 200, 2))
    for count in (1, 8):
        ours, theirs = (search(points).query(places, count) for search in (steps._Exhaustive, steps._searchable))
        for one, other in zip(ours, theirs, strict=True):
            np.testing.assert_allclose(np.sort(one.reshape(200, -1)), np.sort(other.reshape(200, -1)))
