import numpy as np
import pandas as pd
import pytest

from pivot_gis import InputError
from pivot_gis.inputs.readings import read_readings
from tests.builders import invernada

LATERAL = invernada().lateral


def read(folder, text):
    (folder / "readings.csv").write_text(text, encoding="utf-8")
    return read_readings(folder / "readings.csv", LATERAL)


def test_a_stops_meter_and_gun_are_written_once(tmp_path):
    found = read(
        tmp_path,
        "Azimute;Torre;Pressão (mca);Altura do manômetro (m);Canhão;Vazão (m³/h)\n"
        "10;pivô;22,5;1,2;Desligado;\n10;4;12;;;\n10;;;;;216\n90;pivô;21;1,2;LIGADO;\n90;8;20;3,8;;\n",
    )
    assert found.gun.tolist() == [0, 0, 1, 1]
    assert found.flow == pytest.approx([0.06, 0.06, np.nan, np.nan], nan_ok=True)
    assert found.height == pytest.approx([1.2, np.nan, 1.2, 3.8], nan_ok=True)
    assert "taken at the outlets' 2.15 m: 1" in found.assumptions[-1]


def test_the_released_form_still_loads(tmp_path):
    header = "check,azimuth_deg,distance_m,place,expected_m,low_m,high_m,pressure_m,flow_m3h"
    found = read(tmp_path, f"{header}\n1,10.0,0.0,the pivot,22.0,22.0,22.0,21,\n2,10.0,221.42,tower 4,12.5,12,13,11,\n")
    assert (found.pressure.tolist(), np.isnan([found.height, found.gun, found.flow]).all()) == ([21, 11], True)


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [("end_gun", "maybe", "neither on nor off"), ("height_m", "18", "no gauge's height"), ("height", "2", "no unit")],
)
def test_a_cell_that_makes_no_sense_is_named(tmp_path, column, cell, words):
    with pytest.raises(InputError, match=f"column '{column}'.*{words}"):
        read(tmp_path, f"azimuth_deg,distance_m,pressure_m,{column}\n0,0,20,{cell}\n")


def test_a_receivers_altitude_is_no_gauges_height(tmp_path):
    found = read(tmp_path, "azimuth_deg,inlet_pressure_m,height_m\n0,20,865\n")
    assert np.isnan(found.height).all()
    assert "was not read" in found.assumptions[0]


@pytest.mark.parametrize("ramp", [2, 8, 40])
@pytest.mark.parametrize("stop", ["drained", "standing full", "not logged"])
def test_a_logs_stops_and_start_ups_are_left_out(ramp, stop):
    steady = np.column_stack([np.full(200, 25.0), 12 + 3 * np.sin(np.arange(200) / 30), np.full(200, 230)])
    rising = np.linspace(0.15, 0.85, ramp)[:, None] ** [1, 2, -0.1] * steady[100]
    idle = {"drained": [[0, 2, 0]] * 30, "standing full": [[14, 12, 0]] * 30, "not logged": np.empty((0, 3))}[stop]
    rows = np.concatenate([rising, steady[:100], idle, rising, steady[100:]])
    log = pd.DataFrame(rows, columns=["inlet_pressure_m", "end_pressure_m", "flow_m3h"])
    found = read_readings(log.assign(azimuth_deg=np.arange(len(log)), end_height_ft=12.5), LATERAL)
    assert found.pressure[::2].tolist() == [25] * 200
    assert found.height[:2] == pytest.approx([np.nan, 3.81], nan_ok=True)
