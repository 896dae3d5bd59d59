import numpy as np
import pandas
import pytest

import pivot_gis
from pivot_gis import InputError, energy_audit, map_pivot
from pivot_gis.model.engine import ELECTRIC_CRITERION, FUELS, continuous_share
from tests.builders import LEVEL, SAMPLE, machine_with

pytestmark = pytest.mark.usefixtures("undrawn")
WELL = {"lift": "80 ft", "specific_capacity": "20 gpm/ft"}
BOOSTED = {"flow": "100 gpm", "pressure": "50 psi", "throw": "100 ft", "booster": "30 psi", "arcs": ["0 deg", "90 deg"]}


def on_well(tables=(), efficiency=80, **pump):
    """800 gpm, from a pump that gives 220 ft at that flow."""
    chart = {"distance_m": np.linspace(2, 100, 50), "flow_gpm": 16.0}
    curve = pandas.DataFrame({"flow_gpm": [400, 1200], "head_ft": [260, 180], "efficiency_pct": efficiency})
    return machine_with(chart, supply=None, pump={"curve": curve, **WELL, **pump}, **dict(tables))


def test_800_gpm_at_20_gpm_a_foot_from_80_ft_pumps_from_120_ft():
    result = map_pivot(on_well(), LEVEL, units="us")
    assert result.positions.pumping_level_ft.to_numpy() == pytest.approx(120, abs=0.001)
    assert result.summary["mean_inlet_pressure_psi"] == pytest.approx((220 - 120) * 0.43353, abs=0.002)
    assert result.summary["short_from_static_level_ft"] == pytest.approx(220 - 40 - 15 / 0.43353, abs=0.02)


def test_a_step_test_by_drawdown_or_by_level():
    flow = np.array([300, 600, 900])
    drawdown = flow / 40 + (flow / 200) ** 2
    for column in ({"drawdown_ft": drawdown}, {"pumping level (ft)": drawdown + 60}):
        steps = pandas.DataFrame({"flow_gpm": flow, **column})
        summary = map_pivot(
            on_well(specific_capacity=None, step_test=steps, static_level="60 ft"), LEVEL, units="us"
        ).summary
        assert summary["max_pumping_level_ft"] == pytest.approx(60 + 20 + 16, abs=0.001)


def test_a_spreadsheets_error_in_a_step_is_no_comment(tmp_path):
    (tmp_path / "steps.csv").write_text("flow_gpm,drawdown_ft\n#DIV/0!,10\n600,24\n900,43\n")
    with pytest.raises(InputError, match="'#DIV/0!' is not a number"):
        pivot_gis.read_machine(on_well(specific_capacity=None, step_test=str(tmp_path / "steps.csv")))


def test_the_field_runs_short_from_the_level_that_is_named():
    result = map_pivot(SAMPLE / "corner" / "machine.toml", SAMPLE / "dem.tif", water_table_drop="-12 m")
    spare = result.summary["spare_water_table_drop_m"]
    assert f"with the water table {spare:.1f} m lower, at {18 + spare:.1f} m down" in result.lines[-1]
    shares = [
        result.what_if(water_table_drop=f"{spare - 12 + more} m").summary["deficit_area_pct"] for more in (-0.02, 0.05)
    ]
    assert (shares[0], shares[1] > 0) == (0, True)
    with pytest.raises(InputError, match="has no pump"):
        map_pivot(SAMPLE / "invernada.toml", LEVEL, water_table_drop="5 m")


@pytest.mark.parametrize(
    ("intake", "said"), [("135 ft", None), ("125 ft", "nears the intake"), ("115 ft", "below the intake")]
)
def test_warnings_near_the_intake(intake, said):
    warnings = [one for one in map_pivot(on_well(intake_depth=intake), LEVEL).warnings if "intake" in one]
    assert [said in one for one in warnings] == [True] * bool(said)


def test_a_lift_measured_from_the_wellhead_is_doubted():
    assert "70.0 ft below the wellhead" in " ".join(
        map_pivot(on_well(lift="10 ft", static_level="80 ft"), LEVEL, units="us").warnings
    )


def test_the_nebraska_check_values():
    assert FUELS["diesel"].water / 3.6e9 == pytest.approx(2.462, abs=0.0005)
    assert 71.2 / (FUELS["diesel"].water / 3.6e9) == pytest.approx(28.9, abs=0.05)
    assert pytest.approx(110, abs=0.5) == 100 * 71.2 / 98.24 / ELECTRIC_CRITERION
    assert continuous_share(3000 * 0.3048, (100 - 32) / 1.8) == pytest.approx(1 - 0.20 - 0.09 - 0.04 - 0.13)
    audit = energy_audit(SAMPLE / "invernada_pump.toml", SAMPLE / "profiles.csv", log=SAMPLE / "pump_log.csv")
    assert audit.summary["measured"]["nebraska_rating_pct"] == pytest.approx(110, abs=0.5)


@pytest.mark.parametrize(
    ("fuel", "water", "shaft", "column"),
    [
        ("diesel", 12.5, 16.66, "gph"),
        ("gasoline", 8.6, 11.5, "gph"),
        ("propane", 6.89, 9.2, "gph"),
        ("natural gas", 0.0617, 0.0822, "ft3h"),
    ],
)
def test_each_fuel_by_hand(fuel, water, shaft, column):
    horsepower = 800 * 220 / 3954.27
    summary = energy_audit(on_well(fuel=fuel), LEVEL, units="us").summary
    assert summary[f"fuel_rate_{column}"] == pytest.approx(horsepower / 0.8 / shaft, rel=5e-4)
    assert (summary["nebraska_rating_pct"], summary["kwh_per_turn"]) == (
        pytest.approx(100 * 0.8 * shaft / water, abs=0.05),
        None,
    )
    use, price = horsepower / water / 0.77, "3/gal" if column == "gph" else "3000/mcf"
    summary = energy_audit(on_well(fuel=fuel, fuel_use=f"{use} {column}"), LEVEL, fuel_price=price).summary
    assert summary["nebraska_rating_pct"] == pytest.approx(77, abs=0.05)
    assert summary["cost_per_turn"] == pytest.approx(3 * use * 2 * np.pi * 90 / 200, abs=0.01)


def test_an_engine_with_no_known_pump_and_too_little_power():
    audit = energy_audit(
        on_well(efficiency=None, fuel="diesel", engine_power="80 hp", altitude="0 m"), LEVEL, units="us"
    )
    assert audit.summary["fuel_rate_gph"] == pytest.approx(800 * 220 / 3954.27 / 12.5, rel=1e-3)
    assert audit.summary["max_motor_load_pct"] == pytest.approx(
        100 * 800 * 220 / 3954.27 / 0.75 / (80 * 0.635), abs=0.1
    )
    assert "The engine is overloaded" in audit.warnings[-1]


def test_the_booster_is_counted():
    file = on_well({"end_gun": {**BOOSTED, "booster_efficiency_percent": 50}}, motor_efficiency_percent=90)
    audit, gun = energy_audit(file, LEVEL), map_pivot(file, LEVEL).positions.end_gun_flow_m3h[10]
    booster = 30 * 6.894757 * gun / 3600 / 0.5 * audit.summary["turn_hours"] / 4
    pump = (audit.positions.shaft_kw / 0.9).mean() * audit.summary["turn_hours"]
    assert audit.summary["booster_kwh_per_turn"] == pytest.approx(booster, abs=0.01)
    assert audit.summary["kwh_per_turn"] == pytest.approx(pump + booster, abs=0.03)
    assert audit.summary["nebraska_rating_pct"] == pytest.approx(100 * 0.8 * 0.9 / 0.66, abs=0.1)


def test_a_written_machine_keeps_its_well_engine_and_weather(tmp_path):
    steps = pandas.DataFrame({"flow_gpm": [300, 600, 900], "drawdown_ft": [10, 24, 43]})
    tables = {"weather": {"wind": "7 mph", "period": "day", "humidity_percent": 40}, "end_gun": BOOSTED}
    for number, well in enumerate(({}, {"specific_capacity": None, "step_test": steps})):
        file = on_well(
            tables, fuel="natural_gas", fuel_use="900 ft3/h", engine_power="150 hp", intake_depth="150 ft", **well
        )
        pivot_gis.describe_pivot(file, tmp_path / f"{number}.toml", units="us")
        for job in (map_pivot, energy_audit):
            first, again = (job(one, LEVEL, step=2).summary for one in (file, tmp_path / f"{number}.toml"))
            figures = {key: value for key, value in first.items() if isinstance(value, float)}
            assert {key: again[key] for key in figures} == pytest.approx(figures, abs=0.011)


@pytest.mark.parametrize(
    ("pump", "options", "said"),
    [
        ({"specific_capacity": "20 gpm"}, {}, "not a unit of specific capacity"),
        ({"intake_depth": "60 ft"}, {}, "lies above the water"),
        ({"fuel": "deisel"}, {}, "diesel"),
        ({"fuel_use": "20 L/h"}, {}, "has no engine"),
        ({"fuel": "diesel"}, {"tariff": 1.1}, "has an engine"),
        ({"fuel": "diesel"}, {"fuel_price": "1.10"}, "not a price for a volume"),
        ({"fuel": "diesel"}, {"fuel_price": "9/mcf"}, "like 1.10/L"),
    ],
)
def test_mistakes(pump, options, said):
    with pytest.raises(InputError, match=said):
        energy_audit(on_well(**pump), LEVEL, **options)
