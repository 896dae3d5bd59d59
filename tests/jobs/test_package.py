"""A design that can be ordered from: its gun, its pump, its assumptions and its PDF."""

import re
import tomllib
from collections import Counter

import numpy as np
import pandas
import pytest

import pivot_gis
from pivot_gis import InputError
from tests.builders import BARBOSA_CURVE, LEVEL, SAMPLE, SITE, Shape, hill, machine_with, read_rows

CURVE = pandas.DataFrame(BARBOSA_CURVE, columns=["flow_m3h", "head_m"])
GUN = {"pressure": "50 psi", "throw": "36 m", "booster": "35 psi"}


def specification(**tables):
    return {
        "site": {"x": SITE.x, "y": SITE.y, "crs": SITE.crs},
        "lateral": {"length": "400 m"},
        "sprinklers": {"catalog": "senninger-up3", "regulator": "10 psi"},
        "design": {"daily_depth": "7 mm"},
        **tables,
    }


@pytest.mark.parametrize(
    ("keys", "share", "peak"),
    [({}, 0.130, 1.2), ({"counted_percent": 90}, 0.144, 1.35), ({"counted_percent": 40}, 0.068, 0.6)],
)
def test_a_gun_is_sized_for_the_ring_that_is_counted(tmp_path, keys, share, peak):
    design = pivot_gis.design_pivot(
        specification(end_gun={**GUN, **keys}, design={"daily_depth": "7 mm", "spacing": "0.5 m"}), step=90
    )
    assert design.summary["end_gun_flow_m3h"] / design.summary["design_flow_m3h"] == pytest.approx(share, abs=0.0015)
    turn = pivot_gis.simulate(design.machine, LEVEL, 90)
    spans, ring = (np.interp(radii, turn.radius, turn.depth[0]).mean() for radii in (np.arange(200, 380), [407]))
    assert ring / spans == pytest.approx(peak * (1 - (7 / 36) ** 2), rel=0.06)


def test_a_gun_that_does_not_suit_its_ring_is_warned_of():
    design = pivot_gis.design_pivot(specification(end_gun={**GUN, "flow": "10 m3/h"}), step=90)
    assert any("the ring that it waters would need" in warning for warning in design.warnings)


def test_on_level_ground_a_pump_gives_the_flow_of_the_closed_form():
    """With no friction, 100 m of lift and 15 psi leave 110.55 m, which the curve gives at 248.9 m³/h."""
    values = specification(
        lateral={"length": "400 m", "diameter": "600 mm"}, design=None, pump={"curve": CURVE, "lift": "100 m"}
    )
    assert pivot_gis.design_pivot(values, step=90).summary["pump_flow_m3h"] == pytest.approx(248.9, abs=0.3)


@pytest.mark.parametrize("sprinklers", [{"regulator": "10 psi"}, {"rated_pressure": "20 psi"}])
def test_the_pumps_flow_stays_supplied_on_its_ground_and_more_would_not(sprinklers):
    pump, ground = {"curve": CURVE, "lift": "88 m"}, Shape(hill)
    values = specification(
        lateral={"length": "400 m", "diameter": "162.7 mm"}, sprinklers={"catalog": "komet-kpt", **sprinklers}
    )
    design = pivot_gis.design_pivot({**values, "design": None, "pump": pump}, terrain=ground, step=30)
    flow = design.summary["pump_flow_m3h"]
    assert pivot_gis.map_pivot(design.machine, ground, step=30).summary["deficit_area_pct"] == 0
    more = pivot_gis.design_pivot(
        {**values, "design": {"flow": f"{1.02 * flow} m3/h"}}, terrain=ground, step=30
    ).machine
    more = pivot_gis.Machine(**{**vars(more), "supply": design.machine.supply})
    assert pivot_gis.map_pivot(more, ground, step=30).summary["deficit_area_pct"] > 0


def test_a_pump_caps_the_flow_that_is_asked_for():
    pump = {"curve": CURVE, "lift": "95 m"}
    low, high = (
        pivot_gis.design_pivot(specification(design={"flow": f"{flow} m3/h"}, pump=pump), step=90)
        for flow in (150, 300)
    )
    assert (low.summary["design_flow_m3h"], low.warnings) == (150, [])
    assert high.summary["design_flow_m3h"] == high.summary["pump_flow_m3h"] == low.summary["pump_flow_m3h"] < 250
    assert "300.0 m³/h that was asked for is more than this pump" in high.warnings[0]
    with pytest.raises(InputError, match=r"\[pump\]: the pump cannot keep the outlets supplied at any flow"):
        pivot_gis.design_pivot(specification(pump={**pump, "lift": "170 m"}), step=90)
    with pytest.raises(InputError, match="`for_pump`: the machine has no pump"):
        pivot_gis.design_pivot(SAMPLE / "invernada.toml", for_pump=True)


def test_new_nozzles_keep_each_outlets_regulator_height_and_pair():
    distance = np.append(np.arange(2.5, 101, 2.5), 100)
    ratings = np.select([distance < 30, distance < 70], ["none", "15"], "6")
    chart = {"distance_m": distance, "flow_m3h": 0.5, "regulator_psi": ratings, "height_m": 1 + distance / 50}
    old = pivot_gis.read_machine(machine_with(chart, sprinklers={"catalog": "senninger-up3"}))
    design = pivot_gis.design_pivot(old, step=90)
    assert design.chart.regulator_psi.tolist() == ratings.tolist()
    assert design.summary["flow_m3h"] == pytest.approx(20.5, rel=0.01)
    turn = design.numbers.turn
    assert turn.flow[0, distance <= 50].sum() / turn.total_flow[0] == pytest.approx((51.25 / 101.25) ** 2, abs=0.004)
    assert not turn.deficit.any()


def text_of(path):
    pdfplumber = pytest.importorskip("pdfplumber")
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            assert all(
                30 < word["x0"] < word["x1"] < page.width - 30 and word["bottom"] < page.height - 20
                for word in page.extract_words()
            )
        return "\n".join(page.extract_text() for page in pdf.pages), pdf.pages[0].width


@pytest.mark.parametrize(
    ("language", "units", "width", "words"), [("en", "us", 612, "Worst bearing"), ("pt", "metric", 595, "Pior azimute")]
)
def test_the_pdf_has_every_outlet_and_the_parts_add_up(tmp_path, language, units, width, words):
    values = specification(
        name="$x$ <b>", lateral={"length": "200 m"}, design={"daily_depth": "7 mm", "outlets": 60}, end_gun=GUN
    )
    design = pivot_gis.design_pivot(values, tmp_path, terrain=Shape(hill), step=30, language=language, units=units)
    chart, parts = read_rows(tmp_path / "chart.csv"), read_rows(tmp_path / "parts.csv")
    counts = {part["size"].replace(",", "."): int(part["count"]) for part in parts if part["colour"]}
    assert counts == Counter(row["nozzle"] for row in chart if row["nozzle"] != "PLUG")
    assert [int(part["count"]) for part in parts if part["size"] == "10 psi"] == [sum(counts.values())]
    text, page_width = text_of(tmp_path / "package.pdf")
    assert (round(page_width), "$x$ <b>" in text, words in text, "counted_percent = 80" in " ".join(text.split())) == (
        width,
        True,
        True,
        True,
    )
    for row, distance in zip(chart, design.chart.iloc[:, 1], strict=True):
        assert re.search(
            rf"\b{row['outlet']} {distance:.{1 if units == 'us' else 2}f} \S+ {row['nozzle']} ", text.replace(",", ".")
        )
    stored = tomllib.loads((tmp_path / "machine.toml").read_text(encoding="utf-8"))
    assert stored["end_gun"]["counted_percent"] == 80
    assert stored["assumptions"] == design.assumptions
    assert all(
        key in " ".join(design.assumptions)
        for key in ("hazen_williams_c = 130", "wetted_radius", "speed", "max_velocity")
    )


def test_for_an_old_machine_only_the_changes_are_listed(tmp_path):
    design = pivot_gis.design_pivot(
        {"existing": str(SAMPLE / "invernada.toml"), "design": {"flow": "228 m3/h"}}, tmp_path, step=90
    )
    text, _ = text_of(tmp_path / "package.pdf")
    listed = sorted(map(int, re.findall(r"\b(\d+) \d+\.\d\d \d+\.\d\d [\d.]+ (?:[\d.]+|plug)", text)))
    assert listed == design.changes.outlet.tolist()
    assert design.parts["count"].sum() == len(listed) < 150


@pytest.mark.parametrize(("catalog", "sprinklers"), [("komet-kpt", True), ("senninger-up3", False)])
def test_another_makers_nozzles_need_its_sprinklers(catalog, sprinklers):
    values = {"existing": str(SAMPLE / "invernada.toml"), "sprinklers": {"catalog": catalog}}
    parts = pivot_gis.design_pivot(values, step=90).parts
    count = parts["count"][parts.part.str.startswith("Sprinkler")].sum()
    assert count == sprinklers * parts["count"][parts.part.str.startswith("Nozzle")].sum()


def test_an_opened_plug_gets_its_neighbours_hardware():
    distance = np.arange(5.0, 101, 5)
    inner, nozzle = distance < 50, np.where(distance == 30, 0, 12)
    chart = {"distance_m": distance, "nozzle": nozzle, "regulator_psi": np.where(inner, 15, 10), "height_m": 1 + inner}
    old = pivot_gis.read_machine(machine_with(chart, sprinklers={"catalog": "senninger-up3"}))
    opened = pivot_gis.design_pivot(old, step=90).chart.iloc[5]
    assert (opened.nozzle != "PLUG", float(opened.regulator_psi), opened.height_m) == (True, 15, 2)


def test_a_pair_of_nozzles_is_changed_only_to_change_its_flow():
    distance = np.repeat(np.arange(2.5, 101, 2.5), 2)
    nozzle = np.round(np.sqrt(distance) * 3) / 2 + np.tile([1, 0], 40) + 4 * (distance < 30)
    chart = {"distance_m": distance, "nozzle": nozzle}
    old = pivot_gis.read_machine(machine_with(chart, sprinklers={"catalog": "senninger-up3"}))
    changes = pivot_gis.design_pivot(old, step=90).changes
    assert len(changes)
    for _, own in changes.groupby("outlet"):
        assert not set(own.old_nozzle) & set(own.new_nozzle)
        assert abs(own.new_flow_m3h.sum() / own.old_flow_m3h.sum() - 1) > 0.009
