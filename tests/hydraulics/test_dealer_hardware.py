"""Machines as dealers build them, against EPANET and against the real charts' known figures."""

import numpy as np
import pandas
import pytest

import pivot_gis
from pivot_gis.hydraulics.operate import operate
from pivot_gis.model.catalog import load_catalog
from pivot_gis.model.sweep import Sweep
from tests.builders import LEVEL, machine_with, real_data
from tests.oracle import EpanetPivot


def random_machine(seed):
    """All the hardware at once, through the machine file's own keys, at six bearings of seeded hills."""
    random = np.random.default_rng(seed)
    towers = np.cumsum(random.uniform(40, 60, random.integers(4, 9)))
    length = towers[-1] + random.uniform(5, 25)
    outlets = np.arange(5, length, random.uniform(3, 6))
    distance = np.sort(np.append(outlets, random.choice(outlets, 8, replace=False)))
    catalog = load_catalog(random.choice(["senninger-up3", "komet-kpt", "senninger"]))
    size = np.clip(np.sqrt(distance / length) * 0.8 * len(catalog.numbers) + random.normal(0, 2, len(distance)), 2, 40)
    chart = {
        "distance_m": distance,
        "nozzle": np.where(random.random(len(distance)) < 0.05, 0, catalog.numbers[size.astype(int)]),
        "regulator_psi": random.choice(["6", "10", "15", "20", "none"], len(distance)),
        "height_m": random.uniform(0.5, 4, len(distance)),
    }
    lengths = np.diff([0, *np.sort(random.uniform(20, length - 3, 3)), length])
    pipes = [
        {"length": f"{one} m", "diameter": f"{bore} mm", "hazen_williams_c": random.uniform(110, 170)}
        for one, bore in zip(lengths, (213.6, 197.7, 163.1, 120), strict=True)
    ]
    flow = random.uniform(10, 30)
    booster = {
        "flow_m3h": flow * np.array([0, 0.5, 0.9, 1.2, 1.8]),
        "head_m": random.uniform(15, 30) * np.array([1.2, 1.15, 1.03, 0.88, 0.4]),
    }
    lateral = {
        "towers": [f"{tower} m" for tower in towers],
        "length": None,
        "diameter": None,
        "pipes": pipes,
        "pipe_height": "4.2 m",
    }
    gun = {
        "flow": f"{flow} m3/h",
        "pressure": "55 psi",
        "throw": "30 m",
        "booster": pandas.DataFrame(booster),
        "arcs": ["50 deg", "310 deg"],
    }
    supply = {"pressure": f"{random.uniform(10, 30)} m"}
    machine = pivot_gis.read_machine(
        machine_with(chart, lateral, {"catalog": catalog.name}, end_gun=gun, supply=supply)
    )
    return machine, 500 + np.cumsum(random.normal(0, 1.3, (6, len(towers) + 1)), axis=1)


def gaps(seed):
    """The largest to EPANET in pressure (m), total flow and the gun's flow; and the share of regulators that are starved."""
    machine, ground = random_machine(seed)
    operation, found = operate(machine, Sweep.over(None, 60), ground), []
    with EpanetPivot(machine) as epanet:
        for row, is_on in enumerate(machine.gun_runs(operation.sweep)):
            epanet.place(ground[row], operation.inlet_pressure[row], is_on)
            epanet.solve()
            epanet.keep_pipe_full()
            head = np.abs(epanet.pressures() - operation.pressure[row]).max()
            gun = abs(operation.gun_flow[row] - epanet.gun_flow()) / machine.end_gun.flow
            found.append((head, abs(operation.total_flow[row] / epanet.flow() - 1), gun))
    sprinklers = machine.sprinklers
    return *np.max(found, axis=0), np.mean((operation.flow < 0.999 * sprinklers.flow)[:, sprinklers.regulated])


def test_random_machines_agree_with_epanet():
    head, flow, gun, starved = np.array([gaps(seed) for seed in range(20)]).T
    assert head.max() < 0.02
    assert flow.max() < 0.001
    assert gun.max() < 0.001
    assert (starved > 0.05).sum() >= 5


def test_epanet_leaves_nothing_short_at_the_required_pressure_and_nothing_over():
    machine, ground = random_machine(3)
    operation, sprinklers, gun = operate(machine, Sweep.over(None, 60), ground), machine.sprinklers, machine.end_gun
    with EpanetPivot(machine) as epanet:
        for row, is_on in enumerate(machine.gun_runs(operation.sweep)):
            epanet.place(ground[row], operation.required_inlet_pressure[row], is_on)
            epanet.solve()
            spare = (epanet.pressures() - sprinklers.required_heads)[sprinklers.open].min()
            at_gun = gun.rated_head * ((epanet.gun_flow() / gun.flow) ** 2 - 0.9) if is_on else np.inf
            assert min(spare, at_gun) == pytest.approx(0, abs=0.02)


def valley(name, towers, length, pipes, c=170, inlet="2.14 bar"):
    lateral = {
        "towers": [f"{tower} m" for tower in towers],
        "length": f"{length} m",
        "diameter": None,
        "pipes": [
            {"length": f"{one} m", "diameter": f"{bore} in"}
            for one, bore in zip(pipes, (8.41, 6.42, 3.79), strict=True)
        ],
        "hazen_williams_c": c,
    }
    values = machine_with(
        real_data(f"charts/{name}.csv"), lateral, {"catalog": "senninger-up3"}, supply={"pressure": inlet}
    )
    return pivot_gis.simulate(pivot_gis.read_machine(values), LEVEL, 90)


@pytest.mark.parametrize(("c", "loss"), [(170, 12.35), (150, 15.6), (130, 20.3)])
def test_the_first_real_chart_gives_its_flow_and_losses(c, loss):
    towers = [48.04, 96.07, 144.11, 192.15, 247.47, 302.36, 357.23, 412.12, 466.98, 521.85, 576.65]
    turn = valley("valley_linear", towers, 601.74, (246.95, 346.44, 8.35), c, "40 m")
    assert 2 * 3600 * turn.total_flow[0] == pytest.approx(976.3, abs=0.05)
    assert 40 - turn.station_pressure[0, -1] == pytest.approx(loss, abs=0.05)


def test_the_second_real_chart_has_two_nozzles_on_five_outlets():
    towers = [48.04, 96.53, 151.39, 206.29, 261.15, 316.05, 370.82]
    turn = valley("valley_linear_double_nozzles", towers, 395.9, (95.98, 291.54, 8.35), inlet="40 m")
    assert (turn.machine.sprinklers.outlet[-1], len(turn.distance)) == (195, 200)
    assert 2 * 3600 * turn.total_flow[0] == pytest.approx(1147.3, abs=0.05)
