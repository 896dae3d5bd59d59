"""A region: time per pivot against the published workflow, two workers against one, and ten times the pivots.

Run it from the project's root: python -m benchmarks.region DEM [--small]
"""

import argparse
import shutil
import statistics
import tempfile
from pathlib import Path

import numpy as np

import pivot_gis
from pivot_gis.storage.rasters import backend
from pivot_gis.terrain.frame import WGS84, transformer
from tests.builders import read_json

from .measuring import published_workflow, run_command, timed, verdict

BASELINE_PIVOTS = 12
ROUNDS = 5  # a shared machine's speed drifts within minutes, so the sides take turns


def write_inventory(path: Path, dem: str, count: int) -> None:
    """Seeded centres over the middle half of a DEM, each with its own radius from 380 to 490 m."""
    info, random = backend().describe(dem), np.random.default_rng(1)
    cells = np.column_stack([np.ones(count), random.uniform(0.25, 0.75, (count, 2)) * [info.width, info.height]])
    longitude, latitude = transformer(str(info.crs), WGS84).transform(*(np.reshape(info.transform, (2, 3)) @ cells.T))
    rows = np.column_stack([np.arange(count), longitude, latitude, random.uniform(380, 490, count)])
    np.savetxt(path, rows, "%d,%.7f,%.7f,%.2f", header="id,longitude,latitude,radius_m", comments="")


def batch(folder: Path, dem: str, count: int, workers: int) -> tuple[float, float]:
    """Seconds for each pivot, with start-up and the region's files counted in, and the peak MB of any process."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    write_inventory(folder / "pivots.csv", dem, count)
    seconds, peak = run_command(
        "batch", folder / "pivots.csv", "--terrain", dem, "--out", folder / "out", "--workers", workers
    )
    if read_json(folder / "out" / "batch.json")["mapped"] != count:
        raise SystemExit("not every pivot was mapped")
    return seconds / count, peak


def baseline(folder: Path, dem: str) -> float:
    """Mean seconds of the published workflow, on the first machines that the batch designed."""
    terrain = pivot_gis.open_terrain(dem)
    machines = [
        pivot_gis.read_machine(folder / "out" / "pivots" / str(n) / "machine.toml") for n in range(BASELINE_PIVOTS)
    ]
    turns = [pivot_gis.simulate(machine, terrain) for machine in machines]
    return statistics.mean(timed(lambda turn=turn: published_workflow(turn, 5, folder)) for turn in turns)


def one_round(folder: Path, dem: str) -> tuple[float, float, float]:
    """Seconds a pivot: on one worker, by the published workflow, and on two workers."""
    one, published, two = batch(folder, dem, 1000, 1)[0], baseline(folder, dem), batch(folder, dem, 1000, 2)[0]
    print(f"ms a pivot: one worker {one * 1e3:.1f}, published {published * 1e3:.0f}, two {two * 1e3:.1f}", flush=True)
    return one, published, two


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("dem")
    parser.add_argument("--small", action="store_true", help="leave out the run of 10,000 pivots")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        rounds = [one_round(Path(name), arguments.dem) for _ in range(ROUNDS)]
        one, published, two = map(statistics.median, zip(*rounds, strict=True))
        verdict(
            f"published / one core ({published * 1e3:.0f} / {one * 1e3:.1f} ms a pivot)",
            published / one,
            published / one >= 25,
            "25 or more",
        )
        verdict(f"one worker / two ({two * 1e3:.1f} ms a pivot)", one / two, one / two >= 1.7, "1.7 or more")
        if not arguments.small:
            many, peak = batch(Path(name), arguments.dem, 10_000, 2)
            verdict(
                f"time a pivot at 10,000 / at 1,000 ({many * 1e3:.1f} ms)", many / two, many / two <= 1.1, "about 1"
            )
            verdict("peak MB of any process at 10,000", peak, peak < 600, "under 600")
