import numpy as np
import pytest

from pivot_gis import InputError
from pivot_gis.model.catalog import load_catalog
from pivot_gis.model.pipe import HazenWilliams, Lateral
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Arc, Sweep
from pivot_gis.units import parse_quantity
from tests.builders import PSI


def test_outlets_hang_on_the_chord_and_the_overhang_continues_it():
    lateral = Lateral((50, 100), 120, (0.16,) * 3, HazenWilliams(130), 2)
    assert lateral.chord(np.array([[10.0, 15, 13]]), np.array([25.0, 50, 75, 120]))[0] == pytest.approx(
        [12.5, 15, 14, 12.2]
    )


@pytest.mark.parametrize(
    ("name", "number", "psi", "bore", "fit"),
    [
        ("senninger", 14, 10, 5.564, (-0.0017978, 0.0215875, 0.8799767)),
        ("senninger", 14, 6, 5.564, (-0.0017978, 0.0215875, 0.8799767)),
        ("nelson", 28, 25, 5.590, (-0.00213935, 0.0265109, 0.87388705)),
        ("fabrimar", 5.6, 40, 5.561, (-0.0023644, 0.0286654, 0.8813079)),
    ],
)
def test_nozzle_flow_from_the_measured_bore_and_coefficient(name, number, psi, bore, fit):
    catalog = load_catalog(name)
    expected = np.polyval(fit, bore) * np.pi * (bore / 2000) ** 2 * (2 * 9.80665 * psi * PSI) ** 0.5
    assert catalog.flows(psi * PSI)[catalog.index(number)] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("step", [1, 7, 0.25, 90])
@pytest.mark.parametrize(("arc", "degrees"), [(None, 360), (Arc(300, 120), 180), (Arc(10.5, 47), 36.5)])
def test_weights_add_up_to_the_sweep(arc, degrees, step):
    assert np.degrees(Sweep.over(arc, step).weight.sum()) == pytest.approx(degrees)


def test_pressure_by_azimuth_runs_through_north():
    assert InletPressure((20, 30), (90, 270)).at(np.array([0, 90, 135, 315])) == pytest.approx([25, 20, 22.5, 27.5])


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("30 psi", "head", 21.092),
        ("100 kPa", "head", 10.197),
        ("2 bar", "head", 20.394),
        ("2.5 kgf/cm2", "head", 25),
        ("22 mca", "head", 22),
        ("50 ft", "head", 15.24),
        ("1,320 ft", "length", 402.336),
        ("6 5/8 in", "length", 0.168275),
        ("800 gpm", "flow", 0.050472),
        ("240 m³/h", "flow", 0.066667),
        ("53.4 L/s", "flow", 0.0534),
        ("10 ft/min", "speed", 0.0508),
        ("300°", "angle", 300),
    ],
)
def test_quantities(text, dimension, value):
    assert parse_quantity(text, dimension) == pytest.approx(value, rel=5e-5)


@pytest.mark.parametrize(
    ("text", "cause"), [(30, "no unit"), ("30 gpm", "not a unit"), ("nan m", "not a number"), ("1,200 m", "comma")]
)
def test_doubtful_quantities_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, "head")
