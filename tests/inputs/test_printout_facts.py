"""A fact in the machine file is the printout's own and shows its line, or is left for the user."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

import pivot_gis
from pivot_gis.units import parse_quantity

PSI, FOOT = 0.70307, 0.3048
DISTANCES = np.arange(3, 301, 3)
ROWS = ["Distance (m)   Nozzle", *(f"{at:12.2f}   {4 + at // 20:6g}" for at in DISTANCES)]
KEYS = {
    "pressure": ("supply", "pressure", "head"),
    "speed": ("drive", "speed", "speed"),
    "length": ("lateral", "length", "length"),
    "diameter": ("lateral", "diameter", "length"),
    "c": ("lateral", "hazen_williams_c", None),
    "outlet_height": ("lateral", "outlet_height", "length"),
    "pipe_height": ("lateral", "pipe_height", "length"),
    "gun_flow": ("end_gun", "flow", "flow"),
    "gun_pressure": ("end_gun", "pressure", "head"),
    "booster": ("end_gun", "booster", "head"),
    "gun_throw": ("end_gun", "throw", "length"),
}


def read(titles, **options):
    Path("printout.txt").write_text("\n".join([*titles.split("\n"), "", *ROWS]), encoding="utf-8")
    result = pivot_gis.read_dealer_chart("printout.txt", "out", catalog="senninger-up3", **options)
    return result, tomllib.loads(Path("out/machine.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("titles", "wanted"),
    [
        ("Operating pressure at end of system: 15 psi\nPivot pressure: 35 psi", {"pressure": 35 * PSI}),
        ("Operating pressure: 15 psi at the end", {}),
        ("Operating pressure: 33 psi at pivot / 24 psi at end", {"pressure": 33 * PSI}),
        ("Pump operating pressure: 80 psi", {}),
        ("Pivot pressure (incl. 12 ft elevation): 35 psi", {"pressure": 35 * PSI}),
        ("Pressão na entrada do pivô (a 3,5 m do solo): 32 mca", {"pressure": 32}),
        ("Pivot pressure without end gun: 41 psi", {}),
        ("Pivot pressure: 35 psi (24.6 m)", {"pressure": 35 * PSI}),
        ("Pivot pressure: 35 psi\nInlet pressure: 28 psi", {}),
        ("Pivot pressure (psi)    45    35", {}),
        ("Existing pivot pressure: 45 psi   Proposed pivot pressure: 30 psi", {"pressure": 30 * PSI}),
        ("Dealer\nORIGINAL DESIGN (2011)\nPivot pressure: 45 psi", {}),
        ("Dealer\nDESIGN 2011\nPivot pressure: 45 psi\n\nCURRENT DESIGN\nPivot pressure: 30 psi", {}),
        ("Dealer\nOLD (2011)\nPivot pressure: 45 psi\nNEW (2024)\nPivot pressure: 30 psi", {"pressure": 30 * PSI}),
        ("Rev A: pivot pressure 41 psi, speed 280 m/h", {}),
        ("Design data: pivot pressure 41 psi, speed 280 m/h", {"pressure": 41 * PSI, "speed": 280 / 3600}),
        ("Superseded: end gun flow 90 gpm, throw 85 ft", {}),
        ("Speed at 50%: 140 m/h\nSpeed at 100%: 280 m/h", {"speed": 280 / 3600}),
        ("Speed: 140 m/h @ 50%", {}),
        ("Speed at 30 percent: 5.28 ft/min", {}),
        ("Speed of tower 1 at 100%    1.9 ft/min", {}),
        ("Speed at 50 Hz: 233 m/h", {}),
        ("Speed: 4 ft/min at 30%, 14 ft/min at 100%", {"speed": 14 * FOOT / 60}),
        ("Timer setting: 60 %\nSpeed: 168 m/h", {}),
        ("Timer (%)   Speed (m/h)\n50   140\n100   280", {"speed": 280 / 3600}),
        ("Velocidade mínima: 28 m/h; velocidade máxima: 280 m/h", {"speed": 280 / 3600}),
        ("Nozzle height: 6' 6\"\nPipe height: 12 ft 6 in", {"outlet_height": 6.5 * FOOT, "pipe_height": 12.5 * FOOT}),
        ("Nozzle height above crop: 2 ft", {}),
        ("Altura do emissor: 2,150 m", {"outlet_height": 2.15}),
        ("Mainline length: 840 m   Mainline pipe: 200 mm   Mainline C factor: 150", {}),
        ("Comprimento da adutora: 1.200 m\nComprimento total: 301 m", {"length": 301}),
        ("Adutora: comprimento 840 m, tubo 200 mm, C = 150", {}),
        (
            "Dealer\n1) MAINLINE\nLength: 840 m\nC factor: 150\n2) PIVOT\nLength: 301 m\nC factor: 135",
            {"length": 301, "c": 135},
        ),
        ("Pipe: 8 in PVC mainline", {}),
        ("System length with end gun: 330 m", {}),
        ("Comprimento com balanço de 19 m: 301 m", {"length": 301}),
        ("Comprimento total: 1.000 ft", {"length": 1000 * FOOT}),
        ("1,000 ft system length   930 ft last tower", {"length": 1000 * FOOT}),
        ("End gun: 100 gpm at 50 psi, effective radius 80 ft", {"gun_flow": 0.006309, "gun_pressure": 50 * PSI}),
        ("End gun: 100 gpm, inlet pressure 50 psi", {"gun_flow": 0.006309, "gun_pressure": 50 * PSI}),
        ("Dealer\nEND GUN\nFlow: 100 gpm\nRadius: 100 ft", {"gun_flow": 0.006309, "gun_throw": 100 * FOOT}),
        ("Vazão do canhão = 18 m³/h / Pressão na entrada do booster = 15 mca", {"gun_flow": 0.005}),
        ("End gun: 100 gpm with suction pressure at the booster 20 psi", {"gun_flow": 0.006309}),
        ("End gun: 100 gpm / Booster: 20 psi", {"gun_flow": 0.006309, "booster": 20 * PSI}),
        ("Flow without end gun: 180 gpm", {}),
    ],
)
def test_only_the_plain_fact_is_taken(titles, wanted):
    _, file = read(titles)
    texts = {name: (file.get(table, {}).get(key), dimension) for name, (table, key, dimension) in KEYS.items()}
    taken = {name: parse_quantity(text, kind) if kind else text for name, (text, kind) in texts.items() if text}
    assert taken == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize(
    "titles",
    [
        "Spans: 5 @ 56 m plus 20 m overhang",
        "Span length: 56 m\nNo. of spans: 5\nOverhang: 20 m",
        "5 vãos de 56 m e balanço de 20 m",
    ],
)
def test_spans_in_words(titles):
    result, file = read(titles)
    assert (result.summary["towers_m"], file["lateral"]["length"]) == ([56, 112, 168, 224, 280], "300 m")


@pytest.mark.parametrize(
    ("titles", "rating"),
    [
        ("Pressão mínima antes do regulador: 20 psi", None),
        ("Regulators: 15 psi (needs 20 psi)", "15 psi"),
        ("Regulators (psi)    20    6", None),
        ("Regulator psi ..... 10       GPM per acre ..... 6.1", "10 psi"),
        ("Regulador (psi): 20      Aclive máximo (%): 4", "20 psi"),
        ("Regulators: 10 psi    Spans 5 to 7: 15 psi", None),
        ("Existing regulators: 20 psi", None),
        ("Existing regulators: 20 psi\nNew regulators: 10 psi", "10 psi"),
    ],
)
def test_only_the_plain_rating_of_the_regulators_is_taken(titles, rating):
    assert read(titles)[1]["sprinklers"].get("regulator") == rating


def test_each_fact_shows_its_line_here_and_in_the_workbench():
    titles = "Pivot pressure: 35 psi\nSpeed at 50%: 140 m/h\nSystem length: 301 m\nTotal length: 330 m"
    result, _ = read(titles, units="us")
    said = [
        '[taken] Pressure at the pivot: 35 psi, from line 1 "Pivot pressure: 35 psi".',
        '[left] Speed at 100 %: something else may be meant in line 2 "Speed at 50%: 140 m/h".',
        '[left] Length: there are rival figures in line 3 "System length: 301 m"; line 4 "Total length: 330 m".',
    ]
    assert [line for line in result.lines if line.startswith(("[taken", "[left"))] == said
    assert result.summary["facts"][0]["sources"] == [{"place": "line 1", "line": "Pivot pressure: 35 psi"}]
    draft = pivot_gis.MachineDraft.at("21.1404S 44.9094W", "300 m")
    assert set(said) < set(draft.with_printout("printout.txt", pivot_gis.Wording(units="us"))[1])


TURNS = {0: "1 0 0 1 60 780", 90: "0 1 -1 0 40 40", 180: "-1 0 0 -1 500 40", 270: "0 -1 1 0 550 800"}
PAGES = [ROWS[:35], ROWS[35:70], ROWS[70:]]


def pdf_of(pages, turns=(0, 0, 0), more=("", "", "")):
    """A printout read from pages of 8-point Courier, each turned by so many degrees and with `more` drawn on it."""
    pytest.importorskip("pdfplumber")
    objects, kids = ["<</Type/Catalog/Pages 2 0 R>>", "", "<</Type/Font/Subtype/Type1/BaseFont/Courier>>"], []
    for lines, turn, drawn in zip(pages, turns, more, strict=False):
        shown = " ".join(f"({line}) Tj T*" for line in lines)
        stream = f"BT /F 8 Tf 9 TL {TURNS[turn]} Tm {shown} ET {drawn}"
        objects.append(f"<</Length {len(stream)}>>\nstream\n{stream}\nendstream")
        objects.append(
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<</Font<</F 3 0 R>>>>/Contents {len(objects)} 0 R>>"
        )
        kids.append(f"{len(objects)} 0 R")
    objects[1] = f"<</Type/Pages/Kids[{' '.join(kids)}]/Count {len(kids)}>>"
    body = "".join(f"{number} 0 obj\n{one}\nendobj\n" for number, one in enumerate(objects, 1))
    Path("chart.pdf").write_text(f"%PDF-1.4\n{body}trailer\n<</Root 1 0 R>>\n%%EOF\n")
    return pivot_gis.read_dealer_chart("chart.pdf", catalog="senninger-up3")


def is_whole(result):
    chart = result.chart
    return (chart.distance_m.tolist(), chart.nozzle.astype(int).tolist(), result.warnings) == (
        DISTANCES.tolist(),
        (4 + DISTANCES // 20).tolist(),
        [],
    )


@pytest.mark.parametrize("turns", [(0, 0, 90), (0, 270, 0), (180, 0, 0), (90, 90, 90)])
def test_a_turned_page_is_read(turns):
    assert is_whole(pdf_of(PAGES, turns))


@pytest.mark.parametrize(
    "stamp",
    [
        "BT /F 60 Tf 1 0 0 1 70 600 Tm (DRAFT) Tj ET",
        "BT /F 30 Tf 1 0 0 1 220 650 Tm (COPY 2) Tj ET",
        "BT /F 40 Tf 0.7 0.7 -0.7 0.7 70 500 Tm (QUOTE 2024) Tj ET",
        "BT 1 0 0 rg /F 8 Tf 1 0 0 1 85 691 Tm (PAID 12 03 2024) Tj ET",
        "BT /F 9 Tf 0 1 -1 0 30 500 Tm (Printed by the dealer) Tj ET",
    ],
    ids=["large", "beside", "slanted", "small and red", "in the margin"],
)
def test_a_stamp_is_no_part_of_the_table(stamp):
    assert is_whole(pdf_of(PAGES, more=[stamp] * 3))


@pytest.mark.parametrize("footer", ["{} / 3", "{} de 3", "02/17/2026      {} of 3"])
def test_a_bare_page_number_is_no_outlet(footer):
    assert is_whole(pdf_of([[*page, footer.format(number)] for number, page in enumerate(PAGES, 1)]))


def test_a_note_beside_the_table_takes_no_outlet_away():
    notes = {3: "End gun,none yet", 48: "End gun flow,58 gpm", 51: "Total flow,300 gpm"}
    rows = [f"{at},{4 + at // 20},,{notes.get(at, ',')}" for at in DISTANCES]
    Path("printout.csv").write_text("\n".join(["Distance (m),Nozzle,,Grower,Hollis", *rows, "301,26,,End gun,"]))
    assert is_whole(pivot_gis.read_dealer_chart("printout.csv", catalog="senninger-up3"))


def test_decimal_commas_between_single_spaces_are_no_delimiters():
    rows = [f"{100 + at // 3} {at + 100},50 12 224" for at in DISTANCES]
    lines = ["Ordem Distância (m) Bocal Vazão (L/h)", *rows[:9], "1ª torre - 128,00 m", *rows[9:]]
    Path("printout.txt").write_text("\n".join(lines), encoding="utf-8")
    chart = pivot_gis.read_dealer_chart("printout.txt", catalog="komet-kpt").chart
    assert chart.distance_m.tolist() == (DISTANCES + 100.5).tolist()


def test_a_page_that_is_drawn_or_missing_is_named():
    outlines = " ".join(f"{x} 500 m {x + 1} 505 {x + 2} 505 {x + 3} 500 c S" for x in range(300))
    assert "page 3 holds a picture or a drawing" in pdf_of([*PAGES[:2], []], more=["", "", outlines]).warnings[0]
    assert "has no outlet from 102 m to 210 m" in pdf_of(PAGES[::2]).warnings[0]


def test_rows_under_a_line_that_looks_like_another_tables_header_are_not_lost_unsaid():
    Path("printout.txt").write_text("\n".join([*ROWS[:81], "Check   hose   length", *ROWS[81:]]))
    (warning,) = pivot_gis.read_dealer_chart("printout.txt", catalog="senninger-up3").warnings
    assert "rows that look like outlets were not read: 20, from line 83 on" in warning
