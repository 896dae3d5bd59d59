"""A region: time per pivot against the published workflow, two workers against one, and a country's pivots.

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

from .measuring import at_least, at_most, compile_package, published_workflow, run_command, timed, verdict

BASELINE_PIVOTS = 12
COUNTRY = 30_000  # pivots, whose results take some 20 GB
ROUNDS = 5  # a shared machine's speed drifts within minutes, so the sides take turns


def write_inventory(path: Path, dem: str, count: int) -> None:
    """Seeded centres over the middle half of a DEM, each with its own radius from 380 to 490 m."""
    info, random = backend().describe(dem), np.random.default_rng(1)
    cells = np.column_stack([np.ones(count), random.uniform(0.25, 0.75, (count, 2)) * [info.width, info.height]])
    longitude, latitude = transformer(str(info.crs), WGS84).transform(*(np.reshape(info.transform, (2, 3)) @ cells.T))
    rows = np.column_stack([np.arange(count), longitude, latitude, random.uniform(380, 490, count)])
    np.savetxt(path, rows, "%d,%.7f,%.7f,%.2f", header="id,longitude,latitude,radius_m", comments="")


def batch(folder: Path, dem: str, count: int, workers: int, *options: str) -> tuple[float, float]:
    """Seconds for each pivot, with start-up and the region's files counted in, and the peak MB of any process."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    write_inventory(folder / "pivots.csv", dem, count)
    arguments = folder / "pivots.csv", "--terrain", dem, "--out", folder / "out", "--workers", workers, *options
    seconds, peak = run_command("batch", *arguments, one_core=workers == 1)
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


def one_round(folder: Path, dem: str) -> tuple[float, ...]:
    """Seconds a pivot: for the table alone, by the published workflow, and with maps on one worker and on two."""
    times = (
        batch(folder, dem, 1000, 1, "--table-only")[0],
        baseline(folder, dem),
        *(batch(folder, dem, 1000, workers)[0] for workers in (1, 2)),
    )
    shown = (seconds * 1e3 for seconds in times)
    print("ms a pivot: table {:.1f}, published {:.0f}, one worker {:.1f}, two {:.1f}".format(*shown), flush=True)
    return times


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("dem")
    parser.add_argument("--small", action="store_true", help=f"leave out the runs of {COUNTRY:,} pivots")
    arguments = parser.parse_args()
    compile_package()
    with tempfile.TemporaryDirectory() as name:
        rounds = [one_round(Path(name), arguments.dem) for _ in range(ROUNDS)]
        table, published, one, two = (1e3 * statistics.median(times) for times in zip(*rounds, strict=True))
        at_least(f"published / one core ({published:.0f} / {one:.1f} ms a pivot)", published / one, 45)
        at_least(f"the same with --table-only ({table:.1f} ms)", published / table, 100)
        at_least(f"one worker / two ({two:.1f} ms)", one / two, 1.8)
        for options in [] if arguments.small else [[], ["--table-only"]]:
            many, peak = batch(Path(name), arguments.dem, COUNTRY, 2, *options)
            label = " ".join([f"{COUNTRY:,} pivots on two workers", *options])
            verdict(f"peak MB, {label} ({many * COUNTRY:.0f} s)", peak, peak < 600, "under 600")
            if not options:
                at_most("their time a pivot / that of 1,000", 1e3 * many / two, 1.1)
