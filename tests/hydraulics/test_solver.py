import dataclasses

import numpy as np
import pytest

from pivot_gis import ConvergenceError
from pivot_gis.hydraulics import march, solver
from pivot_gis.hydraulics.friction import darcy_weisbach_gradient
from pivot_gis.hydraulics.operate import PivotNetwork, operate
from pivot_gis.model.outlets import Regulator
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Sweep
from tests.builders import altered, invernada, random_case


def fed_at(operation, heads, machine=None):
    supply = InletPressure(tuple(heads), tuple(operation.azimuth))
    return operate(dataclasses.replace(machine or operation.machine, supply=supply), operation.sweep, operation.ground)


@pytest.mark.parametrize("kind", ["regulated", "no margin", "unregulated", "end gun"])
def test_required_inlet_pressure_is_the_lowest_that_leaves_nothing_short(kind):
    case = random_case(3, regulated=kind != "unregulated", gun=kind == "end gun", inlet=10)
    machine = (
        altered(case.machine, "sprinklers", regulator=Regulator(margin=0)) if kind == "no margin" else case.machine
    )
    needed = fed_at(case, case.inlet_pressure, machine).required_inlet_pressure
    assert not fed_at(case, needed, machine).shortfall.short.any()
    assert fed_at(case, needed - 0.02, machine).shortfall.short.any(axis=1).all()


def test_required_inlet_pressure_exceeds_inlet_plus_deficit_when_starved():
    case = random_case(1, inlet=8)
    assert (case.required_inlet_pressure > case.inlet_pressure + case.deficit.max(axis=1) + 0.05).any()


def test_outlets_above_the_water_take_none_in():
    machine = invernada(supply=InletPressure((6.0,)))
    ground = 0.05 * machine.lateral.supports[None]
    operation = operate(machine, Sweep(np.zeros(1), True), ground)
    dry = operation.pressure[0] <= 0
    assert 50 < dry.sum() < 180
    assert not operation.flow[0, dry].any()
    assert np.diff(operation.pressure[0, dry]) == pytest.approx(-0.05 * np.diff(operation.distance[dry]))


@pytest.mark.parametrize("regulated", [True, False])
@pytest.mark.parametrize("exponent", [0, 0.1, 0.5, 1])
@pytest.mark.parametrize("diameter", [0.03, 0.08])
def test_a_pipe_far_too_small_still_balances(regulated, exponent, diameter):
    case = random_case(2, regulated=regulated, exponent=exponent, inlet=5)
    machine = altered(case.machine, "lateral", diameters=(diameter,) * len(case.machine.lateral.diameters))
    solution = PivotNetwork(machine, case.sweep, case.ground).supplied()
    assert solution.pressure[:, 0] == pytest.approx(5, abs=1e-4)
    assert (solution.flow >= 0).all()


@pytest.mark.parametrize("regulated", [True, False])
@pytest.mark.parametrize("exponent", [0.3, 0.5])
@pytest.mark.parametrize("seed", range(4))
def test_relaxing_and_marching_find_one_balance(monkeypatch, regulated, exponent, seed):
    case = random_case(seed, regulated=regulated, exponent=exponent, gun=seed % 2, inlet=14)
    network = PivotNetwork(case.machine, case.sweep, case.ground)
    relaxed, needs = network.supplied(), network.needs()[0]
    monkeypatch.setattr(solver, "_ROUNDS", 0)
    marched = network.supplied()
    assert (relaxed.pressure != marched.pressure).any()
    assert relaxed.pressure == pytest.approx(marched.pressure, abs=3 * solver.TOLERANCE)
    assert relaxed.flow.sum(axis=1) == pytest.approx(marched.flow.sum(axis=1), rel=2e-5)
    assert needs == pytest.approx(network.needs()[0], abs=3 * solver.TOLERANCE)


def test_azimuths_without_a_balance_are_named(monkeypatch):
    monkeypatch.setattr(solver, "_ROUNDS", 1)
    monkeypatch.setattr(march, "_PASSES", 1)
    machine, sweep = invernada(supply=InletPressure((30.0,))), Sweep.over(None, 10)
    ground = np.outer((sweep.azimuth >= 40) & (sweep.azimuth <= 60), 0.05 * machine.lateral.supports)
    with pytest.raises(ConvergenceError, match="azimuths 40°–60°"):
        operate(machine, sweep, ground)


@pytest.mark.parametrize("roughness", [0, 1e-4])
def test_friction_never_falls_as_flow_rises(roughness):
    assert (np.diff(darcy_weisbach_gradient(np.geomspace(1e-7, 1e-2, 20_000), 0.0165, roughness)) > 0).all()


def test_laminar_friction_is_hagen_poiseuille():
    assert darcy_weisbach_gradient(1e-5, 0.0165, 0) == pytest.approx(
        128 * 1.004e-6 * 1e-5 / (np.pi * 9.80665 * 0.0165**4)
    )
