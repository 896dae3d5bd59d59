import numpy as np
import pytest

import pivot_gis
from pivot_gis import evaluate_emitter
from pivot_gis.inputs.drip import read_drip
from pivot_gis.water.uniformity import manufacturing_classes
from tests.builders import SAMPLE, sample_with


def evaluate(folder, text, **options):
    (folder / "bench.csv").write_text(text, encoding="utf-8")
    return evaluate_emitter(folder / "bench.csv", folder, **options).record


def test_the_naan_7110_law_goes_into_a_drip_file_and_a_machine(tmp_path):
    machine = sample_with(tmp_path, ('catalog = "senninger"', 'emitter = "emitter.toml"'), ("10 psi", "100 kPa"))
    record = evaluate_emitter(SAMPLE / "emitter.csv", tmp_path).record
    assert (record["k"], record["x"]) == (pytest.approx(2.4854, abs=5e-4), pytest.approx(0.5235, abs=5e-5))
    assert (record["regime"], record["flow_unit"], record["r2"] > 0.999) == ("turbulent", "L/h", True)
    # Rounding the published x to four places moves a flow at 200 kPa by up to 0.03 %.
    (tmp_path / "chart.csv").write_text("distance_m\n200\n430\n")
    sprinklers = pivot_gis.read_machine(machine).sprinklers
    assert (sprinklers.flow[0] * 3.6e6, sprinklers.exponent) == pytest.approx((2.4854 * 100**0.5235, 0.5235), rel=4e-4)
    drip = '[emitter]\nfile = "emitter.toml"\nspacing = "4 m"\n[lateral]\nlength = "60 m"\ndiameter = "16 mm"\n[supply]\npressure = "2 bar"'
    (tmp_path / "drip.toml").write_text(drip)
    assert read_drip(tmp_path / "drip.toml").emitter.flow_at(20.394) * 3.6e6 == pytest.approx(
        2.4854 * 200**0.5235, rel=4e-4
    )


def test_uniformity_of_six_field_readings(tmp_path):
    record = evaluate(tmp_path, "flow_lh\n1.413\n1.129\n0.754\n0.752\n0.643\n1.114\n")
    assert (round(record["us_pct"], 1), round(record["low_quarter_pct"], 1), record["k"]) == (69.2, 72.1, None)


def test_repeats_and_discharge_coefficient(tmp_path):
    ideal = 0.9 * np.pi / 4 * 0.002**2 * np.sqrt(2 * 9.80665 * np.array([10, 20, 30])) * 3.6e6
    rows = [
        f"{head},{flow * share}" for head, flow in zip((10, 20, 30), ideal, strict=True) for share in (0.96, 1, 1.04)
    ]
    record = evaluate(tmp_path, "\n".join(["pressure_m,flow_lh", *rows]), diameter="2 mm")
    assert (record["x"], record["cd"], record["cv_pct"]) == (0.5, 0.9, 4)
    assert (record["cv_class_asae"], record["cv_class_solomon"]) == ("excellent", "average")


@pytest.mark.parametrize(
    ("cv", "asae", "solomon"),
    [
        (0.02, "excellent", "excellent"),
        (0.07, "average", "average"),
        (0.105, "marginal", "poor"),
        (0.24, "unacceptable", "unacceptable"),
    ],
)
def test_classes(cv, asae, solomon):
    assert manufacturing_classes(cv) == (asae, solomon)


def test_a_radial_test_by_wind_gives_a_pattern(tmp_path):
    machine = sample_with(tmp_path, ('wetted_radius = "6 m"', 'pattern = "pattern_1_calm.csv"'))
    catches = {"calm": [4, 4, 3, 1, 0.1, 0], "8 km/h": [3, 2, 1, 0.5, 0, 0]}
    rows = [f"{wind},{0.5 + index},{rate}" for wind, rates in catches.items() for index, rate in enumerate(rates)]
    calm, windy = evaluate(tmp_path, "\n".join(["wind,distance_m,rate_mmh", *rows]))["classes"]
    assert (calm["wetted_radius_m"], calm["effective_radius_m"], calm["mean_catch"]) == (4.5, 3.5, 2.42)
    assert (windy["wetted_radius_m"], windy["effective_radius_m"]) == (3.5, 3.5)
    assert pivot_gis.read_machine(machine).sprinklers.wetted_radius[0] == 5.5
