import dataclasses

import numpy as np
import pytest

import pivot_gis
from pivot_gis import InputError
from pivot_gis.hydraulics.operate import operate
from pivot_gis.model.condition import Clog, Condition, Leak
from pivot_gis.outputs.machine_file import write_machine
from tests.builders import LEVEL, altered, invernada, random_case, sample_with
from tests.oracle import EpanetPivot

WORN = Condition(1.08, (Clog(109.17, 164.15, 0.4),), (Leak(269.53, 20 / 3600, 15), Leak(0, 1 / 3600, 20, 0)))


@pytest.mark.parametrize(("seed", "inlet"), [(0, 45), (1, 18), (2, 22)])
def test_a_leak_is_epanets_emitter_on_the_pipe(seed, inlet):
    case = random_case(seed, inlet=inlet, gun=True)
    machine, chart = case.machine, case.machine.sprinklers
    at = (machine.lateral.towers[2], chart.distance[30], 77.7)[seed]
    leaking = dataclasses.replace(machine, condition=Condition(1.1, leaks=(Leak(at, 0.005, 20),)))
    solved, index = operate(leaking, case.sweep, case.ground), np.searchsorted(chart.distance, at)
    listed = {
        "distance": (chart.distance, at),
        "flow": (1.1 * chart.flow, 0.005),
        "own_heads": (chart.rated_heads, 20),
        "own_regulators": (chart.regulated, False),
    }
    twin = altered(machine, "sprinklers", **{key: np.insert(old, index, new) for key, (old, new) in listed.items()})
    with EpanetPivot(twin) as oracle:
        for row, gun_on in enumerate(machine.gun_runs(case.sweep)):
            oracle.place(case.ground[row], inlet, gun_on)
            oracle.solve()
            pressure = oracle.pressures()
            assert solved.pressure[row] == pytest.approx(np.delete(pressure, index), abs=0.005)
            assert solved.leak_flow[row] == pytest.approx(0.005 * (pressure[index] / 20) ** 0.5, rel=1e-3)
            assert solved.total_flow[row] == pytest.approx(oracle.flow(), rel=1e-3)


def test_a_leak_is_pumped_but_waters_nothing():
    sound = pivot_gis.adjusted(invernada(), inlet_pressure="40 m")
    leaking = dataclasses.replace(sound, condition=Condition(leaks=(Leak(200, 20 / 3600, 15, 0),)))
    before, after = (pivot_gis.map_pivot(one, LEVEL, step=90, cell=20) for one in (sound, leaking))
    assert after.summary["mean_flow_m3h"] == pytest.approx(before.summary["mean_flow_m3h"] + 20, abs=0.01)
    assert after.summary["mean_depth_mm"] == before.summary["mean_depth_mm"]
    assert "solved with a leak of 20.0 m³/h at 200 m" in after.warnings[0]


@pytest.mark.parametrize("units", ["metric", "us"])
def test_the_file_keeps_it_and_the_nozzles_numbers(tmp_path, units):
    machine = invernada(condition=WORN)
    write_machine(tmp_path / "m.toml", machine, units)
    again = pivot_gis.read_machine(tmp_path / "m.toml")
    span = machine.lateral.span_at(machine.sprinklers.distance)
    assert again.nozzle_flow == pytest.approx(machine.sprinklers.flow * 1.08 * np.where(span == 3, 0.4, 1))
    assert again.sprinklers.labels == machine.sprinklers.labels
    assert [dataclasses.astuple(one) for one in again.condition.leaks] == [
        pytest.approx(dataclasses.astuple(one)) for one in WORN.leaks
    ]


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('leaks = [{ distance = "500 m", flow = "9 m3/h", pressure = "9 m" }]', "500 m is not between"),
        ('clogs = [{ from = "200 m", to = "100 m", flow_percent = 50 }]', "ends before it starts"),
    ],
)
def test_a_fault_off_the_pipe_is_refused(tmp_path, entry, words):
    with pytest.raises(InputError, match=f"condition.*{words}"):
        pivot_gis.read_machine(sample_with(tmp_path, ("[supply]", f"[condition]\n{entry}\n[supply]")))
