"""The two promises, against what release 0.1.0 itself printed and stored."""

import dataclasses
import importlib
import inspect
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pivot_gis
from tests.builders import SAMPLE, read_json, read_raster, read_rows

HERE = Path(__file__).parent


def differences(old, new, place=""):
    """Where `new` lacks or changes what `old` holds. Numbers may differ in the last digit written."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [found for key in old for found in differences(old[key], new.get(key, "absent"), f"{place}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [found for pair in zip(old, new, strict=True) for found in differences(*pair, place)]
    same = new == (pytest.approx(old, rel=1e-4, abs=0.0011) if isinstance(old, float) else old)
    return [] if same else [(place, old, new)]


def test_a_program_written_for_the_release_prints_what_it_printed(tmp_path):
    done = subprocess.run([sys.executable, HERE / "program.py", SAMPLE, tmp_path], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert differences(read_json(HERE / "program.json"), json.loads(done.stdout)) == []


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
    stored = HERE / "stored" / "machine"
    run(
        "map", stored / "machine.toml", "--terrain", SAMPLE / "survey.csv", "--step", 5, "--cell", 10, "--out", tmp_path
    )
    old = {key: value for key, value in read_json(stored / "summary.json").items() if key != "inputs"}
    assert differences(old, read_json(tmp_path / "summary.json")) == []


def test_a_stored_batch_folder_resumes_whole(run, tmp_path):
    out, dem = shutil.copytree(HERE / "stored" / "region", tmp_path / "region"), SAMPLE / "region" / "dem.tif"
    rows, (mosaic, _) = read_rows(out / "pivots.csv"), read_raster(out / "deficit.vrt")
    settings = ("--terrain", dem, "--z-unit", "m", "--step", 10, "--cell", 40)
    run("batch", HERE / "stored" / "pivots.csv", *settings, "--out", out)
    assert read_rows(out / "pivots.csv") == rows
    assert read_raster(out / "deficit.vrt")[0] == pytest.approx(mosaic, abs=0.001, nan_ok=True)
    run("map", out / "pivots" / "half" / "machine.toml", *settings, "--out", tmp_path / "one")
    row = next(row for row in rows if row["id"] == "half")
    assert read_json(tmp_path / "one" / "summary.json")["max_deficit_m"] == float(row["max_deficit_m"]) > 0


def test_a_result_still_behaves_as_the_plain_outcome():
    result = pivot_gis.evaluate_cans(SAMPLE / "cans.csv")
    assert result == pivot_gis.Outcome(result.lines, result.record) == result
    assert dataclasses.replace(result, lines=("x",)) == pivot_gis.Outcome(("x",), result.record) != result
