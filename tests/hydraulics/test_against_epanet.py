import numpy as np
import pytest
from epanet import toolkit as en

from pivot_gis.hydraulics.drip import Laterals, solve_drip
from pivot_gis.model.drip import EMITTERS, DripSystem
from pivot_gis.model.pipe import DarcyWeisbach
from tests.builders import random_case
from tests.oracle import EpanetPivot, project

CASES = {
    "regulated": {"inlet": 60},
    "starved": {"inlet": 13},
    "unregulated": {"regulated": False},
    "two diameters": {"diameters": 2, "inlet": 14},
    "end gun": {"gun": True, "inlet": 32},
    "end gun, unregulated": {"gun": True, "regulated": False, "inlet": 40},
    "another exponent, starved": {"exponent": 0.42, "inlet": 13},
    "another exponent, unregulated": {"exponent": 0.6, "regulated": False},
}


def differences(operation):
    """The largest gaps to EPANET, in metres and as a share of the flow."""
    head, flow = [], []
    with EpanetPivot(operation.machine) as epanet:
        for row, gun_on in enumerate(operation.machine.gun_runs(operation.sweep)):
            epanet.place(operation.ground[row], operation.inlet_pressure[row], gun_on)
            epanet.solve()
            head.append(np.abs(epanet.pressures() - operation.pressure[row]).max())
            flow.append(abs(operation.total_flow[row] / epanet.flow() - 1))
    return max(head), max(flow)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("case", CASES)
def test_pressures_and_flow(case, seed):
    operation = random_case(seed, **CASES[case])
    starved = operation.flow.sum(axis=1) < 0.999 * operation.machine.sprinklers.flow.sum()
    if "starved" in case:
        assert starved.any()
    if case == "regulated":
        assert not starved.any()
    head, flow = differences(operation)
    assert head < 0.01
    assert flow < 0.001


@pytest.mark.parametrize("seed", range(3))
def test_darcy_weisbach(seed):
    # EPANET takes water as 2 % more viscous and gravity as 32.2 ft/s², so its friction differs by about 0.1 %.
    head, flow = differences(random_case(seed, friction=DarcyWeisbach(0.00015), inlet=16))
    assert head < 0.01
    assert flow < 0.001


@pytest.mark.parametrize(
    ("model", "slope", "head"), [("t-tape", 0.01, 5.6), ("t-tape", -0.02, 3), ("tiger-tape", 0.02, 7)]
)
def test_a_drip_lateral_on_a_slope(model, slope, head):
    emitter, count = EMITTERS[model], 333
    system = DripSystem("", emitter, emitter.spacing, 0.0165, DarcyWeisbach(0), head, 0.1)
    solution = solve_drip(system, Laterals.on_slope(np.array([count]), emitter.spacing, slope, 1), np.array([head]))
    nodes = range(1, count + 1)
    sections = {
        "RESERVOIRS": [f"n0 {head}"],
        "JUNCTIONS": [f"n{n} {n * emitter.spacing * slope}" for n in nodes],
        "PIPES": [f"p{n} n{n - 1} n{n} {emitter.spacing} 16.5 0.000001" for n in nodes],
        "EMITTERS": [f"n{n} {1000 * emitter.flow_at(1)}" for n in nodes],
    }
    with project(sections, ["HEADLOSS D-W", f"EMITTER EXPONENT {emitter.exponent}"], 1e-5) as handle:
        en.initH(handle, 0)
        en.runH(handle)
        flows = np.array([en.getnodevalue(handle, en.getnodeindex(handle, f"n{n}"), en.DEMAND) for n in nodes]) / 1000
    assert solution.flow[0, 0, 1:] == pytest.approx(flows, rel=0.01)
