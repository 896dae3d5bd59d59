import numpy as np
import pytest
from scipy.special import betainc

import pivot_gis
from pivot_gis.hydraulics.friction import Segments, hazen_williams_gradient
from pivot_gis.hydraulics.outlet_law import OutletLaw
from pivot_gis.hydraulics.solver import JustEnough, solve_lateral
from pivot_gis.model.pipe import HazenWilliams
from pivot_gis.model.supply import InletPressure
from tests.builders import REFERENCE, SAMPLE, invernada, read_columns

EMBRAPA = read_columns(REFERENCE / "embrapa_lateral.csv")


def embrapa_pressures(distance, flow, slope=0.03):
    """Constant flows in 168 mm pipe of C 120, with 29.224 m at the end."""
    count = len(distance)
    required = np.append(np.full(count - 1, -np.inf), 29.224)
    solution = solve_lateral(
        Segments(np.diff(distance, prepend=0), np.full(count, 0.168), HazenWilliams(120)),
        OutletLaw(flow, np.ones(count), np.zeros(count), np.zeros(count, bool)),
        slope * distance[None],
        JustEnough(required[None]),
    )
    return solution.pressure[0]


def test_embrapa_stepwise_column():
    distance = EMBRAPA["distance_m"]
    carried = EMBRAPA["flow_after_ls"] / 1000
    # The last outlet also takes what the table leaves in the pipe after it.
    flow = np.concatenate([[0], -np.diff(carried)[:-1], carried[-2:-1]])
    pressure = embrapa_pressures(distance, flow)
    assert pressure[0] == pytest.approx(49.692, abs=0.1)
    assert np.abs(pressure - EMBRAPA["stepwise_pressure_m"]).max() < 0.1


def test_chu_and_moe_closed_form():
    distance = np.linspace(0, 395.2, 3953)
    edges = np.concatenate([[0], (distance[1:] + distance[:-1]) / 2, [395.2]])
    flow = 0.053449 * np.diff(edges**2) / 395.2**2
    level = embrapa_pressures(distance, flow, slope=0)
    loss = level[0] - level[-1]
    assert loss / (395.2 * hazen_williams_gradient(0.053449, 0.168, 120)) == pytest.approx(0.548, abs=0.0005)
    # Embrapa rounds the constants, which gives 0.8 % more, and counts the pipe only to the last outlet.
    rounded = 1.22e10 * (53.449 / 120) ** 1.852 / 168**4.87 / hazen_williams_gradient(0.053449, 0.168, 120)
    published = loss * rounded * 393.6 / 395.2
    assert published == pytest.approx(8.56, abs=0.01)
    # The published column spreads that loss by Chu and Moe's polynomial, which takes friction as going with Q².
    share = EMBRAPA["distance_m"] / 393.6
    remaining = published * (1 - 15 / 8 * (share - 2 * share**3 / 3 + share**5 / 5))
    closed_form = 29.224 + remaining + 0.03 * (393.6 - EMBRAPA["distance_m"])
    assert closed_form == pytest.approx(EMBRAPA["analytic_pressure_m"], abs=0.01)
    # With the true exponent the spread is an incomplete beta function.
    assert level - level[-1] == pytest.approx(loss * (1 - betainc(0.5, 2.852, (distance / 395.2) ** 2)), abs=1e-3)


def test_invernada_chart_draws_its_measured_flow():
    assert invernada().sprinklers.flow.sum() * 3600 == pytest.approx(232.3, abs=0.05)


@pytest.mark.parametrize(("azimuth", "check_value"), [(45, 0.66), (111, 1.24)])
def test_invernada_gauges(azimuth, check_value):
    gauges = read_columns(SAMPLE / "gauges.csv")
    inlet, *others = gauges[(gauges["azimuth_deg"] == azimuth) & (gauges["distance_m"] != 164.15)]
    machine = invernada(supply=InletPressure((inlet["pressure_m"],)))
    turn = pivot_gis.simulate(machine, pivot_gis.open_terrain(SAMPLE / "profiles.csv"))
    distance = np.array([gauge["distance_m"] for gauge in others])
    errors = turn.pressure_at(distance)[azimuth] - [gauge["pressure_m"] for gauge in others]
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(check_value, abs=0.01)


def test_invernadas_levels_were_taken_at_its_towers():
    assert set(read_columns(SAMPLE / "profiles.csv")["distance_m"]) <= {0, *invernada().lateral.towers}
