import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString

from pivot_gis import InputError, solve_drip_system
from pivot_gis.hydraulics import drip
from pivot_gis.inputs.drip import read_drip
from tests.builders import SAMPLE, SITE, Shape, read_columns

pytestmark = pytest.mark.usefixtures("undrawn")
TANK = '[tank]\nfull_level = "6.8 m"\nempty_level = "5.8 m"\nvolume = "10 m3"\n'
PIPE = 'pipe = [{ length = "20 m", diameter = "16 mm", roughness = "0 mm", fittings_k = 3 }]'


def solve(
    folder,
    lateral='length = "100 m"',
    supply='[supply]\npressure = "55.2 kPa"',
    emitter='model = "t-tape"',
    terrain=None,
):
    (folder / "drip.toml").write_text(f"[emitter]\n{emitter}\n[lateral]\n{lateral}\n{supply}\n")
    record = solve_drip_system(read_drip(folder / "drip.toml"), folder, terrain=terrain).record
    return record, read_columns(folder / "emitters.csv")


def tank_loss(flow, length, diameter, fittings):
    speed = flow / 3.6e6 / (np.pi / 4 * diameter**2)
    return (
        (1 + fittings + 0.316 * (speed * diameter / 1.004e-6) ** -0.25 * length / diameter) * speed**2 / (2 * 9.80665)
    )


def test_100_m_of_level_t_tape(tmp_path):
    record, emitters = solve(tmp_path)
    assert record["flow_lh"] == pytest.approx(317, abs=0.5)
    assert emitters["pressure_kpa"][-1] == pytest.approx(49.1, abs=0.1)
    assert record["us_pct"] == pytest.approx(
        100 * (1 - np.hypot(0.02, emitters["flow_lh"].std() / emitters["flow_lh"].mean())), abs=0.01
    )


def test_tiger_tape_is_undone_by_its_manufacture(tmp_path):
    record, emitters = solve(tmp_path, emitter='model = "tiger-tape"')
    assert emitters["flow_lh"] == pytest.approx(0.0895 * emitters["pressure_kpa"] ** 0.5743, rel=1e-4)
    assert record["low_quarter_pct"] == pytest.approx(record["hydraulic_low_quarter_pct"] * (1 - 1.27 * 0.24), abs=0.01)
    assert record["rating"] == "fair"


def test_sixty_laterals_on_a_tank_in_one_call(monkeypatch):
    calls, solver = [], drip.solve_lateral
    monkeypatch.setattr(drip, "solve_lateral", lambda *arguments: calls.append(1) or solver(*arguments))
    system = read_drip(SAMPLE / "drip.toml")
    laterals = drip.Laterals(np.zeros((60, 334)), np.full(60, 333), np.ones(60, int))
    solution = drip.solve_drip(system, laterals, np.array([6.8, 5.8]))
    assert len(calls) == 1
    assert solution.pressure[:, 59, 0] == pytest.approx(
        [6.8, 5.8] - tank_loss(solution.total_flow * 3.6e6, 15, 0.0725, 5), abs=0.004
    )


def test_time_to_drain_against_the_closed_form(tmp_path):
    # With no friction, N emitters of q = k √h empty a tank of area A in 2 A (√h₁ − √h₂) / (N k).
    emitter = 'flow = "4 L/h"\npressure = "1 m"\nexponent = 0.5\nspacing = "1 m"'
    record, _ = solve(tmp_path, 'length = "10 m"\ndiameter = "100 mm"\ncount = 3', TANK.replace("5.8", "2.8"), emitter)
    assert record["drain_hours"] == pytest.approx(2 * 2500 * (6.8**0.5 - 2.8**0.5) / 120, rel=1e-3)


def test_the_longest_lateral_and_lowest_tank_are_on_the_limit(tmp_path):
    def variation(length, level):
        tank = f'[tank]\nfull_level = "{level} m"\nempty_level = "{level} m"'
        return solve(tmp_path, f'length = "{length} m"\nslope_percent = 0.5', tank)[0]

    record = variation(60, 4)
    longest, lowest = record["longest_lateral_m"], record["lowest_tank_level_m"]
    assert variation(longest, 4)["flow_variation_pct"] <= 10 <= variation(longest + 0.3, 4)["flow_variation_pct"]
    assert (
        variation(60, lowest + 0.001)["flow_variation_pct"] <= 10 < variation(60, lowest - 0.02)["flow_variation_pct"]
    )


def test_unequal_lines_over_terrain_share_the_tank(tmp_path):
    ends = [((0, 0), (80, 0)), ((0, 100), (0, 160)), ((0, -150), (-30, -150), (-30, -170))]
    lines = [LineString(np.add(points, (SITE.x, SITE.y))) for points in ends]
    geopandas.GeoDataFrame(geometry=lines, crs=SITE.crs).to_file(tmp_path / "rows.gpkg")
    record, emitters = solve(
        tmp_path, 'lines = "rows.gpkg"', TANK + PIPE, terrain=Shape(lambda east, north: 0.01 * north)
    )
    first = emitters[emitters["emitter"] == 1]
    manifold = 6.8 - tank_loss(record["flow_lh"], 20, 0.016, 3)
    assert first["pressure_kpa"] / 9.80665 == pytest.approx(manifold - np.array([0, 1, -1.5]), abs=0.01)
    points = geopandas.read_file(tmp_path / "emitters.gpkg")
    assert points.groupby("lateral").size().tolist() == [266, 200, 166]
    assert points.geometry.iloc[-1].distance(lines[2]) < 0.001
    with pytest.raises(InputError, match="Add `terrain`"):
        solve(tmp_path, 'lines = "rows.gpkg"')
