import numpy as np
import pandas
import pytest
from shapely.affinity import rotate, scale, translate
from shapely.geometry import Point, box
from shapely.ops import unary_union

import pivot_gis
from pivot_gis import InputError
from tests.builders import LEVEL, LONLAT, SAMPLE, Shape, hill, read_raster, to_local
from tests.corners import FARM, GUN, LOCAL, SQUARE, corner_file, corner_machine, layer, on_arm

pytestmark = pytest.mark.usefixtures("undrawn")
CORNER, DEM = SAMPLE / "corner" / "machine.toml", SAMPLE / "dem.tif"
ROUNDED = SQUARE.intersection(Point(0, 0).buffer(430))
CASES = {
    "square": {},
    "leading on a farm, slowed, with a gun": {
        "field": FARM,
        "position": "leading",
        "slowed_to_percent": 70,
        "tables": {"end_gun": GUN},
    },
    "starved": {"inlet": "14 m"},
    "part circle": {"arc": ["290 deg", "90 deg"], "tables": {"end_gun": GUN}},
}


def cells(result, name):
    """A raster's values, with each cell's east and north."""
    raster = result.rasters[name]
    left, size, _, top, _, _ = raster.geotransform
    rows, columns = np.indices(raster.values.shape) + 0.5
    return raster.values, *to_local(left + columns * size, top - rows * size, raster.crs)


@pytest.mark.parametrize("case", CASES)
def test_the_rasters_hold_the_pumped_volume_and_the_area(case, tmp_path):
    summary = pivot_gis.map_pivot(corner_file(**CASES[case]), Shape(hill), tmp_path, cell=2).summary
    depth, pressure = (read_raster(tmp_path / name)[0] for name in ("depth.tif", "pressure.tif"))
    assert np.nansum(depth) * 4 / 1000 == pytest.approx(summary["volume_m3"], rel=0.003)
    assert np.isfinite(pressure).sum() * 4 / 1e4 == pytest.approx(summary["area_ha"], rel=0.003)
    assert summary["corner_area_ha"] > 0.2 * summary["area_ha"]


@pytest.mark.parametrize("position", ["trailing", "leading"])
def test_on_a_level_square_the_corners_get_the_spans_depth(position):
    result = pivot_gis.map_pivot(corner_file(position=position), LEVEL, cell=2)
    depth, east, north = cells(result, "depth")
    radius, bearing = np.hypot(east, north), np.degrees(np.arctan2(east, north))
    edge = np.interp(bearing, result.turn.azimuth, result.turn.reach, period=360)
    spans = 170 / (np.pi * 351.25**2) * (2 * np.pi * 350 / 200) * 1000
    corners = depth[(radius > 340) & (radius < edge - 12)] / spans
    assert (corners.min() > 0.8, corners.max() < 1.2, corners.mean()) == (True, True, pytest.approx(1, abs=0.02))
    assert np.maximum(abs(east), abs(north))[np.isfinite(cells(result, "pressure")[0])].max() < 365.2
    assert result.summary["area_ha"] == pytest.approx(
        SQUARE.intersection(Point(0, 0).buffer(437.5)).area / 1e4, rel=0.03
    )


def test_maps_zones_and_tables_put_the_arm_in_one_place():
    result = pivot_gis.map_pivot(corner_file(inlet="27 m"), Shape(hill))
    (pressure, east, north), deficit = cells(result, "pressure"), cells(result, "deficit")[0]
    angle, outlets, towers = result.positions.corner_angle_deg, result.outlets, result.towers
    for azimuth in (20, 38, 47, 70, 130, 310):
        outlet = outlets[(outlets.azimuth_deg == azimuth) & (outlets.distance_m > 400)].iloc[0]
        x, y = on_arm(azimuth, angle[azimuth], outlet.distance_m - 350)
        assert pressure.flat[np.hypot(east - x, north - y).argmin()] == pytest.approx(outlet.pressure_m, abs=0.4)
        assert (outlet.radius_m, outlet.bearing_deg) == pytest.approx(
            (np.hypot(x, y), np.degrees(np.arctan2(x, y)) % 360), abs=0.02
        )
        tower = towers[(towers.azimuth_deg == azimuth) & (towers.tower == 8)].iloc[0]
        assert tower.elevation_m == pytest.approx(hill(*on_arm(azimuth, angle[azimuth], 62.5)), abs=0.002)
    zones = unary_union(list(result.zones.to_crs(LOCAL).geometry))
    assert (deficit > 0).sum() == pytest.approx(zones.area, rel=0.02)
    assert result.zones.area_ha.sum() * 1e4 == pytest.approx(zones.area, rel=0.03)
    assert all(map(zones.buffer(3).contains, map(Point, east[deficit > 0.2][::97], north[deficit > 0.2][::97])))
    lines = result.contours[result.contours.layer == "pressure"].to_crs(LOCAL)
    assert SQUARE.buffer(0.5).contains(unary_union([*lines.geometry, *result.corner_arm.to_crs(LOCAL).geometry]))


def test_runoff_in_the_corners_is_like_that_at_the_spans_end():
    soil = {
        "kostiakov_k": "3 mm",
        "kostiakov_a": 0.45,
        "kostiakov_time": "1 h",
        "final_intake": "3 mm/h",
        "surface_storage": "0 mm",
    }
    runoff, east, north = cells(pivot_gis.map_pivot(corner_file(tables={"soil": soil}), LEVEL, cell=4), "runoff")
    spans, corner = (runoff.flat[np.hypot(east - at, north - at).argmin()] for at in (235, 280))
    assert corner == pytest.approx(spans, rel=0.1) and spans > 2


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("own", [False, True])
def test_a_written_machine_gives_the_same_map(own, units, tmp_path):
    chart = pandas.DataFrame({"distance_m": np.arange(0, 88, 2.5), "flow_m3h": 2.5}) if own else None
    flows = pandas.DataFrame({"angle_deg": [0, 100], "flow_m3h": [85, 5]})
    file = corner_file(
        FARM,
        "25 m",
        chart=chart,
        flow_by_angle=flows,
        position="leading",
        diameter=["150 mm", "96 mm"],
        slowed_to_percent=80,
    )
    pivot_gis.describe_pivot(file, tmp_path / "m.toml", units=units)
    first, again = (
        pivot_gis.simulate(pivot_gis.read_machine(one), Shape(hill), 2) for one in (file, tmp_path / "m.toml")
    )
    assert again.pressure == pytest.approx(first.pressure, abs=0.01)
    assert not again.machine.warnings


def test_an_overhang_gives_way_to_the_arm_and_the_boundary_stays_when_the_centre_moves():
    machine = corner_machine(lateral={"length": "370 m"})
    assert (machine.lateral.length, "overhang of 20.0 m was left out" in machine.warnings[0]) == (437.5, True)
    moved = pivot_gis.adjusted(machine, centre=(machine.site.x + 10, machine.site.y))
    assert moved.corner.boundary[0][:, 0].max() == pytest.approx(355, abs=0.05)
    with pytest.raises(InputError, match="outside the boundary"):
        pivot_gis.adjusted(machine, centre=(machine.site.x + 30, machine.site.y))


def test_an_outlet_rounded_to_beyond_the_hinge_is_not_the_arms_chart():
    file = corner_file(lateral={"length": "437.5 m"})
    file["sprinklers"]["chart"]["distance_m"] += 0.03
    assert pivot_gis.read_machine(file).peak_flow == pytest.approx(corner_machine().peak_flow, rel=0.002)


def test_the_field_is_chosen_among_others():
    fields = layer(Point(0, 0).buffer(352), translate(SQUARE, 730), SQUARE, box(-2e3, -2e3, 2e3, 2e3))
    assert np.abs(corner_machine(boundary=fields.to_crs(4326)).corner.boundary[0]) == pytest.approx(365, abs=0.01)


def test_a_farmstead_that_is_no_hole_gets_a_warning():
    assert "cut out as holes" in corner_machine(boundary=layer(SQUARE, box(280, 280, 360, 360))).warnings[0]


@pytest.mark.parametrize(("flows", "is_doubted"), [(None, False), ([270, 180], True), ([30, 3], True)])
def test_a_table_that_does_not_suit_the_spans_gets_a_warning(flows, is_doubted):
    table = flows and pandas.DataFrame({"angle_deg": [30, 90], "flow_m3h": flows})
    warnings = pivot_gis.simulate(corner_machine(flow_by_angle=table), LEVEL).warnings
    assert any("of the spans' depth" in one for one in warnings) == is_doubted


def test_a_crews_checks_lie_on_the_arm_and_their_readings_find_no_fault():
    sheet = pivot_gis.crew_sheet(CORNER, DEM)
    checks, machine = sheet.checks, pivot_gis.read_machine(CORNER)
    tip = checks.to_crs(LOCAL).iloc[checks.distance_m.argmax()]
    place = on_arm(tip.azimuth_deg, machine.corner.angle(np.array(tip.azimuth_deg)), tip.distance_m - 350)
    assert (tip.distance_m > 412, tip.geometry.distance(Point(place)) < 0.05) == (True, True)
    assert "on the corner arm" in sheet.lines[0]
    assert sheet.remedies.deficit_area_pct.min() == 0
    assert pivot_gis.calibrate_pivot(CORNER, DEM, checks.assign(pressure_m=checks.expected_m)).findings == []


def test_the_live_lateral_bends_and_is_found_under_the_mouse():
    lateral = pivot_gis.LiveMap(corner_file(), LEVEL).view().lateral
    profile = lateral.profile(20)
    assert np.hypot(*np.subtract(profile.end, profile.hinge[1])) == pytest.approx(87.5, abs=0.1)
    assert np.hypot(*np.subtract(profile.end, lateral.centre)) < 380
    assert lateral.polar(*np.mean([profile.end, profile.hinge[1]], axis=0)) == pytest.approx((20, 393.75), abs=1)


def test_a_draft_takes_an_arm_and_saves_its_shapefile(tmp_path):
    layer(SQUARE).to_crs(32723).to_file(tmp_path / "field.shp")
    draft = pivot_gis.MachineDraft.at(LONLAT, "350 m").checked().draft
    for key, text in (("span", "62.5 m"), ("overhang", "25 m"), ("boundary", str(tmp_path / "field.shp"))):
        draft = draft.edited(f"corner.{key}", text)
    checked = draft.checked()
    assert (checked.machine.corner.hinge, checked.machine.warnings) == (350, ())
    assert not pivot_gis.simulate(checked.machine, LEVEL).shortfall.short.any()
    draft.save(tmp_path / "saved" / "m.toml")
    assert pivot_gis.read_machine(tmp_path / "saved" / "m.toml").rated_flow == pytest.approx(checked.machine.rated_flow)


def test_jobs_that_cannot_take_an_arm_say_so():
    with pytest.raises(InputError, match="a corner machine cannot be designed"):
        pivot_gis.design_pivot(CORNER)
    cans = pandas.DataFrame({"distance_m": np.arange(10, 420, 5), "depth_mm": 6.7})
    with pytest.raises(InputError, match="beyond 350 m"):
        pivot_gis.evaluate_cans(cans, machine=CORNER, terrain=DEM, azimuth=45)


def test_a_region_knows_a_corner_machine_by_its_outline(tmp_path):
    shapes = {
        "rounded": rotate(ROUNDED, 33),
        "filleted": SQUARE.buffer(-150).buffer(150),
        "circle": Point(0, 0).buffer(400),
        "square": SQUARE,
        "split": ROUNDED.difference(box(-3, 0, 3, 500)),
        "wide": scale(ROUNDED, 2, 2),
        "clipped": Point(0, 0).buffer(400).intersection(box(-500, -500, 500, 330)),
    }
    inventory = layer(*shapes.values()).assign(id=list(shapes), flow_m3h=250).to_crs(4326)
    rows = pivot_gis.map_region(inventory, LEVEL, tmp_path, workers=1).pivots.set_index("id").to_crs(LOCAL)
    assert set(rows.index[rows.assumptions.str.contains("likely corner machine")]) == {"rounded", "filleted", "wide"}
    assert "looks like a corner machine's" in rows.message["split"]
    assert "was not mapped" in rows.warnings["wide"]
    assert rows.status["square"] == "failed"
    for name in ("rounded", "filleted"):
        assert shapes[name].buffer(1).contains(rows.geometry[name])
        assert rows.area_ha[name] == pytest.approx(shapes[name].area / 1e4, rel=0.04)
        again = pivot_gis.map_pivot(tmp_path / "pivots" / name / "machine.toml", LEVEL, cell=10).summary
        assert (again["volume_m3"], again["max_flow_m3h"]) == (
            pytest.approx(rows.volume_m3[name], rel=0.002),
            pytest.approx(250, rel=0.02),
        )
        assert abs(rows.extra_pressure_m[name]) < 0.01


def test_a_driven_boundary_takes_little_memory_and_gives_the_drawn_ones_path():
    import tracemalloc

    from shapely.geometry import Polygon

    from tests.corners import corner_machine

    angle = np.linspace(0, 2 * np.pi, 30_000, endpoint=False)
    radius = 365 / np.maximum(np.abs(np.sin(angle)), np.abs(np.cos(angle))) + np.random.default_rng(0).normal(
        0, 0.1, len(angle)
    )
    driven, drawn = Polygon(np.column_stack([radius * np.sin(angle), radius * np.cos(angle)])), corner_machine().corner
    tracemalloc.start()
    try:
        path = corner_machine(driven).corner.path
        assert tracemalloc.get_traced_memory()[1] < 80e6
    finally:
        tracemalloc.stop()
    assert np.abs(path.angle - drawn.path.angle).mean() < 1
