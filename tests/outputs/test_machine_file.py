import dataclasses

import numpy as np
import pytest

import pivot_gis
from pivot_gis.model.outlets import RadialProfile
from pivot_gis.model.pipe import DarcyWeisbach
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Arc
from pivot_gis.outputs.machine_file import write_machine
from tests.builders import SAMPLE, Shape, altered, hill, invernada, random_case


def unusual():
    machine = random_case(
        1, regulated=False, diameters=2, gun=True, friction=DarcyWeisbach(1e-4), exponent=0.45
    ).machine
    count = len(machine.sprinklers.flow)
    profile = RadialProfile(np.array([0.0, 3, 6]), np.array([2.0, 3, 0]))
    machine = altered(machine, "sprinklers", pattern=profile, wetted_radius=np.linspace(4, 8, count).round(1))
    supply = InletPressure((20.0, 31.5), (10.0, 200.0))
    return dataclasses.replace(altered(machine, "site", arc=Arc(300, 120)), supply=supply, name='São "João" \\ \n<1>')


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("build", [invernada, unusual])
def test_a_written_machine_reads_back_the_same(tmp_path, build, units):
    machine = build()
    write_machine(tmp_path / "machine.toml", machine, units)
    again = pivot_gis.read_machine(tmp_path / "machine.toml")
    before, after = (pivot_gis.simulate(one, Shape(hill), 15) for one in (machine, again))
    assert (again.name, again.site) == (machine.name, machine.site)
    assert after.pressure == pytest.approx(before.pressure, abs=5e-4)
    assert np.interp(before.radius, after.radius, after.depth[3]) == pytest.approx(before.depth[3], abs=1e-5)


def test_a_pump_and_soil_read_back_the_same(tmp_path):
    machine = altered(
        pivot_gis.read_machine(SAMPLE / "invernada_pump.toml"),
        "supply",
        speed=1.02,
        trim=0.95,
        drive_azimuths=(0, 90),
        drive_speeds=(1, 0.9),
    )
    write_machine(tmp_path / "machine.toml", machine, "us")
    again = pivot_gis.read_machine(tmp_path / "machine.toml")
    before, after = (pivot_gis.simulate(one, Shape(hill), 30) for one in (machine, again))
    assert after.pressure == pytest.approx(before.pressure, abs=5e-4)
    assert after.runoff.max() == pytest.approx(before.runoff.max(), rel=1e-4)
    assert again.supply.motor.efficiencies == pytest.approx(machine.supply.motor.efficiencies)
