"""Make the sample's DEM and survey from the four published Invernada profiles, a catch-can test, a printout and a
corner machine's chart and field.

The surface is a thin-plate spline through the profiles' levels, taken as straight between them.
Away from the profiles it is held by a few invented levels: that ground is made up.
"""

import json
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.interpolate import RBFInterpolator

import pivot_gis
from pivot_gis.arrays import Array
from pivot_gis.storage.rasters import backend
from pivot_gis.terrain.frame import WGS84, LocalFrame

SAMPLE = Path(__file__).resolve().parent.parent / "sample_dem"
CELL, HALF_WIDTH = 4.0, 512.0
CLOGGED = (87, 150)
INVENTED = [(15, 430, 868.0), (165, 250, 861.5), (165, 430, 855.5), (215, 430, 860.0), (270, 430, 863.0)]


def surface() -> RBFInterpolator:
    """Elevation as a function of metres east and north of the pivot point."""
    published = np.loadtxt(SAMPLE / "profiles.csv", delimiter=",", skiprows=1)
    levels = [*INVENTED, tuple(published[0])]
    for azimuth in np.unique(published[:, 0]):
        _, distance, elevation = published[published[:, 0] == azimuth].T
        levels += [(azimuth, r, np.interp(r, distance, elevation)) for r in [*distance[1:], 317.64]]
    azimuth, distance, elevation = np.array(levels).T
    return RBFInterpolator(east_north(azimuth, distance), elevation)


def east_north(azimuth: Array, distance: Array) -> Array:
    """Rows of east and north."""
    return np.column_stack([distance * np.sin(np.radians(azimuth)), distance * np.cos(np.radians(azimuth))])


def main() -> None:
    """Write dem.tif and survey.csv."""
    machine, ground = pivot_gis.read_machine(SAMPLE / "invernada.toml"), surface()
    site, frame = machine.site, LocalFrame.at(machine.site)
    left, top = round((site.x - HALF_WIDTH) / CELL) * CELL, round((site.y + HALF_WIDTH) / CELL) * CELL
    count = int(2 * HALF_WIDTH / CELL)
    centres = (np.arange(count) + 0.5) * CELL
    offsets = np.stack(np.meshgrid(left + centres - site.x, top - centres - site.y), axis=-1).reshape(-1, 2)
    heights = ground(offsets @ np.linalg.inv(frame.placement(site.crs).jacobian).T).round(2)
    writer = backend().create(count, count, (left, CELL, 0, top, 0, -CELL), site.crs, "elevation", "m")
    writer.write(0, heights.reshape(count, count).astype(np.float32))
    (SAMPLE / "dem.tif").write_bytes(writer.finish())

    rings = [*machine.lateral.towers, 27.0, machine.lateral.length]  # as if driven along the wheel tracks
    places = [(0.0, 0.0), *((a, r) for r in sorted(rings) for a in np.linspace(0, 360, int(r / 2), endpoint=False))]
    places += [(a, r) for a, r, _ in np.loadtxt(SAMPLE / "profiles.csv", delimiter=",", skiprows=1) if r]
    azimuth, distance = np.array(places).T
    rows = np.column_stack([*frame.to_lonlat(azimuth, distance), ground(east_north(azimuth, distance))])
    np.savetxt(SAMPLE / "survey.csv", rows, "%.7f,%.7f,%.2f", header="longitude,latitude,elevation_m", comments="")


def make_cans() -> None:
    """Write cans.csv: a line at 180° under the sample with two outlets clogged, 8 % lost in the air and 3 % of noise."""
    machine = pivot_gis.read_machine(SAMPLE / "invernada.toml")
    flow = machine.sprinklers.flow.copy()
    flow[[outlet - 1 for outlet in CLOGGED]] = 0
    clogged = replace(machine, sprinklers=replace(machine.sprinklers, flow=flow))
    turn, distance = pivot_gis.simulate(clogged, pivot_gis.open_terrain(SAMPLE / "dem.tif")), np.arange(15, 433, 3)
    depth = (
        920
        * np.interp(distance, turn.radius, turn.depth[180])
        * np.random.default_rng(1).normal(1, 0.03, len(distance))
    )
    np.savetxt(
        SAMPLE / "cans.csv", np.column_stack([distance, depth]), "%d,%.2f", header="distance_m,depth_mm", comments=""
    )


def make_printout() -> None:
    """Write printout.txt: the sample's chart in an invented layout, as if pasted from a dealer's PDF."""
    machine = pivot_gis.read_machine(SAMPLE / "invernada.toml")
    sprinklers, towers = machine.sprinklers, list(enumerate(machine.lateral.towers, 1))
    header = "Outlet  Spacing (m)  Nozzle"
    lines = [
        "SPRINKLER CHART (an invented layout)",
        "Farm: Invernada",
        "System flow: 232 m3/h   Pivot pressure: 22 m   Regulators: 10 psi",
        "System length: 436.76 m   Pipe ID: 162.7 mm   C factor: 130",
        f"Number of outlets: {len(sprinklers.distance)}",
        "",
        header,
    ]
    spacings = np.diff(sprinklers.distance, prepend=0)
    for index, (distance, nozzle) in enumerate(zip(sprinklers.distance, sprinklers.labels, strict=True)):
        if towers and towers[0][1] < distance:
            lines.append("-- Tower {} at {:.2f} m --".format(*towers.pop(0)))
        if index and not index % 70:
            lines += [f"Page {index // 70} of 3", "", header]
        lines.append(f"{index + 1:>6}  {spacings[index]:>11.2f}  {nozzle:>6}")
    (SAMPLE / "printout.txt").write_text("\n".join([*lines, "Page 3 of 3", ""]), encoding="utf-8")


def make_corner() -> None:
    """Write corner/chart.csv, for 150 m³/h under the fixed spans, and corner/field.geojson: a square less a farmyard."""
    file = tomllib.loads((SAMPLE / "corner" / "machine.toml").read_text(encoding="utf-8"))
    del file["sprinklers"]["chart"]
    water = {"flow": "150 m3/h", "spacing": "2.5 m"}
    machine = pivot_gis.design_pivot(
        {**{key: file[key] for key in ("site", "lateral", "sprinklers")}, "design": water}
    ).machine
    rows = (
        f"{at:g},{nozzle}" for at, nozzle in zip(machine.sprinklers.distance, machine.sprinklers.labels, strict=True)
    )
    (SAMPLE / "corner" / "chart.csv").write_text("\n".join(["distance_m,nozzle", *rows, ""]), encoding="utf-8")
    ring = [(-370, 375), (-370, -250), (-285, -250), (-285, -365), (370, -365), (370, 375), (-370, 375)]
    points = np.column_stack(LocalFrame.at(machine.site).placement(WGS84)(*np.array(ring, float).T)).round(7).tolist()
    field = {"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": [points]}}
    text = json.dumps({"type": "FeatureCollection", "features": [field]})
    (SAMPLE / "corner" / "field.geojson").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
    make_cans()
    make_printout()
    make_corner()
