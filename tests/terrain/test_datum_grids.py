"""Where PROJ may download datum grids, as under conda, none is asked for, and old datums are mapped all the same."""

import subprocess
import sys

import numpy as np
import pytest

from tests.builders import ROOT, write_dem

# PROJ reads its variables once, so this runs in a process of its own. The second map is made on another thread.
PROGRAM = """
import sys, pivot_gis, pyproj.network
from concurrent.futures import ThreadPoolExecutor

def relief(x, y, crs, dem):
    turn = pivot_gis.quick_map((float(x), float(y), crs), "400 m", dem, step=90, cell=50).turn
    return turn.ground[1, -1] - turn.ground[3, -1], turn.ground.mean()

for field in zip(*[iter(sys.argv[1:])] * 4):
    print(*relief(*field), *ThreadPoolExecutor(1).submit(relief, *field).result())
print(pyproj.network.is_network_enabled())
"""
# A pivot's longitude and latitude, their datum, and the DEM's.
FIELDS = [
    (-99, 41, "EPSG:4326", "EPSG:4269"),
    (-46, -17, "EPSG:4618", "EPSG:4618"),
    (-99, 41, "EPSG:4267", "EPSG:4267"),
]


def test_old_datums_need_no_grid_and_the_programs_own_setting_stays(mirror, tmp_path, monkeypatch):
    for name, value in {"NETWORK": "ON", "NETWORK_ENDPOINT": mirror.url, "USER_WRITABLE_DIRECTORY": tmp_path}.items():
        monkeypatch.setenv(f"PROJ_{name}", str(value))
    arguments, heights = [], np.tile(800 + 0.1 * (np.arange(200) - 99.5), (200, 1))  # 1,000 m a degree, to the east
    for number, (x, y, crs, dem_crs) in enumerate(FIELDS):
        dem = write_dem(tmp_path / f"{number}.tif", heights, (x - 0.01, 1e-4, 0, y + 0.01, 0, -1e-4), dem_crs)
        arguments += [str(x), str(y), crs, dem]
    done = subprocess.run([sys.executable, "-c", PROGRAM, *arguments], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    *rows, setting = done.stdout.splitlines()
    assert (setting, mirror.log) == ("True", [])
    for row, (_, latitude, *_) in zip(rows, FIELDS, strict=True):
        across, middle, *on_a_thread = map(float, row.split())
        assert on_a_thread == [across, middle]
        assert middle == pytest.approx(800, abs=0.03)  # which is 3 m in plan
        assert across == pytest.approx(1000 * 800 / (111_400 * np.cos(np.radians(latitude))), rel=0.06)
