import numpy as np
import pytest

import pivot_gis
from pivot_gis.model.weather import playan_loss
from tests.builders import LEVEL, machine_with, read_raster

pytestmark = pytest.mark.usefixtures("undrawn")


def mapped(out=None, **weather):
    file = machine_with(
        {"distance_m": np.arange(2, 101, 2), "flow_m3h": np.arange(2, 101, 2) / 100}, weather=weather or None
    )
    return pivot_gis.map_pivot(file, LEVEL, out, step=10, cell=2)


@pytest.mark.parametrize(
    ("weather", "equation", "loss"),
    [
        ({"wind": "3.5 m/s"}, "E27", 10.74),
        ({"wind": "12.6 km/h", "temperature_c": 25}, "E18", 10.36),
        ({"wind": "3.5 m/s", "period": "day"}, "E25", 10.60),
        ({"wind": "3.5 m/s", "period": "day", "humidity_percent": 50}, "E16", 9.90),
        ({"wind": "2 m/s", "period": "night"}, "E26", 6.63),
        ({"wind": "1 m/s", "period": "night", "humidity_percent": 80}, "E6", 2.99),
        ({"wind": "3.5 m/s", "period": "night", "humidity_percent": 80}, "E27", 10.74),
    ],
)
def test_playans_check_values(weather, equation, loss):
    result = mapped(**weather)
    assert result.summary["wind_loss_pct"] == pytest.approx(loss, abs=0.011)
    assert f"equation {equation} " in " ".join(result.assumptions)
    assert not result.warnings


def test_equations_are_kept_from_running_away():
    assert (playan_loss("E26", 2.5), playan_loss("E26", 3)) == (
        pytest.approx(30.6, abs=0.05),
        pytest.approx(150, abs=0.5),
    )
    assert mapped(wind="3 m/s", period="night").summary["wind_loss_pct"] == pytest.approx(2.4 + 2.7 * 3**0.9, abs=0.005)
    cold = mapped(wind="0 m/s", temperature_c=3)
    assert (cold.summary["wind_loss_pct"], "can be trusted" in cold.warnings[0]) == (0, True)
    with pytest.raises(pivot_gis.InputError, match="is not between"):
        mapped(wind="25 m/s")


def test_the_net_depth_is_written_beside_the_gross_and_goes_with_the_weather(tmp_path):
    result = mapped(tmp_path, loss_percent=20)
    gross, net = (read_raster(tmp_path / name)[0] for name in ("depth.tif", "net_depth.tif"))
    assert np.nan_to_num(net) == pytest.approx(0.8 * np.nan_to_num(gross), abs=0.001)
    assert "not a drift map" in result.lines[-1]
    assert mapped(tmp_path).summary["mean_depth_mm"] * 0.8 == pytest.approx(
        result.summary["mean_net_depth_mm"], abs=1e-4
    )
    assert not list(tmp_path.glob("net_depth*"))
