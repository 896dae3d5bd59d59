import os
import subprocess
import sys

import pytest

from pivot_gis import limits
from tests.builders import ROOT, SAMPLE, read_json, real_data, sample_with, snapshot

pytestmark = pytest.mark.usefixtures("undrawn")
MAP = ["map", SAMPLE / "invernada.toml", "--terrain", SAMPLE / "dem.tif", "--step", 10, "--cell", 2]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ((), ["--cell", 0.001], "--cell: cells of 0.001 m are out of range"),
        ((), ["--cell", 0.03], "--cell: cells of 0.03 m cannot map this field"),
        ((), ["--cell", "nan"], "--cell"),
        ((), ["--cell", -1], "--cell"),
        ((), ["--step", 0], "--step: a step of 0° is out of range"),
        ((), ["--step", "inf"], "--step"),
        ((), ["--timer", "nan"], "--timer"),
        (("436.76 m", "40 km"), [], "40 km is not between 5 m and 2000 m"),
        (("= 130", "= nan"), [], "hazen_williams_c: nan is not a number from"),
        (('"22 m"', '"-22 m"'), [], "-22 m is not between"),
        (("509402.45", "inf"), [], "[site] x"),
    ],
)
def test_past_a_limit_it_refuses_before_opening_the_terrain(run, tmp_path, change, options, message):
    machine = sample_with(tmp_path, *filter(None, [change]))
    assert message in run(
        "map", machine, "--terrain", "never opened.tif", "--out", tmp_path / "out", *options, status=2
    )


def test_too_large_a_file_is_refused_unread(run, tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(limits.TABLE_BYTES + 1_000_000)
    assert "the limit for this kind is 500 MB" in run(*MAP[:3], tmp_path / "huge.csv", "--out", tmp_path, status=2)


def test_a_read_only_result_is_left_whole(run, tmp_path):
    run(*MAP, "--out", tmp_path)
    (tmp_path / "summary.json").chmod(0o444)
    before = snapshot(tmp_path)
    assert "summary.json: the results cannot be written (the file is read-only)" in run(
        *MAP, "--out", tmp_path, "--units", "us", status=2
    )
    assert "cannot be written" in run(*MAP, "--out", tmp_path / "depth.tif", status=2)
    assert snapshot(tmp_path) == before


@pytest.mark.skipif(os.name != "posix", reason="limits the size of files")
@pytest.mark.parametrize("command", [MAP, ["drip", SAMPLE / "drip.toml"]], ids=["a picture", "a GeoPackage"])
def test_a_disk_that_fills_up_leaves_the_earlier_result(run, tmp_path, command):
    import resource

    run(*command, "--out", tmp_path)
    before, room = snapshot(tmp_path), max(path.stat().st_size for path in tmp_path.iterdir()) * 3 // 4
    done = subprocess.run(
        [sys.executable, "-B", "-m", "pivot_gis", *map(str, command), "--out", tmp_path],
        cwd=ROOT,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert (done.returncode, "Check that the disk has room" in done.stderr) == (2, True), done.stderr
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "place", "options", "refusal"),
    [
        ("dem/ia_willis_3m.asc", (463827, 4756760, 26915), [], "the raster has no CRS"),
        ("dem/ia_willis_3m.asc", (463827, 4756760, 26915), ["--terrain-crs", "EPSG:26915"], None),
        ("dem/ne_table_2m_lidar.tif", (383300, 4532750, 26914), [], None),
        ("dem/ne_table_2m_lidar.tif", (382500, 4532300, 26914), [], "which no pivot can climb"),
        ("survey/ga_deerrun_pivot_gps.csv", (-84.55661, 31.46668, 4326), [], "mostly hold feet"),
        ("survey/ia_deere_harvest.zip", (487342, 4612894, 32615), [], "mostly hold feet"),
        ("survey/ia_deere_harvest.zip", (487342, 4612894, 32615), ["--z-unit", "ft"], None),
        ("pivots/wi_plainfield_wells.shp", (-89.4, 44.2, 4326), [], "no Z, and no field is named like a height"),
    ],
)
def test_real_files_are_read_or_refused_for_the_right_reason(run, tmp_path, name, place, options, refusal):
    x, y, code = place
    small = [('"164.15 m", "221.42 m", "269.53 m", "317.64 m", "365.75 m", "411.57 m"', ""), ("436.76", "120")]
    machine = sample_with(tmp_path, ("509402.45", str(x)), ("7662306.20", str(y)), ("32723", str(code)), *small)
    (tmp_path / "chart.csv").write_text("\n".join((SAMPLE / "chart.csv").read_text().splitlines()[:51]))
    output = run(
        "map",
        machine,
        "--terrain",
        real_data(name),
        "--out",
        tmp_path / "out",
        "--cell",
        5,
        *options,
        status=2 if refusal else 0,
    )
    assert refusal in output if refusal else 0.5 < read_json(tmp_path / "out" / "summary.json")["relief_m"] < 30


def test_wells_are_no_pivots_without_a_radius(run, tmp_path):
    inventory, dem = real_data("pivots/wi_plainfield_wells.shp"), real_data("dem/wi_plainfield_10m.tif")
    assert "no column gives their size" in run("batch", inventory, "--terrain", dem, "--out", tmp_path, status=2)
