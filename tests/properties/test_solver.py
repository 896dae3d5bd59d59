"""On any machine and hill, the solver converges, conserves flow, and never lowers a pressure for more at the inlet."""

import dataclasses
import os

import numpy as np
from hypothesis import given, settings, strategies as st

from pivot_gis.hydraulics.friction import gradient
from pivot_gis.hydraulics.operate import operate
from pivot_gis.model.pipe import DarcyWeisbach, HazenWilliams
from pivot_gis.model.supply import InletPressure
from tests.builders import altered, random_case


@settings(max_examples=int(os.environ.get("PIVOT_GIS_EXAMPLES", 60)), derandomize=True, deadline=None, database=None)
@given(
    seed=st.integers(0, 10_000),
    regulated=st.booleans(),
    gun=st.booleans(),
    exponent=st.sampled_from([0, 0.2, 0.5, 0.5, 0.6]),
    friction=st.sampled_from([HazenWilliams(100), HazenWilliams(150), DarcyWeisbach(0), DarcyWeisbach(1e-3)]),
    diameter=st.floats(0.12, 0.3),
    relief=st.floats(0, 4),
    inlet=st.floats(0.1, 80),
    more=st.floats(0.01, 20),
)
def test_the_solvers_laws(seed, regulated, gun, exponent, friction, diameter, relief, inlet, more):
    case = random_case(seed, regulated, gun=gun, friction=friction, exponent=exponent)
    machine = altered(
        case.machine, "lateral", diameters=(diameter,) * len(case.machine.lateral.diameters), fitting_loss=0
    )
    low, high = (
        operate(dataclasses.replace(machine, supply=InletPressure((head,))), case.sweep, relief * case.ground)
        for head in (inlet, inlet + more)
    )
    assert np.abs(low.inlet_pressure - inlet).max() < 1e-4
    assert (high.station_pressure >= low.station_pressure - 2e-4).all()
    assert (low.flow >= 0).all()
    assert not low.flow[low.pressure <= 0].any()

    # Each pipe loses the head that the flow of all the outlets beyond it would lose.
    beyond = low.distance[:, None] >= low.stations[1:]
    carried = low.flow @ beyond + low.gun_flow[:, None]
    head = low.station_pressure + machine.lateral.chord(low.ground, low.stations)
    assert np.abs(-np.diff(head) - gradient(carried, diameter, friction) * np.diff(low.stations)).max() < 2e-4
