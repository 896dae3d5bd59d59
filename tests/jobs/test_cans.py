import numpy as np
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
    with pytest.raises(InputError, match=r"19 sheets hold such a table.*sheet="):
        evaluate_cans(path)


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
