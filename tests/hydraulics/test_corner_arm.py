from dataclasses import replace

import numpy as np
import pandas
import pytest
from shapely.geometry import LineString, box

import pivot_gis
from pivot_gis import InputError
from pivot_gis.model.corner import ArmPath, Corner
from pivot_gis.model.sweep import Sweep
from tests.builders import LEVEL, Shape, altered, hill
from tests.corners import FARM, GUN, SQUARE, corner_machine, on_arm
from tests.oracle import EpanetPivot


def test_the_towers_radius_by_the_arms_angle():
    path = ArmPath(Sweep(np.array([0, 120, 240]), True), np.array([0, 60, 90]), np.zeros(3), np.zeros(3))
    _, radius = Corner(350, 62.5, 25, (), path=path).place(np.array([0, 120, 240]), 412.5)
    assert radius == pytest.approx([412.5, 385.1, 355.5], abs=0.05)


@pytest.mark.parametrize(
    ("position", "rotation", "side"),
    [("trailing", "clockwise", -1), ("leading", "clockwise", 1), ("trailing", "counterclockwise", 1)],
)
@pytest.mark.parametrize("field", [SQUARE, FARM], ids=["square", "farm"])
def test_the_pipe_stays_inside_and_reaches_the_fence(field, position, rotation, side):
    corner, azimuth = corner_machine(field, position=position, rotation=rotation).corner, np.arange(0.1, 360, 0.7)
    ends = np.array([on_arm(azimuth, corner.angle(azimuth), along, side) for along in (0, 87.5)]).transpose(2, 0, 1)
    arms = [*map(LineString, ends)]
    assert all(map(field.buffer(0.05).contains, arms))
    assert np.quantile([field.boundary.distance(arm) for arm in arms], 0.5) < 350 * np.radians(0.5)  # by which it eases
    bearing, radius = corner.place(azimuth, 437.5)
    assert radius * np.exp(1j * np.radians(bearing)) == pytest.approx(ends[:, 1] @ [1j, 1])


def test_its_tower_keeps_to_its_speed_and_a_wide_corner_lets_it_straighten():
    corner, azimuth = corner_machine(box(-400, -400, 400, 400)).corner, np.arange(0, 360.1, 0.25)
    steps = np.hypot(*np.diff(on_arm(azimuth, corner.angle(azimuth), 62.5)))
    assert steps.max() / (350 * np.radians(0.25)) == pytest.approx(1.55, abs=0.02)
    assert corner.angle(np.array([50.0, 140, 230, 320])) == pytest.approx(0)
    assert corner.angle(azimuth).max() == pytest.approx(
        np.degrees(np.arccos((400**2 - 350**2 - 87.5**2) / (700 * 87.5))), abs=0.2
    )


def test_a_nozzle_runs_in_step_with_the_ground_that_it_crosses():
    corner, azimuth = corner_machine().corner, np.array([25.0, 44, 70, 85])
    before, after = (np.array(on_arm(at, corner.angle(at), 70)) for at in (azimuth - 0.25, azimuth + 0.25))
    arm = np.radians(azimuth - corner.angle(azimuth))
    across = ((after - before) * [np.cos(arm), -np.sin(arm)]).sum(axis=0) / np.radians(0.5)
    assert corner.pace(azimuth, 420.0) == pytest.approx(across / 420, rel=0.005)


class Pulsed(EpanetPivot):
    """A nozzle that runs for a share of the time, as a smaller one behind a valve that loses as much as the whole."""

    def __init__(self, machine, shares):
        super().__init__(altered(machine, "sprinklers", flow=machine.sprinklers.flow * shares))
        self.shares = shares

    def finish(self, sections, options):
        parts = [line.split() for line in sections["VALVES"]]
        sections["VALVES"] = [
            " ".join([*part[:-1], str(float(part[-1]) / self.shares[int(part[0][1:])] ** 2)]) for part in parts
        ]


@pytest.mark.parametrize(
    "keys",
    [
        {"inlet": "45 m"},
        {"inlet": "17 m", "diameter": ["147 mm", "96 mm"], "tables": {"end_gun": GUN}},
        {"inlet": "25 m", "position": "leading", "sprinklers": {"regulator": None, "rated_pressure": "20 m"}},
    ],
    ids=["ample", "starved, with a gun", "leading, unregulated"],
)
def test_against_epanet(keys):
    turn, gaps = pivot_gis.simulate(corner_machine(**keys), Shape(hill)), []
    machine, side = turn.machine, 1 if "position" in keys else -1
    for row in (5, 33, 44, 50, 62, 100, 139, 170, 229, 260, 318, 345):
        bearing, spans = np.radians(row), np.arange(0, 351, 50)
        tower = on_arm(row, machine.corner.angle(np.array(row)), 62.5, side)
        ground = [*hill(spans * np.sin(bearing), spans * np.cos(bearing)), hill(*tower)]
        with Pulsed(machine, turn.running[row]) as epanet:
            epanet.place(ground, turn.inlet_pressure[row], machine.gun_runs(turn.sweep)[row])
            epanet.solve()
            gaps.append(
                (np.abs(epanet.pressures() - turn.pressure[row]).max(), abs(turn.total_flow[row] / epanet.flow() - 1))
            )
    assert (np.max(gaps, axis=0) < [0.01, 0.001]).all()
    assert turn.shortfall.short.any() == (keys["inlet"] != "45 m")


def test_the_flow_swings_with_the_ground_that_the_machine_covers():
    turn = pivot_gis.simulate(corner_machine(box(-400, -400, 400, 400)), LEVEL)
    assert turn.total_flow[50] * 3600 == pytest.approx(170 * (437.5 / 351.25) ** 2, rel=0.005)  # straight
    assert turn.total_flow.mean() * 3600 == pytest.approx(170 * np.mean(turn.reach**2) / 351.25**2, rel=0.005)
    assert turn.total_flow.min() * 3600 < 170 * (400 / 351.25) ** 2  # folded, by the fence
    assert turn.total_flow.max() > turn.total_flow[50]  # opening
    assert np.corrcoef(turn.total_flow, turn.required_inlet_pressure)[0, 1] > 0.95


def test_a_makers_table_sets_the_flow():
    for angles in ([0, 45, 90], [180, 135, 90]):
        table = pandas.DataFrame({"angle_deg": angles, "flow_m3h": [140, 60, 0]})
        turn = pivot_gis.simulate(corner_machine(inlet="60 m", flow_by_angle=table), LEVEL)
        wanted = np.interp(turn.machine.corner.angle(turn.azimuth), [0, 45, 90], [140, 60, 0])
        assert turn.total_flow * 3600 == pytest.approx(170 + wanted, abs=0.01)


def test_its_own_chart_runs_in_full_when_it_is_straight():
    along = np.arange(2, 87, 4.0)
    for distance in (along, along + 350):
        chart = pandas.DataFrame({"distance_m": distance, "flow_m3h": 3.0})
        turn = pivot_gis.simulate(corner_machine(box(-400, -400, 400, 400), chart=chart), LEVEL)
        assert turn.total_flow[50] * 3600 == pytest.approx(170 + 3 * 22) == turn.total_flow.max() * 3600
        assert turn.distance[-22:] == pytest.approx(along + 350)
        assert not any("no chart" in note for note in turn.assumptions)


def test_it_slows_as_the_arm_opens():
    turn = pivot_gis.simulate(corner_machine(box(-400, -400, 400, 400), slowed_to_percent=60), LEVEL)
    assert turn.duration[50] == pytest.approx(np.radians(1) * 350 / (0.6 * 200) * 3600)
    assert turn.duration.min() == pytest.approx(np.radians(1) * 350 / ((1 - 0.4 * 50 / 87.5) * 200) * 3600, rel=0.005)


def test_a_gun_runs_only_where_its_throw_stays_in_the_field():
    machine = corner_machine(tables={"end_gun": GUN})
    sweep = Sweep.over(None, 1)
    room = 365 - np.abs(on_arm(sweep.azimuth, machine.corner.angle(sweep.azimuth), 87.5)).max(axis=0)
    assert (machine.gun_runs(sweep) == (room >= 28))[np.abs(room - 28) > 0.5].all()
    assert 20 < machine.gun_runs(sweep).sum() < 100
    assert not replace(machine, end_gun=replace(machine.end_gun, throw=90)).gun_runs(sweep).any()


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"field": box(-340, -400, 400, 400)}, r"runs outside the boundary at 257°–283°, by up to 10\.0 m"),
        ({"field": box(600, 600, 1400, 1400)}, "lies 849 m outside"),
        ({"fold_limit": "60 deg"}, "cannot stay inside"),
        ({"field": box(-365, -5, 365, 365), "arc": ["270 deg", "90 deg"]}, "at 270°–28.° the arm cannot stay inside"),
        ({"field": LineString([(0, 0), (9, 9)])}, "no polygon"),
    ],
)
def test_a_boundary_that_cannot_hold_it(keys, said):
    with pytest.raises(InputError, match=said):
        corner_machine(**keys)
