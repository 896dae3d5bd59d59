"""What Windows does to files: a virus scanner that holds each new one, and a limit on the length of a path."""

import errno
import os
from collections import Counter
from pathlib import Path

import pytest

import pivot_gis
from pivot_gis import OutputError
from pivot_gis.storage import long_paths
from tests.builders import LONLAT, SAMPLE, snapshot
from tests.public import anadem, put, quick, source_of
from tests.regions import REGION, inventory

pytestmark = pytest.mark.usefixtures("undrawn")
SETTINGS = {"crs": "EPSG:32723", "step": 30, "cell": 20}


@pytest.fixture
def scanner(monkeypatch, impatient):
    """Every rename is refused twice before it is allowed. Gives the count of tries for each."""
    tries = Counter()

    def scanned(rename):
        def call(source, target):
            tries[source, target] += 1
            if tries[source, target] <= 2:
                raise PermissionError(errno.EACCES, "Access is denied", str(source))
            rename(source, target)

        return call

    for name in ("replace", "rename"):
        monkeypatch.setattr(os, name, scanned(getattr(os, name)))
    return tries


def test_a_region_is_mapped_and_mapped_again_under_a_virus_scanner(scanner, tmp_path):
    for radius in (200, 250):
        pivots = inventory(tmp_path / "pivots.csv", [{"radius_m": radius}] * 2)
        region = pivot_gis.map_region(pivots, REGION / "dem.tif", tmp_path / "out", **SETTINGS)
        assert (region.summary["mapped"], region.summary["kept"], region.set_aside) == (2, 0, [])
    assert set(scanner.values()) == {3}


def test_so_is_public_terrain_cached(scanner, mirror):
    put(mirror, anadem("23K"), LONLAT)
    assert (source_of(quick(LONLAT)), set(scanner.values())) == ("ANADEM", {3})


def folder_of(length, parent):
    return parent / ("x" * (length - len(str(parent)) - 1))


@pytest.fixture
def limited(monkeypatch):
    monkeypatch.setattr(long_paths, "_is_limited", lambda: True)


def test_no_path_passes_the_limit_in_the_deepest_folder_that_is_taken(limited, tmp_path, monkeypatch):
    def map_into(length):
        out = folder_of(length, tmp_path)
        pivot_gis.quick_map(LONLAT, "400 m", SAMPLE / "dem.tif", out=out, step=30, cell=20)
        return out

    with pytest.raises(OutputError, match=r"limit of 260 characters.*at most 207 characters, not 240"):
        map_into(240)
    assert snapshot(tmp_path) == {}
    paths, replace = [], os.replace
    monkeypatch.setattr(os, "replace", lambda *pair: (paths.extend(pair), replace(*pair)))
    for file in map_into(207).glob("[a-z]*"):
        file.write_text("edited, and so set aside")
    map_into(207)
    assert any("set_aside" in Path(path).parts for path in paths)
    assert max(len(str(path)) for path in paths) < 260


def test_a_region_allows_for_its_longest_id_before_it_maps_a_pivot(limited, tmp_path):
    pivots, out = inventory(tmp_path / "pivots.csv", [{}, {"id": "Fazenda Santa Rita " * 3}]), folder_of(160, tmp_path)
    with pytest.raises(OutputError, match=r"at most 144 characters, not 160"):
        pivot_gis.map_region(pivots, REGION / "dem.tif", out, **SETTINGS)
    assert not out.exists()


@pytest.mark.parametrize(("platform", "is_limited"), [("win32", True), ("linux", False), ("darwin", False)])
def test_only_windows_has_the_limit(monkeypatch, platform, is_limited):
    monkeypatch.setattr("sys.platform", platform)
    monkeypatch.delattr("ctypes.windll", raising=False)
    assert long_paths._is_limited() is is_limited
