"""Timing, memory, and the published workflow that serves as the baseline."""

import compileall
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.interpolate import LinearNDInterpolator

import pivot_gis
from pivot_gis import Turn
from pivot_gis.arrays import Array
from pivot_gis.maps.grid import Grid
from pivot_gis.maps.layers import map_grid, to_stored
from pivot_gis.storage.rasters import NODATA, backend
from pivot_gis.terrain.frame import to_east_north
from tests.oracle import EpanetPivot

EPANET_ACCURACY = 1e-3  # its default


def timed(work: Callable[[], object]) -> float:
    """Seconds that one call takes."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(rounds: int, **works: Callable[[], object]) -> dict[str, float]:
    """Median seconds of each piece of work. They take turns, after one round to warm up."""
    times = [{name: timed(work) for name, work in works.items()} for _ in range(rounds + 1)]
    return {name: statistics.median(entry[name] for entry in times[1:]) for name in works}


def compile_package() -> None:
    """As an installation does, and as the libraries are. A checkout may be barred from keeping bytecode."""
    compileall.compile_dir(Path(pivot_gis.__file__).parent, quiet=1)


def run_command(*arguments: object, checkout: Path | None = None, one_core: bool = False) -> tuple[float, float]:
    """Seconds, and peak memory in MB of the largest process, for one `pivot-gis` command of a checkout.

    A small go-between starts it, because a child's peak starts at its parent's size.
    """
    between = (
        "import resource, subprocess, sys; done = subprocess.run(sys.argv[1:], capture_output=True, text=True);"
        "sys.exit(done.stderr) if done.returncode else print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", between, sys.executable, "-m", "pivot_gis", *map(str, arguments)]
    pin = (lambda: os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])) if one_core else None
    start = time.perf_counter()
    peak = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, cwd=checkout, preexec_fn=pin).stdout
    return time.perf_counter() - start, int(peak) * 1024 / 1e6


def verdict(label: str, value: float, holds: bool, target: str) -> None:
    """Print one figure beside its target."""
    print(f"{label:<66}{value:>8.2f}   {target:<14}{'' if not target else 'met' if holds else 'MISSED'}", flush=True)


def at_least(label: str, value: float, target: float) -> None:
    """Print a figure that should reach its target."""
    verdict(label, value, value >= target, f"{target} or more")


def at_most(label: str, value: float, target: float) -> None:
    """Print a figure that should stay within its target."""
    verdict(label, value, value <= target, f"{target} or less")


def save_rasters(images: list[Array], grid: Grid, out: Path) -> None:
    """Three rasters, through the product's own writer and compression."""
    for name, image in zip(("pressure", "deficit", "depth"), images, strict=True):
        writer = backend().create(grid.width, grid.height, grid.transform, grid.crs, name, "")
        writer.write(0, np.ascontiguousarray(image, np.float32))
        (out / f"{name}.tif").write_bytes(writer.finish())


def published_workflow(turn: Turn, cell: float, out: Path) -> None:
    """EPANET at each azimuth, one TIN of the outlets onto the grid, and three rasters.

    It is handed the tower elevations, overlaps no patterns, and writes no contours or tables.
    """
    machine, pressure, flow = turn.machine, [], []
    with EpanetPivot(machine, EPANET_ACCURACY) as epanet:
        for ground, inlet in zip(turn.ground, turn.inlet_pressure, strict=True):
            epanet.place(ground, inlet)
            epanet.solve(fresh=not pressure)
            pressure.append(epanet.pressures())
            flow.append(epanet.outlet_flows())
    deficit = np.maximum(machine.sprinklers.required_head - np.array(pressure), 0)
    depth = 1000 * np.array(flow) / (machine.angular_speed(turn.sweep)[0] * turn.distance * np.gradient(turn.distance))
    grid = map_grid(turn, cell)
    points = np.stack(grid.placement(*to_east_north(turn.azimuth, turn.distance)), axis=-1) - grid.placement.origin
    tin = LinearNDInterpolator(
        points.reshape(-1, 2), np.stack([pressure, deficit, depth], axis=-1).reshape(-1, 3), NODATA
    )
    x = grid.left - grid.placement.origin[0] + (np.arange(grid.width) + 0.5) * cell
    y = grid.top - grid.placement.origin[1] - (np.arange(grid.height) + 0.5) * cell
    save_rasters([to_stored(image, 1) for image in np.moveaxis(tin(*np.meshgrid(x, y)), -1, 0)], grid, out)
