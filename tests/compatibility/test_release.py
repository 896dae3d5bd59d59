"""The two promises, against what release 0.1.0 itself printed and stored."""

import dataclasses
import importlib
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pivot_gis
from tests.builders import SAMPLE, read_json, read_raster, read_rows

pytestmark = pytest.mark.usefixtures("undrawn")
HERE = Path(__file__).parent
RELEASED_SAMPLE = HERE / "stored" / "sample"  # the release's own copies of the sample's files that have changed since


def differences(old, new, place=""):
    """Where `new` lacks or changes what `old` holds. Numbers may differ in the last digit written."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [found for key in old for found in differences(old[key], new.get(key, "absent"), f"{place}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [found for pair in zip(old, new, strict=True) for found in differences(*pair, place)]
    same = new == (pytest.approx(old, rel=1e-4, abs=0.0011) if isinstance(old, float) else old)
    return [] if same else [(place, old, new)]


def test_a_program_written_for_the_release_prints_what_it_printed(tmp_path):
    sample = shutil.copytree(SAMPLE, tmp_path / "sample")
    shutil.copytree(RELEASED_SAMPLE, sample, dirs_exist_ok=True)
    done = subprocess.run([sys.executable, HERE / "program.py", sample, tmp_path], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    old, new = read_json(HERE / "program.json"), json.loads(done.stdout)
    for job in new.values():
        if "files" in job:
            job["files"] = [
                name
                for name in job["files"]
                if name
                not in (".pivot-gis.json", "region.png", "report.html", "package.pdf", "parts.csv", "calibration.png")
                and not name.endswith(".qml")
            ]
    # The release called the worst pivot short of a pressure that nobody had given.
    assert new["region"]["lines"].pop(1).partition(":")[0] == old["region"]["lines"].pop(1).partition(":")[0]
    assert new["region"]["lines"].pop() == "report.html shows the region."
    assert "of the Nebraska criteria" in new["energy"]["lines"].pop()
    for notes in (new["design"]["notes"], new["design"]["record"]["assumptions"]):  # the release hid most defaults
        assert [notes.pop(0).split()[0] for _ in range(2)] == ["Regulators", "Defaults"]
    # The check halfway out stood at the middle tower, and now stands where it tells the most.
    for seen, tower in ((old, 4), (new, 3)):
        assert [f"tower {tower}," in seen["crew"]["lines"].pop(index) for index in (6, 3)] == [True, True]
        assert seen["parts"]["check"].pop(0).startswith(f"Pare a 10°, meça na torre {tower}, deve dar ")
        assert seen["parts"]["check"].pop(0).endswith(" psi")
    # The release put the terrain's error into the inlet pressure, which came out 0.6 m under its own gauge.
    said = [[re.sub(r"[\d.]+", "#", line) for line in seen["calibrate"].pop("lines")] for seen in (old, new)]
    assert said[1][-len(said[0]) :] == said[0]
    for key, change in (
        ("hazen_williams_c", 1),
        ("friction_error_pct", 0.3),
        ("rmse_after_m", 0.13),
        ("rmse_all_after_m", 0.02),
    ):
        assert new["calibrate"]["record"].pop(key) == pytest.approx(old["calibrate"]["record"].pop(key), abs=change)
    assert differences(old, new) == []


def test_every_released_name_is_at_its_path_and_takes_its_arguments():
    """A line of names.txt is a module, a name in it, and for a function its arguments; `=` marks a default."""
    for line in (HERE / "names.txt").read_text().splitlines():
        module, name, *arguments = line.split()
        found = importlib.import_module(module)
        for part in name.removesuffix("()").split("."):
            found = getattr(found, part)
        if not name.endswith("()"):
            continue
        signature = inspect.signature(found)
        positional = [one.rstrip("=") for one in arguments[: arguments.index("*") if "*" in arguments else None]]
        assert list(signature.parameters)[: len(positional)] == positional, line
        signature.bind(*positional, **{one.rstrip("="): 0 for one in arguments[len(positional) + 1 :]})
        signature.bind(**{one: 0 for one in arguments if one[-1] not in "*="})


def test_a_stored_machine_gives_the_numbers_that_it_gave(run, tmp_path):
    stored, survey = HERE / "stored" / "machine", RELEASED_SAMPLE / "survey.csv"
    run("map", stored / "machine.toml", "--terrain", survey, "--step", 5, "--cell", 10, "--out", tmp_path)
    old = {key: value for key, value in read_json(stored / "summary.json").items() if key != "inputs"}
    assert differences(old, read_json(tmp_path / "summary.json")) == []


def test_a_stored_batch_folder_resumes_whole(run, tmp_path):
    out, dem = shutil.copytree(HERE / "stored" / "region", tmp_path / "region"), SAMPLE / "region" / "dem.tif"
    rows, (mosaic, _) = read_rows(out / "pivots.csv"), read_raster(out / "deficit.vrt")
    settings = ("--terrain", dem, "--z-unit", "m", "--step", 10, "--cell", 40)
    run("batch", HERE / "stored" / "pivots.csv", *settings, "--out", out)
    assert (
        differences(
            [{**row, "message": ""} for row in rows], [{**row, "message": ""} for row in read_rows(out / "pivots.csv")]
        )
        == []
    )
    assert read_raster(out / "deficit.vrt")[0] == pytest.approx(mosaic, abs=0.001, nan_ok=True)
    run("map", out / "pivots" / "half" / "machine.toml", *settings, "--out", tmp_path / "one")
    row = next(row for row in rows if row["id"] == "half")
    assert read_json(tmp_path / "one" / "summary.json")["max_deficit_m"] == float(row["max_deficit_m"]) > 0


def test_a_result_still_behaves_as_the_plain_outcome():
    result = pivot_gis.evaluate_cans(SAMPLE / "cans.csv")
    assert result == pivot_gis.Outcome(result.lines, result.record) == result
    assert dataclasses.replace(result, lines=("x",)) == pivot_gis.Outcome(("x",), result.record) != result


def test_a_rerun_in_a_stored_folder_sets_aside_only_what_was_edited(run, tmp_path):
    out = shutil.copytree(HERE / "stored" / "region", tmp_path / "region")
    for path in out.rglob("*"):
        os.utime(path, (1.7e9, 1.7e9))  # a checkout gives the files times of its own
    with open(out / "pivots/half/machine.toml", "a") as file:
        file.write("# checked\n")
    with open(out / "pivots.csv", "a") as file:
        file.write("visited\n")
    settings = ("--terrain", SAMPLE / "region" / "dem.tif", "--step", 10, "--cell", 40, "--units", "us")
    run("batch", HERE / "stored" / "pivots.csv", *settings, "--out", out)
    assert {path.name for path in out.rglob("set_aside/*/*")} == {"machine.toml", "chart.csv", "pivots.csv"}


def test_the_released_way_to_stage_files_still_replaces_them(tmp_path):
    for name in ("a", "old"):
        (tmp_path / name).write_text("before")
    with importlib.import_module("pivot_gis.formats.staging").staged(tmp_path, ["old"]) as folder:
        (folder / "a").write_text("new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "new"}


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("machine.toml", lambda text: text.replace("timer_percent = 70", "timer_percent = 60")),
        ("timer.csv", lambda text: text.replace("\n", ",notes\n")),
        ("timer.csv", lambda text: text + "checked\n"),
    ],
)
def test_an_edit_shows_in_an_unlisted_folder_that_has_lost_its_dates(tmp_path, name, edit):
    design = pivot_gis.design_pivot(SAMPLE / "design.toml", tmp_path, step=30)
    (tmp_path / ".pivot-gis.json").unlink()
    (tmp_path / name).write_text(edited := edit((tmp_path / name).read_text()))
    for path in tmp_path.iterdir():
        os.utime(path, (1.7e9, 1.7e9))  # as a download from a shared drive has them
    design.write(tmp_path)
    assert {path.name: path.read_text() for path in design.set_aside} == {name: edited}
