import numpy as np
import pytest

import pivot_gis
from pivot_gis.model.machine import Drive
from pivot_gis.model.outlets import EndGun, RadialProfile
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Arc
from pivot_gis.water.depth import Overlap, pass_integral, spread_matrix
from pivot_gis.water.patterns import application_rate
from pivot_gis.water.performance import assess
from pivot_gis.water.uniformity import heermann_hein, low_quarter
from tests.builders import LEVEL, altered, invernada

PATTERNS = ["elliptical", "triangular", RadialProfile(np.array([0.0, 2, 4, 6]), np.array([1.0, 3, 4, 0]))]


def embrapa_turn(**sprinklers):
    machine = invernada(drive=Drive(126 / 3600), supply=InletPressure((40.0,)))
    machine = altered(machine, "lateral", towers=(100, 200, 300, 386.8), diameters=(0.168,) * 5)
    return pivot_gis.simulate(altered(machine, "sprinklers", **sprinklers), LEVEL, step=30)


def test_angular_speed():
    turn = embrapa_turn()
    assert turn.machine.angular_speed(turn.sweep) * 3600 == pytest.approx(0.3257, abs=1e-4)
    assert assess(turn).duration / 3600 == pytest.approx(19.29, abs=0.005)


def test_peak_rate_of_an_elliptical_pattern():
    assert application_rate("elliptical", 0, 5) * 0.7e-3 * 3.6e6 == pytest.approx(48.1, abs=0.05)


def test_three_overlapping_outlets():
    outlets = np.array([320, 323.2, 326.4])
    exact = pass_integral("elliptical", outlets, np.array(5.0), np.array(322.0)).sum() * 0.7e-3 / (126 / 386.8 / 3600)
    assert exact * 1000 == pytest.approx(7.23, abs=0.005)
    turn = embrapa_turn(distance=outlets, flow=np.full(3, 0.7e-3), wetted_radius=np.full(3, 5.0))
    assert np.interp(322, turn.radius, turn.depth[0]) * 1000 == pytest.approx(7.23, rel=0.005)


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize(("outlet", "radius"), [(2, 0), (2, 1.5), (2, 5), (40, 37), (300, 304)])
def test_pass_integral_against_fine_steps(pattern, outlet, radius):
    angle = (np.arange(400_000) + 0.5) * 2 * np.pi / 400_000
    offset = np.hypot(radius - outlet * np.cos(angle), outlet * np.sin(angle))
    expected = application_rate(pattern, offset, 6).mean() * 2 * np.pi
    assert pass_integral(pattern, np.array(outlet), np.array(6.0), np.array(radius)) == pytest.approx(
        expected, rel=0.005
    )


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_pattern_holds_its_whole_flow(pattern):
    offset = (np.arange(10_000) + 0.5) / 1000
    assert (application_rate(pattern, offset, 7) * 2 * np.pi * offset).sum() / 1000 == pytest.approx(1, rel=1e-4)


def test_uniformity_of_a_depth_that_rises_with_radius():
    # d = s on the unit disc: the mean is 2/3, CU is 1 − 16/54, and the driest quarter, s < 1/2, has a mean of 1/3.
    radius = (np.arange(5000) + 0.5) / 5000
    assert heermann_hein(radius, radius) == pytest.approx(1 - 16 / 54, abs=1e-5)
    assert low_quarter(radius[::-1], radius[::-1]) == pytest.approx(0.5, abs=1e-5)


def test_uniformity_of_even_and_dry_fields():
    ones = np.ones(9)
    assert (heermann_hein(ones, ones), low_quarter(ones, ones)) == pytest.approx((1, 1))
    assert (heermann_hein(0 * ones, ones), low_quarter(0 * ones, ones)) == (0, 0)


def test_area_counts_the_end_gun_only_where_it_runs():
    turn = pivot_gis.simulate(invernada(end_gun=EndGun(0.005, 30, 25, 20, (Arc(0, 90),))), LEVEL)
    assert assess(turn).area == pytest.approx(np.pi * (0.75 * 436.76**2 + 0.25 * 446.76**2))
    assert np.flatnonzero(turn.gun_flow).tolist() == list(range(90))


def test_the_overlap_by_blocks_is_the_whole_product():
    random, radius = np.random.default_rng(0), np.arange(500) * 0.4
    outlet, wetted, flow = np.sort(random.uniform(0, 170, 60)), random.uniform(1, 25, 60), random.random((60, 7))
    whole = pass_integral("triangular", outlet, wetted, radius[:, None])
    overlap = Overlap(outlet, wetted, radius)
    assert overlap.total(whole[overlap.row, overlap.column], flow) == pytest.approx(whole @ flow, rel=1e-5, abs=1e-9)
    spread = spread_matrix("triangular", outlet, wetted, radius)
    assert 0.4 * radius @ spread.toarray() == pytest.approx(1, rel=0.01)
