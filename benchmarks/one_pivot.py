"""One pivot: the command against its imports, the solver against EPANET, the map against the published workflow, and memory.

Run it from the project's root: python -m benchmarks.one_pivot
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import pivot_gis
from pivot_gis.hydraulics.operate import PivotNetwork
from pivot_gis.maps.layers import map_grid
from pivot_gis.model.supply import InletPressure
from pivot_gis.terrain.frame import WGS84, LocalFrame
from tests.builders import LONLAT, SAMPLE, SITE, altered, hill, invernada, read_raster, write_dem
from tests.oracle import EpanetPivot

from .measuring import (
    EPANET_ACCURACY,
    at_least,
    at_most,
    compile_package,
    medians,
    published_workflow,
    run_command,
    save_rasters,
    timed,
    verdict,
)


def command(out: Path) -> None:
    """Fresh processes, from start to exit. Each map goes into a new folder."""

    def python(*arguments: object) -> None:
        subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)

    def mapping(*options: str) -> None:
        machine, dem = SAMPLE / "invernada.toml", SAMPLE / "dem.tif"
        python("-m", "pivot_gis", "map", machine, "--terrain", dem, "--out", out / "command", *options)
        shutil.rmtree(out / "command")

    four = "import numpy, rasterio, pyproj, shapely"
    times = medians(
        15,
        five=lambda: python("-c", f"{four}, matplotlib.figure, matplotlib.backends.backend_agg"),
        whole=mapping,
        four=lambda: python("-c", four),
        bare=lambda: mapping("--no-figure"),
    )
    for name, ours, imports, target in (("map", "whole", "five", 1.6), ("map --no-figure", "bare", "four", 2)):
        label = f"{name} / importing {imports} libraries ({times[ours]:.2f} / {times[imports]:.2f} s)"
        at_most(label, times[ours] / times[imports], target)


def solver(inlet: float) -> None:
    """Count only EPANET's solving: the network is open, and it starts from the last azimuth's flows."""
    turn = pivot_gis.simulate(invernada(supply=InletPressure((inlet,))), pivot_gis.open_terrain(SAMPLE / "dem.tif"))
    starved = int((turn.total_flow < turn.machine.sprinklers.flow.sum() * (1 - 1e-9)).sum())
    ours, theirs = [], []
    with EpanetPivot(turn.machine, EPANET_ACCURACY) as epanet:
        for _ in range(9):
            ours.append(timed(lambda: PivotNetwork(turn.machine, turn.sweep, turn.ground).supplied()))
            theirs.append(0.0)
            for row, ground in enumerate(turn.ground):
                epanet.place(ground, inlet)
                theirs[-1] += timed(lambda row=row: epanet.solve(fresh=not row))
    our, their = statistics.median(ours), statistics.median(theirs)
    label = f"EPANET / solver, {starved} of 360 starved ({their * 1e3:.0f} / {our * 1e3:.1f} ms)"
    at_least(label, their / our, 25)


def whole_map(out: Path) -> None:
    """From an opened machine and terrain to the files."""
    machine, terrain = invernada(), pivot_gis.open_terrain(SAMPLE / "dem.tif")
    turn = pivot_gis.simulate(machine, terrain)
    pivot_gis.write_maps(turn, out / "ours")
    images = [
        np.nan_to_num(read_raster(out / "ours" / f"{name}.tif")[0], nan=-9999).astype(np.float32)
        for name in ("pressure", "deficit", "depth")
    ]
    others = {path.name: path.read_bytes() for path in (out / "ours").iterdir() if path.suffix != ".tif"}
    grid = map_grid(turn, 1)

    def floor() -> None:
        save_rasters(images, grid, out)
        for name, content in others.items():
            (out / name).write_bytes(content)

    times = medians(
        15,
        ours=lambda: pivot_gis.write_maps(pivot_gis.simulate(machine, terrain), out / "ours"),
        published=lambda: published_workflow(turn, 1, out),
        floor=floor,
    )
    ours, published, writing = times["ours"], times["published"], times["floor"]
    at_least(f"published / map ({published * 1e3:.0f} / {ours * 1e3:.0f} ms)", published / ours, 16)
    at_most(f"map / writing the files alone ({writing * 1e3:.0f} ms)", ours / writing, 1.5)


def pump() -> None:
    """The sample with its pump, against the same machine at a constant pressure."""
    pumped, terrain = pivot_gis.read_machine(SAMPLE / "invernada_pump.toml"), pivot_gis.open_terrain(SAMPLE / "dem.tif")
    pumped, plain = replace(pumped, soil=None), invernada()
    times = medians(
        25, pumped=lambda: pivot_gis.simulate(pumped, terrain), plain=lambda: pivot_gis.simulate(plain, terrain)
    )
    label = f"simulate with a pump / without ({times['pumped'] * 1e3:.0f} / {times['plain'] * 1e3:.0f} ms)"
    at_most(label, times["pumped"] / times["plain"], 2)


def scaling(out: Path) -> None:
    """Ten times the azimuths, the outlets and the cells, one at a time."""
    machine, terrain = invernada(), pivot_gis.open_terrain(SAMPLE / "dem.tif")
    old = machine.sprinklers
    distance = np.linspace(old.distance[0], old.distance[-1], 10 * len(old.distance))
    flow = np.interp(distance, old.distance, old.flow) / 10
    dense = altered(
        machine, "sprinklers", distance=distance, flow=flow, wetted_radius=np.full(len(flow), 6.0), nozzles=None
    )
    times = medians(
        3,
        base=lambda: pivot_gis.write_maps(pivot_gis.simulate(machine, terrain), out),
        azimuths=lambda: pivot_gis.write_maps(pivot_gis.simulate(machine, terrain, 0.1), out),
        outlets=lambda: pivot_gis.write_maps(pivot_gis.simulate(dense, terrain), out),
        cells=lambda: pivot_gis.write_maps(pivot_gis.simulate(machine, terrain), out, 10**-0.5),
    )
    for name in ("azimuths", "outlets", "cells"):
        at_most(f"time at ten times the {name}", times[name] / times["base"], 10)


def memory(out: Path) -> None:
    """The whole command, overview included, on the sample and on 400 tiles of 2,000 × 2,000 cells of 1 m."""
    offsets = np.arange(2000) * np.pi / 1000
    write_dem(out / "tile.tif", hill(300 * np.sin(offsets), 300 * np.sin(offsets)[:, None]), (0, 1, 0, 2000, 0, -1))
    sources = "".join(
        '<SimpleSource><SourceFilename relativeToVRT="1">tile.tif</SourceFilename><SourceBand>1</SourceBand>'
        '<SrcRect xOff="0" yOff="0" xSize="2000" ySize="2000"/>'
        f'<DstRect xOff="{column}" yOff="{row}" xSize="2000" ySize="2000"/></SimpleSource>'
        for row in range(0, 40_000, 2000)
        for column in range(0, 40_000, 2000)
    )
    (out / "mosaic.vrt").write_text(
        f'<VRTDataset rasterXSize="40000" rasterYSize="40000"><SRS>{SITE.crs}</SRS>'
        f"<GeoTransform>{SITE.x - 20_000}, 1, 0, {SITE.y + 20_000}, 0, -1</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1">{sources}</VRTRasterBand></VRTDataset>'
    )
    random = np.random.default_rng(0)
    east, north = random.uniform(-480, 480, (2, 2_000_000))
    points = np.column_stack(
        [*LocalFrame(*LONLAT).placement(WGS84)(east, north), hill(east, north) + random.normal(0, 0.03, len(east))]
    )
    np.savetxt(out / "survey.csv", points, "%.8f,%.8f,%.3f", header="longitude,latitude,elevation_m", comments="")
    seconds, peak = run_command("map", SAMPLE / "invernada.toml", "--terrain", out / "survey.csv", "--out", out / "run")
    verdict(f"peak MB of the command, survey of 2,000,000 points ({seconds:.1f} s)", peak, peak < 1500, "under 1500")
    for label, terrain in (("sample DEM", SAMPLE / "dem.tif"), ("40,000 × 40,000 mosaic", out / "mosaic.vrt")):
        seconds, peak = run_command("map", SAMPLE / "invernada.toml", "--terrain", terrain, "--out", out / "run")
        verdict(f"peak MB of the command, {label} ({seconds:.1f} s)", peak, peak < 400, "under 400")


if __name__ == "__main__":
    compile_package()
    with tempfile.TemporaryDirectory() as folder:
        command(Path(folder))
        for head in (22, 16):
            solver(head)
        pump()
        for part in (whole_map, scaling, memory):
            part(Path(folder))
