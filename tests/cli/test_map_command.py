import re
import signal
import subprocess
import sys
import time

import pytest

import pivot_gis
from tests.builders import ROOT, SAMPLE, read_json, real_data, sample_with, snapshot

FILES = {
    ".pivot-gis.json",
    "pressure.tif",
    "deficit.tif",
    "depth.tif",
    "pressure.qml",
    "deficit.qml",
    "depth.qml",
    "contours.gpkg",
    "positions.csv",
    "towers.csv",
    "summary.json",
    "overview.png",
}
SITES = {
    "dem/wi_plainfield_10m.tif": (-89.4574, 44.2061, []),
    "dem/wi_pleasant_40m_nad83deg.tif": (-89.575, 43.975, []),
    "dem/br_bage_30m_nan.tif": (-54.005, -31.354, []),
    "survey/ga_deerrun_pivot_gps.csv": (-84.55661, 31.46668, ["--z-unit", "ft"]),
}


def test_the_sample_and_its_advised_pressure(run, tmp_path):
    out = tmp_path / "saída 1"
    output = run("map", SAMPLE / "invernada.toml", "--terrain", SAMPLE / "dem.tif", "--out", out, "--outlets")
    assert {path.name for path in out.iterdir()} == FILES | {"outlets.csv"}
    cure = re.search(r"\d+ % of the field is short of pressure, worst by .* at \d+°; (\S+ m) at the pivot", output)[1]
    cured = sample_with(tmp_path / "cured", ("22 m", cure), ('"Invernada"', '"$a_{$ <&>"'))
    assert "No part of the field is short" in run(
        "map", cured, "--terrain", SAMPLE / "dem.tif", "--out", out, "--cell", 5
    )
    assert {path.name for path in out.iterdir()} == FILES


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--terrain", "lost.tif"], "lost.tif: there is no such file"),
        (["--terrain", SAMPLE / "chart.csv"], "chart.csv, header: no header has the columns"),
        (["--terrain", ROOT / "LICENSE"], "cannot be read as a raster"),
        (["--terrain", SAMPLE / "dem.tif", "--terrain-crs", "EPSG:32722"], "the pivot point: it lies off the DEM"),
        (["--terrain", SAMPLE / "dem.tif", "--z-unit", "cubit"], "--z-unit: 'cubit' is not a unit"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(run, tmp_path, options, message):
    output = run("map", SAMPLE / "invernada.toml", "--out", tmp_path / "out", *options, status=2)
    assert message in output
    assert output.count("\n") == 1
    assert not snapshot(tmp_path)


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
def test_a_terminated_run_leaves_the_earlier_result(tmp_path):
    (tmp_path / "pressure.tif").write_text("earlier")
    before = snapshot(tmp_path)
    command = [
        "map",
        SAMPLE / "invernada.toml",
        "--terrain",
        SAMPLE / "dem.tif",
        "--out",
        tmp_path,
        "--cell",
        "0.15",
        "--overwrite",
    ]
    with subprocess.Popen([sys.executable, "-m", "pivot_gis", *command], cwd=ROOT) as process:
        while len(list(tmp_path.iterdir())) == 1 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGTERM)
    assert process.returncode == 143
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("name", SITES)
def test_real_terrain(run, tmp_path, name):
    longitude, latitude, options = SITES[name]
    machine = sample_with(tmp_path, ("509402.45", str(longitude)), ("7662306.20", str(latitude)), ("32723", "4326"))
    run("map", machine, "--terrain", real_data(name), "--out", tmp_path / "out", "--cell", 5, *options)
    summary = read_json(tmp_path / "out" / "summary.json")
    assert 1 < summary["relief_m"] < 45
    assert 21 < summary["max_required_inlet_pressure_m"] < 24 + summary["relief_m"]


def test_no_figure_drops_the_overview_and_the_slow_libraries(tmp_path):
    pivot_gis.map_pivot(SAMPLE / "invernada.toml", SAMPLE / "dem.tif", tmp_path, step=30, cell=20)
    arguments = ["map", SAMPLE / "invernada.toml", "--terrain", SAMPLE / "dem.tif", "--out", tmp_path, "--no-figure"]
    command = [sys.executable, "-X", "importtime", "-m", "pivot_gis", *arguments]
    imported = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr.split()
    assert {"rasterio", "matplotlib", "scipy", "pandas"} & {*imported} == {"rasterio"}
    assert {path.name for path in tmp_path.iterdir()} == FILES - {"overview.png"}
