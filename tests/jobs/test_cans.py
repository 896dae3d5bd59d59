import numpy as np
import pandas
import pytest

import pivot_gis
from pivot_gis import InputError, TableOptions, evaluate_cans
from pivot_gis.analysis.cans import Comparison
from tests.builders import SAMPLE, Shape, altered, hill, invernada, real_data

pytestmark = pytest.mark.usefixtures("undrawn")


def evaluate(folder, text, **options):
    (folder / "cans.csv").write_text(text, encoding="utf-8")
    return evaluate_cans(folder / "cans.csv", **options).record


def test_the_real_workbook_as_it_is():
    path = real_data("cans/br_coimbra_catchcan.xlsx")
    first, second = evaluate_cans(path, options=TableOptions(sheet="CUC QT 1")).record["lines"]
    assert (first["line"], round(first["cu_pct"], 2), round(first["mean_mm"], 3)) == ("A", 90.98, 2.774)
    assert (round(second["cu_pct"], 2), round(second["mean_mm"], 3)) == (
        89.53,
        2.789,
    )  # the sheet's own cells T2 and R2
    by_volume = evaluate_cans(path, line="a", options=TableOptions({"volume": "Volume (ml)"}, "CUC QT 1")).record
    assert (by_volume["cu_pct"], by_volume["mean_mm"]) == (first["cu_pct"], first["mean_mm"])
    every = evaluate_cans(path).record
    assert (len(every["sheets"]), every["cu_pct"]) == (19, None)
    assert {**first, "sheet": "CUC QT 1"} in every["lines"]


def test_by_hand(tmp_path):
    # Weights 10, 20, 30, 40: the mean is 9.2, Σ s|d − d̄| is 112, and the driest quarter is all of can 1 and 15 of can 2's 20.
    record = evaluate(tmp_path, "distance_m,depth_mm\n10,6\n20,8\n30,10\n40,10\n")
    assert (record["mean_mm"], record["rating"]) == (9.2, "good")
    assert record["cu_pct"] == pytest.approx(100 * (1 - 112 / 920), abs=0.001)
    assert record["du_pct"] == pytest.approx(100 * (60 + 120) / 25 / 9.2, abs=0.001)
    assert record["lines"][0]["stretches"] == [{"from_m": 10, "to_m": 20, "cans": 2, "deviation_pct": -23.9}]
    assert evaluate(tmp_path, "distance_m,depth_mm\n10,6\n20,8\n30,10\n40,10\n", skip_inner=60)["cu_pct"] == 100


def test_lines_of_volumes_with_a_lost_can(tmp_path):
    text = "Linha;Distância (m);Volume (mL)\nnorte;10;50,27\n;20;50,27\n;30;\nsul;10;25,13\n;20;25,13\n"
    record = evaluate(tmp_path, text, can_diameter="80 mm")
    assert [(line["line"], round(line["mean_mm"], 2)) for line in record["lines"]] == [("norte", 10), ("sul", 5)]
    assert record["mean_mm"] == pytest.approx(7.5, abs=0.001)
    assert "no reading left out: 1" in record["assumptions"][0]
    with pytest.raises(InputError, match="`can_diameter`"):
        evaluate(tmp_path, text)


@pytest.mark.parametrize("clogged", [(), (60, 141), (25, 178), (100, 101), (120, 123)])
@pytest.mark.parametrize("seed", range(3))
def test_clogged_outlets_are_named(tmp_path, clogged, seed):
    machine, distance = invernada(), np.arange(10, 435, 2.5)
    flow = np.where(np.isin(np.arange(1, 190), clogged), 0, machine.sprinklers.flow)
    turn = pivot_gis.simulate(altered(machine, "sprinklers", flow=flow), Shape(hill), 30)
    depth = (
        880
        * np.interp(distance, turn.radius, turn.depth[1])
        * np.random.default_rng(seed).normal(1, 0.03, len(distance))
    )
    text = "distance_m,depth_mm\n" + "\n".join(f"{s},{d:.2f}" for s, d in zip(distance, depth, strict=True))
    record = evaluate(tmp_path, text, comparison=Comparison(machine, Shape(hill), 30))
    assert [fault["outlet"] for fault in record["inspect"]] == list(clogged)
    assert record["caught_pct"] == pytest.approx(88, abs=1)


def test_cans_of_another_machine_name_no_outlet():
    record = evaluate_cans(
        SAMPLE / "cans.csv", comparison=Comparison(altered(invernada(), "drive", timer=0.3), Shape(hill), 180)
    ).record
    assert (record["inspect"], "do not match this machine" in record["warnings"][0]) == ([], True)


def as_text(distance, depth):
    return "distance_m,depth_mm\n" + "\n".join(
        f"{s},{d}".replace("nan", "") for s, d in zip(distance, depth, strict=True)
    )


@pytest.mark.parametrize(("inner", "outer"), [(12, 3), (3, 12), (10, 4), (8, 5)])
def test_uneven_cans_stand_for_their_rings(tmp_path, inner, outer):
    distance = np.r_[np.arange(inner / 2, 240, inner), np.arange(240 + outer / 2, 420, outer)]
    record = evaluate(tmp_path, as_text(distance, np.where(distance < 240, 6, 10)))
    dry = (240 / 420) ** 2
    mean = 10 - 4 * dry
    assert record["mean_mm"] == pytest.approx(mean, abs=1e-4)
    assert record["cu_pct"] == pytest.approx(100 * (1 - 8 * dry * (1 - dry) / mean), abs=0.001)
    assert record["du_pct"] == pytest.approx(600 / mean, abs=0.001)


def test_cans_at_equal_areas_count_alike(tmp_path):
    depth = np.tile([8.0, 10, 12], 20)
    record = evaluate(tmp_path, as_text(400 * np.sqrt((np.arange(60) + 20.5) / 80), depth))
    assert record["cu_pct"] == pytest.approx(100 - 40 / 3, abs=0.3)


@pytest.mark.parametrize("lost", [[], [1], [7], [7, 8, 9], [5, 7], [28]])
@pytest.mark.parametrize("is_written", [True, False])
def test_a_lost_can_gives_its_ring_to_no_other(tmp_path, lost, is_written):
    distance, depth = np.round(3.048 * np.arange(4, 34), 1), np.random.default_rng(0).uniform(5, 12, 30).round(1)
    depth[lost] = np.nan
    read = np.isfinite(depth)
    record = evaluate(tmp_path, as_text(distance[read | is_written], depth[read | is_written]))
    s, d = distance[read], depth[read]
    assert record["cu_pct"] == pytest.approx(100 * (1 - s @ np.abs(d - s @ d / s.sum()) / (s @ d)), abs=0.001)


@pytest.mark.parametrize(
    ("header", "cell", "given"),
    [
        ("x", "", "0.4 mm"),
        ("x", "", "4 mL"),
        ("Evaporação (mL)", 4, None),
        ("evaporation_mm", 0.4, None),
        ("evaporation_ml", 4, None),
    ],
)
def test_evaporation_is_added_to_wet_cans(tmp_path, header, cell, given):
    text = f"distance_m,volume_ml,can_area_cm2,{header}\n10,0,100,{cell}\n20,46,100,\n30,46,100,\n"
    record = evaluate(tmp_path, text, evaporation=given)
    assert record["mean_mm"] == pytest.approx(5 * 50 / 60, abs=1e-4)
    assert "0.4 mm of evaporation" in record["assumptions"][0]
    with pytest.raises(InputError, match="lost, not what it held"):
        evaluate(tmp_path, text, evaporation="50 mL")


def test_several_sheets_are_several_tests(tmp_path):
    with pandas.ExcelWriter(path := tmp_path / "tests.xlsx") as book:
        for name, depth in (("May", [5, 5]), ("June", [6, 9]), ("Blank", [None, None])):
            pandas.DataFrame({"distance_m": [10, 20], "depth_mm": depth}).to_excel(book, sheet_name=name, index=False)
        pandas.DataFrame({"notes": ["windy"]}).to_excel(book, sheet_name="Notes")
    result = evaluate_cans(path, tmp_path / "out")
    assert [(one["sheet"], one["mean_mm"]) for one in result.record["sheets"]] == [("May", 5), ("June", 8)]
    assert (result.cans["sheet"].tolist(), len(result.plot().axes)) == (["May", "May", "June", "June"], 2)
    assert "hold no such table: Notes" in result.assumptions[0]
    assert evaluate_cans(path, sheets="June").record["mean_mm"] == 8
    with pytest.raises(InputError, match="a prediction is for one"):
        evaluate_cans(path, comparison=Comparison(invernada(), Shape(hill), 0))


def test_the_figure_clips_no_can():
    cans = pandas.DataFrame({"distance_m": [3, 100, 197, 294] * 14, "depth_mm": [80, 5, 0, 6] * 14})
    (axes,) = evaluate_cans(cans.assign(line=np.arange(56) // 4)).plot().axes
    assert sum(len(line.get_xdata()) for line in axes.lines if line.get_marker() == ".") == 56
    assert axes.get_ylim()[0] == 0 < 80 < axes.get_ylim()[1]
