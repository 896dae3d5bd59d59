"""A region's time per pivot, in this checkout against another.

Run it from the project's root: python -m benchmarks.against OTHER_CHECKOUT DEM
"""

import argparse
import shutil
import statistics
import tempfile
from pathlib import Path

import geopandas
import numpy as np

from .measuring import at_most, run_command
from .region import write_inventory

PIVOTS = 200
ROUNDS = 9  # a shared machine's speed drifts by more than is to be measured, so short runs are compared in pairs


def write_outlines(centres: Path, path: Path) -> None:
    """The same pivots as polygons."""
    _, longitude, latitude, radius = np.loadtxt(centres, delimiter=",", skiprows=1).T
    points = geopandas.GeoSeries.from_xy(longitude, latitude, crs=4326)
    points.to_crs(points.estimate_utm_crs()).buffer(radius).to_file(path)


def seconds(checkout: Path, folder: Path, *arguments: object) -> float:
    """Seconds for each pivot, for the whole command on one worker."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    return run_command("batch", *arguments, "--out", folder / "out", "--workers", 1, checkout=checkout)[0] / PIVOTS


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("other", type=Path)
    parser.add_argument("dem", type=lambda name: str(Path(name).absolute()))
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inventory(folder / "centres.csv", given.dem, PIVOTS)
        write_outlines(folder / "centres.csv", folder / "outlines.gpkg")
        for file, *options in (["centres.csv"], ["outlines.gpkg"], ["outlines.gpkg", "--table-only"]):
            command = [folder / file, "--terrain", given.dem, *options]
            rounds = [[seconds(side, folder, *command) for side in (Path.cwd(), given.other)] for _ in range(ROUNDS)]
            ratios = [ours / theirs for ours, theirs in rounds]
            ratio = statistics.median(ratios)
            label = f"{' '.join([file, *options])} ({min(ratios):.2f} to {max(ratios):.2f} by round)"
            at_most(label, ratio, 1.1)
