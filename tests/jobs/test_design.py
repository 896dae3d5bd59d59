import numpy as np
import pytest

import pivot_gis
from pivot_gis import InputError, design_pivot
from pivot_gis.hydraulics.design import equal_outlet_radius, flow_past, pick_nozzles, system_flow
from pivot_gis.inputs.specification import read_specification
from pivot_gis.model.specification import Demand
from pivot_gis.water.performance import assess
from tests.builders import LEVEL, PSI, REFERENCE, SAMPLE, SITE, Shape, hill, invernada, read_columns, read_rows

SITE_TEXT = f'[site]\nx = {SITE.x}\ny = {SITE.y}\ncrs = "{SITE.crs}"\n'
SILVA = 'flow = "242 m3/h"\noutlets = 196'


@pytest.fixture(autouse=True)
def unrendered_pdf(monkeypatch):
    """The pages are still laid out. Rendering them takes most of these tests' time, and test_package.py reads the result."""
    monkeypatch.setattr("pivot_gis.outputs.design.booklet.pdf_of", lambda *_: b"%PDF-")


def design(
    folder,
    water=SILVA,
    lateral='length = "490 m"',
    sprinklers='catalog = "senninger"\nregulator = "10 psi"',
    more="",
    terrain=None,
):
    """The designed machine as `map` reads it, and the job's record."""
    (folder / "spec.toml").write_text(
        f"{SITE_TEXT}{more}\n[lateral]\n{lateral}\n[sprinklers]\n{sprinklers}\n[design]\n{water}\n"
    )
    outcome = design_pivot(read_specification(folder / "spec.toml")[0], folder, terrain=terrain, step=5)
    return pivot_gis.read_machine(folder / "machine.toml"), outcome.record


def test_embrapa_checks():
    flow = system_flow(395.2, Demand(0.0068, 20 * 3600, 0.867))
    assert flow * 1000 == pytest.approx(53.449, abs=0.001)
    table = read_columns(REFERENCE / "embrapa_lateral.csv")
    assert flow_past(table["distance_m"], 395.2, flow * 1000) == pytest.approx(table["flow_after_ls"], abs=0.001)
    assert flow_past(320, 395.2, 53.449) == pytest.approx(18.406, abs=0.0005)
    assert equal_outlet_radius(1, 19.59, 395.2, 395.2) == pytest.approx(
        88.0, abs=0.05
    )  # the erratum: n q / Q is 19.59 / 395.2


def test_embrapa_example_as_a_specification(tmp_path):
    water = 'daily_depth = "6.8 mm"\nhours_per_day = 20\nefficiency_percent = 86.7\nspacing = "3.2 m"'
    machine, record = design(tmp_path, water, 'length = "393.6 m"\ndiameter = "168 mm"\nhazen_williams_c = 120')
    assert record["design_flow_m3h"] / 3.6 == pytest.approx(53.449, abs=0.001)
    assert machine.sprinklers.distance == pytest.approx(3.2 * np.arange(1, 124))
    assert machine.sprinklers.flow.sum() == pytest.approx(0.053449, rel=0.001)
    assert record["inlet_pressure_m"] == pytest.approx(15 * PSI + 8.56, abs=0.1)


@pytest.mark.parametrize("catalog", ["senninger", "nelson", "fabrimar"])
def test_silva_design_reaches_98_percent(tmp_path, catalog):
    machine, _ = design(tmp_path, sprinklers=f'catalog = "{catalog}"\nregulator = "10 psi"')
    result = assess(pivot_gis.simulate(machine, LEVEL, 30))
    assert len(machine.sprinklers.flow) == 196
    assert machine.sprinklers.flow.sum() * 3600 == pytest.approx(242, abs=0.15)
    assert result.cu >= 0.98
    assert result.deficit_share == 0
    assert -result.worst.shortfall < 0.011


@pytest.mark.parametrize(("psi", "wetted_diameter", "check_value"), [(10, 5, 89.7), (15, 6.5, 97.1), (20, 12.9, 98.4)])
def test_silva_designs_with_their_own_wetted_diameters(tmp_path, psi, wetted_diameter, check_value):
    sprinklers = f'catalog = "senninger"\nregulator = "{psi} psi"\nwetted_radius = "{wetted_diameter / 2} m"'
    assert design(tmp_path, sprinklers=sprinklers)[1]["cu_pct"] == pytest.approx(check_value, abs=0.1)


def test_rounding_is_carried_and_only_small_outlets_are_plugged():
    picks = pick_nozzles(np.array([0.2, 0.4, 0.6, 1.4, 1.4, 1.4, 1.4]), np.array([1.0, 2.0]), np.ones(7))
    assert picks.tolist() == [-1, 0, -1, 1, 0, 0, 1]


def test_equal_outlets(tmp_path):
    machine, record = design(tmp_path, 'flow = "242 m3/h"\nlayout = "equal_outlets"\nnozzle = 9')
    assert set(machine.sprinklers.nozzles) == {9}
    assert np.diff(machine.sprinklers.distance**2) == pytest.approx(
        490**2 / (len(machine.sprinklers.flow) - 0.5), rel=0.003
    )
    assert record["flow_m3h"] == pytest.approx(242, rel=0.002)
    assert record["cu_pct"] > 96


def test_without_regulators_the_inner_nozzles_are_smaller(tmp_path):
    _, record = design(tmp_path, sprinklers='catalog = "nelson"\nrated_pressure = "15 psi"')
    assert record["flow_m3h"] == pytest.approx(242, rel=0.003)
    assert record["cu_pct"] > 98


def test_an_end_gun_gets_its_ring(tmp_path):
    machine, record = design(tmp_path, more='[end_gun]\npressure = "45 psi"\nthrow = "30 m"\nbooster = "30 psi"')
    assert machine.end_gun.flow * 3600 == pytest.approx(242 * (1 - 491.25**2 / (490 + 0.8 * 30) ** 2))
    assert record["flow_m3h"] == pytest.approx(242, rel=0.003)


def test_a_part_circle_needs_its_share_of_the_flow(tmp_path):
    whole, half = (design(tmp_path, 'daily_depth = "6 mm"', more=arc)[1] for arc in ("", 'arc = ["0 deg", "180 deg"]'))
    assert half["design_flow_m3h"] == pytest.approx(whole["design_flow_m3h"] / 2, abs=0.001)


def test_with_terrain_the_worst_azimuth_is_just_served(tmp_path):
    machine, record = design(tmp_path, terrain=Shape(hill))
    assert record["inlet_pressure_m"] > record["level_inlet_pressure_m"] + 5
    assert -0.011 < assess(pivot_gis.simulate(machine, Shape(hill), 5)).worst.shortfall <= 0


def test_pipes_keep_the_velocity_and_the_timer_table_its_volume(tmp_path):
    machine, _ = design(tmp_path)
    entering = flow_past(machine.lateral.supports, 491.25, 242 / 3600)
    assert (entering / (np.pi / 4 * np.square(machine.lateral.diameters)) < 2.51).all()
    assert (machine.lateral.diameters[0], machine.lateral.diameters[-1]) == pytest.approx((0.1977, 0.1469))
    timer = read_columns(tmp_path / "timer.csv")
    assert timer["turn_hours"] == pytest.approx(
        2 * np.pi * machine.lateral.towers[-1] / (2.5 * timer["timer_pct"]), abs=0.01
    )
    assert timer["depth_mm"] == pytest.approx(242_000 * timer["turn_hours"] / (np.pi * 491.25**2), rel=0.005)


def test_a_catalogue_that_cannot_supply(tmp_path):
    with pytest.raises(
        InputError, match=r"senninger catalogue cannot supply \d+ of the outlets.*largest nozzle \(26\)"
    ):
        design(tmp_path, 'flow = "242 m3/h"\nspacing = "6 m"')
    assert not (tmp_path / "machine.toml").exists()


def test_changes_turn_the_old_chart_into_the_new(tmp_path):
    (tmp_path / "spec.toml").write_text(
        f"existing = '{SAMPLE / 'invernada.toml'}'\n[sprinklers]\nregulator = \"6 psi\"\n"
    )
    specification, existing = read_specification(tmp_path / "spec.toml")
    design_pivot(specification, tmp_path, existing=existing, step=30)
    labels, new = list(invernada().sprinklers.labels), pivot_gis.read_machine(tmp_path / "machine.toml")
    for row in read_rows(tmp_path / "changes.csv"):
        assert labels[int(row["outlet"]) - 1] == row["old_nozzle"] != row["new_nozzle"]
        labels[int(row["outlet"]) - 1] = row["new_nozzle"]
    assert labels == new.sprinklers.labels
    assert new.sprinklers.flow.sum() * 3600 == pytest.approx(232.3, abs=0.2)
    assert new.lateral == existing.lateral


@pytest.mark.parametrize(
    ("more", "terrain"), [('[end_gun]\npressure = "50 psi"\nthrow = "30 m"', None), ("", Shape(hill))]
)
def test_without_regulators_a_higher_inlet_keeps_the_mean_flow(tmp_path, more, terrain):
    machine, _ = design(
        tmp_path, sprinklers='catalog = "nelson"\nrated_pressure = "15 psi"', more=more, terrain=terrain
    )
    turn = pivot_gis.simulate(machine, terrain or LEVEL, 5)
    assert turn.total_flow.mean() * 3600 == pytest.approx(242, rel=0.005)
    assert not turn.shortfall.short.any()


def test_a_users_own_chart_is_not_replaced(tmp_path):
    (tmp_path / "chart.csv").write_text("mine")
    with pytest.raises(InputError, match=r"did not write \(chart.csv\)"):
        design(tmp_path)
    assert (tmp_path / "chart.csv").read_text() == "mine"


def test_a_design_needs_no_changes_itself(tmp_path):
    design(tmp_path, more='[end_gun]\npressure = "45 psi"\nthrow = "30 m"\nbooster = "30 psi"')
    specification, existing = read_specification(tmp_path / "machine.toml")
    assert design_pivot(specification, tmp_path / "again", existing=existing, step=30).record["changes"] == 0
