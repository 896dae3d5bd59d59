"""Sound inputs on which the plain answer would mislead."""

import geopandas
import numpy as np
import pytest

import pivot_gis
from pivot_gis.model.supply import InletPressure
from tests.builders import LEVEL, MAINLINE, SAMPLE, SITE, Shape, invernada, pumped, raster_of, sample_with, write_dem

pytestmark = pytest.mark.usefixtures("undrawn")
QUICK = {"step": 15, "cell": 20}
GUN = '[end_gun]\nflow = "20 m3/h"\npressure = "35 m"\nthrow = "30 m"\n'


def test_new_nozzles_are_tried_on_the_machines_own_pump(tmp_path):
    machine, dem = pumped(tmp_path, f'lift = "90 m"\n{MAINLINE}'), SAMPLE / "dem.tif"
    design = pivot_gis.design_pivot(machine, tmp_path / "new", terrain=dem, step=15)
    on_pump = pivot_gis.map_pivot(invernada(sprinklers=design.machine.sprinklers, supply=machine.supply), dem, **QUICK)
    figure = f"on it, {on_pump.summary['deficit_area_pct']:.0f} % of the field would be short"
    assert on_pump.summary["deficit_area_pct"] > 10 and figure in design.warnings[0]
    assert any(figure in note for note in pivot_gis.map_pivot(tmp_path / "new/machine.toml", dem, **QUICK).assumptions)


def test_a_pump_that_is_enough_or_a_plain_supply_is_only_noted(tmp_path):
    for machine, words in ((pumped(tmp_path), "which can give that"), (invernada(), "At today's, 3")):
        design = pivot_gis.design_pivot(machine, terrain=SAMPLE / "dem.tif", step=15)
        assert (design.warnings, any(words in note for note in design.assumptions)) == ([], True)


@pytest.fixture
def slope(tmp_path):
    return write_dem(tmp_path / "slope.tif", *raster_of(lambda east, north: 800 + 0.03 * east, SITE.crs, 5))


@pytest.mark.parametrize("east", [100, -150])
def test_a_moved_centre_changes_the_lift_by_the_rise_of_the_ground(tmp_path, slope, east):
    machine, centre = pumped(tmp_path, f'lift = "88 m"\n{MAINLINE}'), (SITE.x + east, SITE.y)
    moved = pivot_gis.map_pivot(machine, slope, centre=centre, **QUICK)
    wanted = pivot_gis.map_pivot(pumped(tmp_path, f'lift = "{88 + 0.03 * east} m"\n{MAINLINE}'), slope, **QUICK)
    sheet = pivot_gis.crew_sheet(machine, slope, centre=centre, step=15).numbers.findings
    for turn in (moved.turn, moved.what_if(timer_percent=50).turn, sheet.turn):
        assert turn.inlet_pressure == pytest.approx(wanted.turn.inlet_pressure, abs=0.01)
    assert any(f"the pump's lift was taken as {88 + 0.03 * east:.1f} m" in note for note in moved.assumptions)


def test_a_lift_that_cannot_follow_is_a_warning(tmp_path):
    moved = pivot_gis.map_pivot(pumped(tmp_path), LEVEL, centre=(SITE.x + 9000, SITE.y), **QUICK)
    assert "The pump's lift was kept" in moved.warnings[0]


def test_a_guns_deficit_is_the_guns(tmp_path):
    path = sample_with(tmp_path, ('[supply]\npressure = "22 m"', f'{GUN}[supply]\npressure = "36 m"'))
    assert "on the end gun at" in pivot_gis.map_pivot(path, LEVEL, **QUICK).lines[0]
    assert "no canhão final a" in pivot_gis.crew_sheet(path, LEVEL, step=15, language="pt").lines[0]
    assert "set by the end gun" in " ".join(pivot_gis.design_pivot(path, terrain=LEVEL, step=90).lines)
    boosted = sample_with(tmp_path, ("[supply]", f'{GUN}booster = "40 m"\n[supply]'))
    assert "on the overhang at" in pivot_gis.map_pivot(boosted, LEVEL, **QUICK).lines[0]


def test_a_gun_that_limits_a_design_for_a_pump_is_named(tmp_path):
    design = pivot_gis.design_pivot(pumped(tmp_path, more=GUN), for_pump=True, step=90)
    assert any(line.startswith("The end gun's pressure sets that limit") for line in design.lines)


@pytest.mark.parametrize(
    ("cell", "margin", "error"), [(30, 0.3, "2.5 m"), (30, 2.6, None), (10, 0.8, "1.0 m"), (2, 0.3, None)]
)
def test_an_all_clear_within_the_terrains_error_says_so(tmp_path, cell, margin, error):
    dem = write_dem(
        tmp_path / "plane.tif", *raster_of(lambda east, north: 800 + 0.01 * east, SITE.crs, cell, 1000 // cell)
    )
    needed = pivot_gis.map_pivot(invernada(), dem, **QUICK).summary["max_required_inlet_pressure_m"]
    path = sample_with(tmp_path, ('"22 m"', f'"{needed + margin:.2f} m"'))
    (tmp_path / "pivots.csv").write_text("machine\ninvernada.toml\n")
    verdicts = [
        pivot_gis.map_pivot(path, dem, **QUICK).lines[0],
        pivot_gis.LiveMap(path, dem).view().outcome.lines[0],
        pivot_gis.map_region(tmp_path / "pivots.csv", dem, step=15, table_only=True).pivots.message[0],
    ]
    for verdict in verdicts:
        assert verdict.startswith("No part of the field is short")
        assert (f"may be off by {error}" in verdict) if error else ("off by" not in verdict)


def over_ridge(height, inlet=18.0):
    ridge = Shape(lambda east, north: 800 + np.interp(np.hypot(east, north), [0, 221.42, 520], [0, height, -8]))
    return pivot_gis.simulate(invernada(supply=InletPressure((inlet,))), ridge, 90)


@pytest.mark.parametrize("height", [18.5, 22, 30])
def test_no_water_passes_a_ridge_above_the_supply(height):
    turn = over_ridge(height)
    beyond = turn.distance > 221.42
    assert not turn.flow[:, beyond].any() and (turn.deficit[:, beyond] > 0).all()
    assert not turn.depth[:, turn.radius > 230].any()
    assert "cannot climb the high ground from 221 m out, and the pipe beyond it is dry" in turn.warnings[0]


def test_a_lower_ridge_passes_the_flow_that_uses_up_the_head():
    turn = over_ridge(15)
    inner = turn.stations <= 221.42
    carried = turn.flow[0] @ (turn.distance[:, None] >= turn.stations[inner][1:])
    friction = 10.667 * (carried / 130) ** 1.852 / 0.1627**4.871 @ np.diff(turn.stations[inner])
    assert friction == pytest.approx(18 - 15, abs=0.01)
    assert (turn.station_pressure.min(), "only part of the water passes" in turn.warnings[0]) == (
        pytest.approx(0, abs=0.01),
        True,
    )


DRAFT = pivot_gis.MachineDraft.at("21.1404S 44.9094W", "200 m")
SLIPS = {
    "Write 'deficit'": lambda: pivot_gis.LiveMap(invernada(), LEVEL).view("Deficit"),
    "not a plain number": lambda: pivot_gis.LiveMap(invernada(), LEVEL).view().lateral.profile("10"),
    "`machine`": lambda: pivot_gis.simulate(SAMPLE / "invernada.toml", LEVEL),
    "`progress`": lambda: pivot_gis.map_pivot(invernada(), LEVEL, progress=print),
    "`wording`": lambda: DRAFT.edited("name", "x", "pt"),
    "`out`": lambda: pivot_gis.evaluate_cans(SAMPLE / "cans.csv").write(None),
    "`options`": lambda: pivot_gis.open_terrain(SAMPLE / "survey.csv", options={"decimal": ","}),
    "`columns`": lambda: pivot_gis.TableOptions({"elevation": 2}),
    "`text`": lambda: DRAFT.with_pasted((), None),
}


@pytest.mark.parametrize("words", SLIPS)
def test_a_programs_slip_is_an_input_error(words):
    with pytest.raises(pivot_gis.InputError, match=words):
        SLIPS[words]()


def test_a_draft_takes_numbers_lists_and_a_path():
    machine = DRAFT.edited("lateral.towers", ["90 m", "100 m"]).edited("drive.timer_percent", 70).checked().machine
    assert (machine.lateral.towers, machine.drive.timer) == ((90, 190), 0.7)
    circle = geopandas.GeoSeries.from_xy([SITE.x], [SITE.y], crs=SITE.crs).buffer(300)
    circle.to_file("circle.gpkg")
    assert pivot_gis.MachineDraft.in_outline("circle.gpkg").text("lateral.length").startswith(("299", "300"))
