import numpy as np
import pytest

import pivot_gis
from pivot_gis import InputError
from pivot_gis.hydraulics.energy import fit_motor, power_at
from pivot_gis.hydraulics.pump import npsh_available, pump_head
from tests.builders import BARBOSA_CURVE, LEVEL, MAINLINE, Shape, hill, pumped
from tests.oracle import EpanetPumped

TWO_PIPES = (
    'mainline = [{ length = "500 m", diameter = "250 mm", hazen_williams_c = 150, fittings_k = 6 },'
    ' { length = "340 m", diameter = "180 mm", hazen_williams_c = 125 }]'
)
GUN = '[end_gun]\nflow = "25 m3/h"\npressure = "35 m"\nthrow = "25 m"\nbooster = "22 m"\narcs = ["0 deg", "140 deg"]'
CASES = {
    "ample": (f'lift = "63 m"\n{MAINLINE}', BARBOSA_CURVE, ""),
    "starved": (f'lift = "86 m"\n{MAINLINE}', BARBOSA_CURVE, ""),
    "starved, two pipes, end gun": (f'lift = "80 m"\n{TWO_PIPES}', BARBOSA_CURVE, GUN),
    "starved, slower and trimmed": (
        f'lift = "63 m"\n{MAINLINE}\nspeed = "1650 rpm"\ncurve_speed = "1750 rpm"\nimpeller = "96 %"',
        BARBOSA_CURVE,
        "",
    ),
    "starved, three stages of a three-point curve": (
        f'lift = "86 m"\n{MAINLINE}\nstages = 3',
        [(0, 52), (230, 39), (330, 24)],
        "",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_operating_points_against_epanet(tmp_path, case):
    keys, points, more = CASES[case]
    machine = pumped(tmp_path, keys, points, more)
    turn = pivot_gis.simulate(machine, Shape(hill), 20)
    assert (turn.flow.sum(axis=1).min() < 0.97 * machine.sprinklers.flow.sum()) == ("starved" in case)
    with EpanetPumped(machine, points) as epanet:
        for row, gun_on in enumerate(machine.gun_runs(turn.sweep)):
            epanet.place(turn.ground[row], gun_on=gun_on)
            epanet.solve()
            assert np.abs(turn.pressure[row] - epanet.pressures()).max() < 0.05
            assert turn.total_flow[row] == pytest.approx(epanet.flow(), rel=0.002)


def test_motor_curve():
    peak, rate = fit_motor(np.array([0.5, 0.75, 1]), np.array([0.943, 0.948, 0.952]))
    assert (peak, rate) == (pytest.approx(0.9505, abs=5e-5), pytest.approx(9.63, abs=0.01))


def test_npsh_available():
    assert npsh_available(91_390, 20, 3, 3.03) == pytest.approx(3.1, abs=0.05)


def test_shaft_power_at_the_duty_point_and_by_affinity(tmp_path):
    pump = pumped(tmp_path, points=[(120, 143.4), (241, 116), (280, 100.1)]).supply
    duty = power_at(pump, np.array(241 / 3600))
    assert duty.shaft / 1000 == pytest.approx(100.9, abs=0.05)
    slower = power_at(pump, np.array(0.8 * 241 / 3600), np.array(0.8))
    assert (slower.head, slower.shaft) == pytest.approx((0.64 * 116, 0.512 * duty.shaft))
    assert slower.electric == pytest.approx(slower.shaft / 0.95 / 0.97)


def test_a_measured_loss_replaces_the_pipes(tmp_path):
    machine = pumped(tmp_path, f'lift = "40 m"\n{MAINLINE}\nmainline_loss = {{ loss = "28 m", flow = "232.26 m3/h" }}')
    turn = pivot_gis.simulate(machine, LEVEL, 90)
    assert turn.inlet_pressure == pytest.approx(pump_head(machine.supply, turn.total_flow) - 68, abs=0.001)


def test_a_pump_that_cannot_lift_the_water(tmp_path):
    with pytest.raises(InputError, match=r"\[pump\]: the pump cannot lift the water: it gives 168.0 m at most"):
        pivot_gis.simulate(pumped(tmp_path, 'lift = "180 m"'), LEVEL, 90)


def test_a_pump_off_its_curve(tmp_path):
    turn = pivot_gis.simulate(pumped(tmp_path, points=BARBOSA_CURVE[:3]), LEVEL, 90)
    assert "runs off its curve at 0°–360°: the curve covers 120.0 m³/h to 200.0 m³/h" in turn.warnings[0]
