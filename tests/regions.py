"""What the tests of a region share."""

import contextlib
import csv
import subprocess
import sys
import time

from tests.builders import ROOT, SAMPLE, read_rows

REGION = SAMPLE / "region"
DEM = ["--terrain", REGION / "dem.tif"]
QUICK = [*DEM, "--step", 5, "--cell", 10, "--workers", 1]
UTM = ["--crs", "EPSG:32723"]


def inventory(path, rows):
    """Pivots of 200 m in the sample region, with each row's columns laid over those."""
    rows = [{"id": n, "x": 301_000 + 17 * n, "y": 8_101_500, "radius_m": 200, **row} for n, row in enumerate(rows)]
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def by_id(out):
    return {row["id"]: row for row in read_rows(out / "pivots.csv")}


@contextlib.contextmanager
def started(*arguments, errors=subprocess.DEVNULL):
    process = subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)], cwd=ROOT, stdout=subprocess.DEVNULL, stderr=errors, text=True
    )
    with process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
