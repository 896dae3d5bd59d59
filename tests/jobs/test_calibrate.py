import numpy as np
import pytest

import pivot_gis
from pivot_gis import InputError, calibrate_pivot, crew_sheet
from pivot_gis.inputs.readings import read_readings
from pivot_gis.model.pipe import DarcyWeisbach, HazenWilliams
from pivot_gis.model.pump import Conduit
from pivot_gis.model.supply import InletPressure
from pivot_gis.outputs.wording import Wording
from tests.builders import SAMPLE, Shape, altered, hill, invernada, read_rows

pytestmark = pytest.mark.usefixtures("undrawn")
HILL = Shape(hill)
SUPPLY = InletPressure((24.0, 19.0, 21.5, 26.0), (0.0, 90.0, 180.0, 270.0))
PLACES = np.array([0, *invernada().lateral.towers])


def truth(friction):
    return pivot_gis.simulate(altered(invernada(supply=SUPPLY), "lateral", friction=friction), HILL)


def fit(folder, text, machine=None, terrain=HILL):
    machine = machine or invernada()
    (folder / "readings.csv").write_text(text, encoding="utf-8")
    outcome = calibrate_pivot(machine, terrain, read_readings(folder / "readings.csv", machine.lateral), folder)
    return pivot_gis.read_machine(folder / "machine.toml"), outcome


def as_text(rows, header="azimuth_deg,distance_m,pressure_m"):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize("seed", [0, 4, 8])
def test_noise_and_one_bad_gauge(tmp_path, seed):
    random, c = np.random.default_rng(seed), (112, 125, 148)[seed % 3]
    pressure = truth(HazenWilliams(c)).pressure_at(PLACES)[::90] + random.normal(0, 0.2, (4, 9))
    pressure[:, seed] += random.choice([-2, 2.5])
    machine, outcome = fit(tmp_path, as_text((90 * a, PLACES[g], pressure[a, g]) for a in range(4) for g in range(9)))
    assert machine.lateral.friction.c == pytest.approx(c, rel=0.03)
    assert machine.supply.heads == pytest.approx(SUPPLY.heads, abs=0.35)
    assert outcome.record["suspect_gauges_m"] == [PLACES[seed]]
    assert {float(row["distance_m"]) for row in read_rows(tmp_path / "residuals.csv") if row["suspect"] == "true"} == {
        PLACES[seed]
    }


def test_the_invernada_gauges(tmp_path):
    start = altered(invernada(), "lateral", friction=HazenWilliams(145))
    machine, outcome = fit(
        tmp_path, (SAMPLE / "gauges.csv").read_text(), start, pivot_gis.open_terrain(SAMPLE / "profiles.csv")
    )
    record = outcome.record
    assert (record["suspect_gauges_m"], record["suspect_readings"]) == ([164.15], 2)
    # The last gauge at 111° reads 2.6 m under the model. Four profiles cannot show that the bearings are to blame.
    assert [one["azimuth_deg"] for one in record["findings"] if one["kind"] == "terrain"] == [111]
    assert any("disagree with the terrain" in warning for warning in outcome.warnings)
    assert machine.lateral.friction.c < 145


def test_a_logger_with_two_sensors_and_a_meter(tmp_path):
    turn, random = truth(HazenWilliams(120)), np.random.default_rng(0)
    rows = [
        (
            a + random.uniform(-0.2, 0.2),
            *(turn.station_pressure[a, [0, -1]] + random.normal(0, 0.15, 2)),
            1.1 * 3600 * turn.total_flow[a],
        )
        for a in np.repeat(np.arange(360), 3)
    ]
    machine, outcome = fit(
        tmp_path, as_text([*rows, (12, 0, 1.5, 0)], "Angle,Pivot pressure (m),End pressure (m),Flow (m3/h)")
    )
    assert machine.lateral.friction.c == pytest.approx(120, rel=0.01)
    assert machine.supply.at(np.arange(360)) == pytest.approx(turn.inlet_pressure, abs=0.3)
    assert "off by 10 %" in outcome.warnings[0]
    assert "whether a gauge is faulty" in outcome.record["undetermined"][0]


def test_darcy_weisbach_and_readings_by_tower(tmp_path):
    pressure = truth(DarcyWeisbach(5e-4)).pressure_at(np.append(PLACES, 436.76))[90]
    start = altered(invernada(), "lateral", friction=DarcyWeisbach(5e-5))
    towers = ["pivô", *(f"T{number}" for number in range(1, 9)), "end"]
    machine, _ = fit(
        tmp_path, as_text(zip([90] * 10, towers, pressure / 0.70307, strict=True), "azimuth,tower,pressure_psi"), start
    )
    assert machine.lateral.friction.roughness == pytest.approx(5e-4, rel=0.02)


@pytest.mark.parametrize("rows", [[(0, 0, 24), (90, 0, 19)], [(0, 411.57, 7), (180, 411.57, 9)], [(10, 0, 20)]])
def test_readings_that_cannot_determine_the_roughness(tmp_path, rows):
    machine, outcome = fit(tmp_path, as_text(rows))
    assert machine.lateral.friction == HazenWilliams(130)
    assert "the pipe's roughness, which was left as it was" in outcome.record["undetermined"][0]
    assert outcome.record["rmse_after_m"] < 0.01


def test_readings_in_the_wrong_unit_write_no_machine(tmp_path):
    pressure = truth(HazenWilliams(130)).pressure_at(PLACES)[0] * 9.81
    with pytest.raises(InputError, match=r"readings\.csv: the readings do not fit this machine"):
        fit(tmp_path, as_text(zip([0] * 9, PLACES, pressure, strict=True)))
    assert not (tmp_path / "machine.toml").exists()


@pytest.mark.parametrize("wording", [Wording("en", "us"), Wording("pt", "metric")])
def test_the_crews_form_closes_the_loop(tmp_path, wording):
    machine, real = invernada(), truth(HazenWilliams(118))
    crew_sheet(machine, HILL, tmp_path, step=5, wording=wording)
    form = tmp_path / "checks.csv"
    with pytest.raises(InputError, match="there are no readings"):
        read_readings(form, machine.lateral)
    header, *lines = form.read_text(encoding="utf-8-sig").splitlines()
    mark = header[len("check")]
    assert [name.split("_")[0] for name in header.split(mark)[7:11]] == ["pressure", "flow", "height", "end"]
    for index, line in enumerate(lines):
        azimuth, distance = (float(cell.replace(",", ".")) for cell in line.split(mark)[1:3])
        reading = real.pressure_at(np.array([distance * wording.factor("length")]))[round(azimuth), 0] / wording.factor(
            "head"
        )
        lines[index] = line.replace(4 * mark, mark + wording.decimals(f"{reading:.2f}") + 3 * mark, 1)
    form.write_text("\n".join([header, *lines]), encoding="utf-8")
    (form,) = crew_sheet(machine, HILL, tmp_path, step=30).set_aside
    assert fit(tmp_path, form.read_text(encoding="utf-8"))[0].lateral.friction.c == pytest.approx(118, rel=0.005)


def test_a_pump_is_kept_and_its_mainline_fitted(tmp_path):
    real = pivot_gis.read_machine(SAMPLE / "invernada_pump.toml")
    pressure = pivot_gis.simulate(altered(real, "lateral", friction=HazenWilliams(120)), HILL, 90).pressure_at(PLACES)
    rows = [(90 * a, PLACES[g], pressure[a, g] + 3 * (g == 2)) for a in range(4) for g in range(9)]
    machine, outcome = fit(
        tmp_path, as_text(rows), altered(real, "supply", mainline=Conduit(real.supply.mainline.pipes))
    )
    assert machine.lateral.friction.c == pytest.approx(120, rel=0.002)
    assert machine.supply.mainline.measured[0] == pytest.approx(28 * (232.26 / 231.95) ** 1.852, abs=0.02)
    assert (outcome.record["suspect_gauges_m"], outcome.warnings) == ([109.17], [])


@pytest.mark.parametrize("wrong", [(1, 0.5), (0.2, 2)])
def test_a_stop_that_contradicts_itself_leaves_no_mark(tmp_path, wrong):
    pressure = pivot_gis.simulate(invernada(), HILL, 30).pressure_at(PLACES[[0, -1]])
    pressure[3] *= wrong
    machine, outcome = fit(tmp_path, as_text((30 * a, PLACES[-g], pressure[a, g]) for a in range(12) for g in range(2)))
    assert machine.supply.at(np.arange(360)) == pytest.approx(22, abs=0.01)
    assert outcome.record["suspect_readings"] == 2


def test_the_released_function_still_fits_arrays():
    from pivot_gis.hydraulics.calibration import calibrate, stops_for

    turn = truth(HazenWilliams(115))
    sweep, stop = stops_for(np.repeat([0.0, 90.0], 9))
    fit = calibrate(
        invernada(), sweep, turn.ground[[0, 90]], stop, np.tile(PLACES, 2), turn.pressure_at(PLACES)[[0, 90]].ravel()
    )
    assert (fit.machine.lateral.friction.c, fit.suspect_gauges) == (pytest.approx(115, abs=0.1), [])
