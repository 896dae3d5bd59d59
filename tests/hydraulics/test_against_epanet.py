import numpy as np
import pytest

from pivot_gis.model.pipe import DarcyWeisbach
from tests.builders import random_case
from tests.oracle import EpanetPivot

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
