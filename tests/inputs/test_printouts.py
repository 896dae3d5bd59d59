"""One small machine, printed as dealers print. The layouts are invented: no maker's original was to be had."""

import itertools
import re
import sys

import numpy as np
import openpyxl
import pytest

import pivot_gis
from pivot_gis import InputError
from tests.builders import LEVEL, machine_with, read_json, read_rows, real_data, write_pdf

FOOT, GPM = 0.3048, 0.2271247
UP3 = {
    6: (0.80, "Gold"),
    9.5: (2.02, "Grey"),
    12: (3.24, "Red"),
    15: (5.08, "Dark Brown"),
    17: (6.53, "Dark Green"),
    19: (8.15, "Black"),
}
FEET = np.cumsum([12.5, *[14.3, 13.8, 14.1] * 7, 13.9]).round(1)
NOZZLES = [0, 6, 0, 6, 6, *[9.5] * 4, *[12] * 4, *[15] * 4, *[17] * 3, *[19] * 3]
TOWERS = [145.0, 280.0]
SPANS = np.searchsorted(TOWERS, FEET) + 1
TOTAL = sum(UP3[nozzle][0] for nozzle in NOZZLES if nozzle)
TITLES = [
    ["Plains Irrigation: sprinkler chart"],
    ["Sprinklers: Senninger i-Wob UP3"],
    [f"System flow: {TOTAL:.1f} gpm"],
    ["Pivot pressure: 30 psi"],
    ["Regulators: 10 psi"],
    ["System length: 325 ft"],
    ["Pipe 1: 200 ft, 6.42 in ID, C = 140"],
    ["Pipe 2: 125 ft, 3.79 in ID, C = 150"],
]
HEADER = ["Outlet No.", "Dist From Pivot (ft)", "Nozzle Size", "Color", "Req GPM", "Del GPM"]
STACKED = [["Outlet", "Dist From", "Nozzle", "", "Req", "Del"], ["No.", "Pivot (ft)", "Size", "Color", "GPM", "GPM"]]


def outlet(index, spacing=False):
    nozzle, place = NOZZLES[index], np.diff(FEET, prepend=0) if spacing else FEET
    flow, colour = UP3.get(nozzle, (0, ""))
    sizes = [f"{nozzle:g}", colour, f"{1.07 * flow:.2f}", f"{flow:.2f}"] if nozzle else ["PLUG", "", "", ""]
    return [str(index + 1), f"{place[index]:.1f}", *sizes]


def paged(header=(HEADER,), spacing=False):
    """Two pages, with rows for the towers and a timer card at the end."""
    header = [[re.sub("Dist From Pivot", "Spacing" if spacing else r"\g<0>", cell) for cell in row] for row in header]
    rows = []
    for index in range(len(FEET)):
        if SPANS[index] > SPANS[index - 1]:
            rows.append([f"--- Tower {SPANS[index - 1]} at {TOWERS[SPANS[index - 1] - 1]} ft ---"])
        rows.append(outlet(index, spacing))
    timer = [["Timer (%)", "Hours", "Depth (in)"], ["100", "5.1", "0.11"], ["50", "10.2", "0.22"]]
    return [[*TITLES, *header, *rows[:14], ["Page 1 of 2"]], [TITLES[0], *header, *rows[14:], *timer, ["Page 2 of 2"]]]


def side_by_side(spacing=False):
    header = ["No.", "Spacing (ft)" if spacing else "Distance (ft)", "Nozzle"]
    blocks = [[outlet(index, spacing)[:3] for index in np.flatnonzero(span == SPANS)] for span in (1, 2, 3)]
    rows = [[*left, *right] for left, right in itertools.zip_longest(*blocks[:2], fillvalue=[""] * 3)]
    first = [["Span 1 (145 ft)", "", "", "Span 2 (135 ft)", "", ""], header * 2, *rows]
    return [
        [*TITLES, *first, ["Overhang", *[""] * 5], [*header, "", "", ""], *([*row, "", "", ""] for row in blocks[2])]
    ]


def saved(form, pages, folder):
    path = folder / f"printout.{form}"
    if form == "pdf":
        pytest.importorskip("pdfplumber")
        return write_pdf(path, pages)
    rows = list(itertools.chain(*pages))
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None for cell in row])
        book.save(path)
        return path
    line = {
        "csv": lambda row: ",".join(f'"{cell}"' for cell in row),
        "aligned": lambda row: "".join(cell.rjust(22) for cell in row) if len(row) > 1 else row[0],
        "gapped": lambda row: "  ".join(filter(None, row)),
        "pasted": lambda row: " ".join(filter(None, row)),
    }[form]
    path.write_text("\n".join(map(line, rows)), encoding="utf-8")
    return path


LAYOUTS = {
    "paged": paged(),
    "stacked header": paged(STACKED),
    "spacings": paged(spacing=True),
    "side by side": side_by_side(),
    "spacings side by side": side_by_side(spacing=True),
}


@pytest.mark.parametrize("form", ["csv", "xlsx", "aligned", "gapped", "pasted", "pdf"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_form_gives_the_machine_that_was_printed(tmp_path, layout, form):
    path = saved(form, LAYOUTS[layout], tmp_path)
    result = pivot_gis.read_dealer_chart(path, units="us")
    assert result.chart.distance_ft.tolist() == pytest.approx(FEET)
    assert result.chart.nozzle.tolist() == [f"{nozzle:g}" if nozzle else "PLUG" for nozzle in NOZZLES]
    assert (result.summary["towers_ft"], result.summary["flow_gpm"]) == (TOWERS, pytest.approx(TOTAL, abs=0.01))
    assert ({check["holds"] for check in result.summary["checks"]}, result.warnings) == ({True}, [])
    # A machine file takes the printout as it is; with no catalogue, by the delivered flows.
    catalog = {"catalog": "senninger-up3"} if "side" in layout else {}
    sprinklers = pivot_gis.read_machine(machine_with(path, sprinklers=catalog)).sprinklers
    assert (sprinklers.distance, 3600 * sprinklers.flow.sum()) == (
        pytest.approx(FEET * FOOT),
        pytest.approx(TOTAL * GPM),
    )


def test_the_machine_file_maps_once_its_gaps_are_filled(tmp_path):
    result = pivot_gis.read_dealer_chart(saved("pasted", paged(), tmp_path), tmp_path / "out")
    assert result.summary["missing"] == [
        "[site] x, y",
        "[lateral] outlet_height",
        "[sprinklers] wetted_radius",
        "[drive] speed",
    ]
    path = tmp_path / "out" / "machine.toml"
    with pytest.raises(InputError, match=r"\[site\]: 'x' is missing"):
        pivot_gis.read_machine(path)
    path.write_text(re.sub("(?m)^# ", "", path.read_text(encoding="utf-8")), encoding="utf-8")
    turn = pivot_gis.simulate(pivot_gis.read_machine(path), LEVEL, 90)
    pipes = [
        value
        for pipe in turn.machine.lateral.pipes
        for value in (pipe.length / FOOT, pipe.diameter / 0.0254, pipe.friction.c)
    ]
    assert pipes == pytest.approx([200, 6.42, 140, 125, 3.79, 150])
    assert (3600 * turn.total_flow[0], turn.inlet_pressure[0]) == pytest.approx((TOTAL * GPM, 21.092), abs=0.001)


def test_a_brazilian_listing(tmp_path):
    text = """Cliente: =Fazenda "Três" Irmãos
Vazão do pivô: 14,0 m³/h
Pressão no centro do pivô: 2,2 kgf/cm²
Lances: 2 x 24,5 m
Balanço: 4,00 m
Tubulação: 6 5/8 pol
Canhão final: 10,0 m³/h, 35 mca, alcance 25 m
Saída;Espaç. (m);Bocal;Vazão calc. (L/h);Vazão real (L/h);Regulador (kgf/cm²);Altura (m)
1;13,0;Tampão;90;;;
2;13,0;10,5;950;1.000,0;0,70;2,5
3;13,0;14;900;1.200,0;1,05;2,5
Subtotal;;;;2.200,0;;
4;13,0;18;1.750;1.800,0;sem;3
"""
    (tmp_path / "a.csv").write_bytes(text.encode("cp1252"))
    result = pivot_gis.read_dealer_chart(tmp_path / "a.csv", tmp_path / "out", language="pt")
    assert [row["regulator_psi"][:4] for row in read_rows(tmp_path / "out/chart.csv")] == ["", "9.95", "14.9", "none"]
    assert result.chart.flow_m3h.tolist() == [0, 1, 1.2, 1.8]
    assert (result.summary["flow_m3h"], result.summary["towers_m"], result.warnings) == (14, [24.5, 49], [])
    written = (tmp_path / "out/machine.toml").read_text(encoding="utf-8")
    for line in (
        'length = "53 m"',
        'diameter = "162.7 mm"',
        'pressure = "22 m"',
        'throw = "25 m"',
        'pressure = "35 m"',
    ):
        assert f"\n{line}\n" in written


def test_a_lost_page_fails_the_checks(tmp_path):
    result = pivot_gis.read_dealer_chart(saved("aligned", paged()[:1], tmp_path))
    assert [check["check"] for check in result.summary["checks"] if check["holds"] is False] == [
        "last_distance",
        "towers",
        "flow",
    ]
    assert (len(result.warnings), result.warnings[0].endswith("these pages are missing: 2.")) == (4, True)


def test_rows_lost_from_spacings_are_doubted(tmp_path):
    first, second = paged(spacing=True)
    path = saved("csv", [first[:-3], second], tmp_path)
    assert "the numbering skips after outlet 11" in pivot_gis.read_machine(machine_with(path)).warnings[0]


def test_a_gap_may_start_at_a_towers_row(tmp_path):
    (tmp_path / "a.csv").write_text(
        "item,spacing_m,flow_m3h\n1,30,1\n2,30,1\nTower 1,10,\n3,20,1\nTower 2,5,\n4,30,1\n"
    )
    assert pivot_gis.read_dealer_chart(tmp_path / "a.csv").chart.distance_m.tolist() == [30, 60, 90, 120]


@pytest.mark.parametrize(
    ("gun", "outlets"), [({}, 3), ({"end_gun": {"flow": "9 m3/h", "pressure": "30 m", "throw": "20 m"}}, 2)]
)
def test_an_end_guns_row_is_counted_once(tmp_path, gun, outlets):
    (tmp_path / "a.csv").write_text("item,distance_m,flow_m3h\n1,50,1\n2,98,1\nEnd gun,100,9\n")
    assert len(pivot_gis.read_machine(machine_with(tmp_path / "a.csv", **gun)).sprinklers.flow) == outlets


@pytest.mark.parametrize("form", ["csv", "aligned", "pasted", "pdf"])
@pytest.mark.parametrize(("column", "cell"), [(1, "l95.0"), (2, "1S")])
def test_a_mistyped_cell_is_refused_at_its_place(tmp_path, form, column, cell):
    pages = paged()
    pages[1][3][column] = cell
    cause = "a cell is missing" if (form, column) == ("pasted", 2) else cell  # with no gaps, 1S could be a colour
    with pytest.raises(InputError, match=f"{'page 2, line 4' if form == 'pdf' else 'line 28'}.*{cause}"):
        pivot_gis.read_dealer_chart(saved(form, pages, tmp_path))


@pytest.mark.parametrize(
    ("pages", "message"), [([None], r"pdf: this is a scan"), ([paged()[0], None], "page 2: this is a scan")]
)
def test_a_scan_is_refused(tmp_path, pages, message):
    with pytest.raises(InputError, match=message):
        pivot_gis.read_dealer_chart(saved("pdf", pages, tmp_path), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_pdf_without_its_library_says_what_to_do(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pdfplumber", None)
    with pytest.raises(pivot_gis.MissingLibraryError, match=r"pivot-gis\[pdf\], or copy the PDF's text"):
        pivot_gis.read_dealer_chart(write_pdf(tmp_path / "a.pdf", [TITLES]))


@pytest.mark.parametrize(
    ("name", "stated", "counts", "flow", "towers"),
    [("valley_linear", 980.2, (264, 264), 976.3, 11), ("valley_linear_double_nozzles", 1080, (195, 200), 1147.3, 7)],
)
def test_the_real_charts(tmp_path, name, stated, counts, flow, towers):
    result = pivot_gis.read_dealer_chart(real_data(f"charts/{name}.csv"), tmp_path, flow=f"{stated / 2} m3/h")
    found = read_json(tmp_path / "chart.json")
    assert (found["outlets"], found["nozzles"], len(found["towers_m"])) == (*counts, towers)
    assert (2 * found["flow_m3h"], found["towers_m"][0]) == (
        pytest.approx(flow, abs=0.06),
        pytest.approx(48.04, abs=1.5),
    )
    linear, *others = result.warnings
    assert "a linear machine's chart" in linear
    assert ["+6.2 %" in warning for warning in others] == [True] * (stated == 1080)


def test_a_row_that_has_slipped_out_of_its_columns_is_not_passed_over(tmp_path):
    pages = paged()
    pages[1][3] = ["209.4", "Brown", "", "", "", "", "15", "5.44", "5.08"]
    with pytest.raises(InputError, match="line 28: the row's numbers do not fit the columns"):
        pivot_gis.read_dealer_chart(saved("csv", pages, tmp_path))


def titled(folder, *titles, rows="distance_ft,nozzle\n100,12\n200,15\n300,19"):
    (folder / "a.csv").write_text("\n".join([*(f'"{title}"' for title in titles), rows, ""]), encoding="utf-8")
    return folder / "a.csv"


@pytest.mark.parametrize(
    ("title", "line"),
    [
        (
            "Pipe: 100 ft of 8 in, 200 ft of 6-5/8 in",
            'pipes = [{ length = "30.48 m", diameter = "197.7 mm" }, { length = "60.96 m", ',
        ),
        ("Pipe: 8 in / 6-5/8 in", '# pipes = [{ length = "… m", diameter = "197.7 mm" }, '),
        ("Pipe: 6 5/8 in (6.5 in ID)", 'diameter = "165.1 mm"'),
    ],
)
def test_no_pipe_of_a_line_is_lost(tmp_path, title, line):
    pivot_gis.read_dealer_chart(titled(tmp_path, "System length: 300 ft", title), tmp_path / "out")
    assert f"\n{line}" in (tmp_path / "out/machine.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize("title", ["Spans 1-3 have hose drops", "Sprays on outlets 40 to 60", "On two spans, 10 psi"])
def test_a_range_or_a_quantity_is_no_count(tmp_path, title):
    result = pivot_gis.read_dealer_chart(titled(tmp_path, title, "Towers at: 150 ft; 290 ft"))
    assert (result.warnings, {check["holds"] for check in result.summary["checks"]}) == ([], {None, True})


@pytest.mark.parametrize(("title", "last"), [("Fazenda Boa Vista", 80), ("Raio da última torre: 78,5 m", 78.5)])
def test_an_overhang_beside_the_spans_is_no_span(tmp_path, title, last):
    rows = (
        "Lance 1,,Lance 2,,Balanço,\n" + ",".join(["Distância (m),Bocal"] * 3) + "\n15,8,45,12,85,19\n35,9,75,15,110,20"
    )
    assert pivot_gis.read_dealer_chart(titled(tmp_path, title, rows=rows)).summary["towers_m"] == [40, last]


@pytest.mark.parametrize(("stated", "holds"), [(290, True), (280, False)])
def test_a_towers_row_may_give_its_spans_length(tmp_path, stated, holds):
    rows = "distance_ft,nozzle\n100,12\nTower 1 Span Length (ft): 150\n200,15\nTower 2 Span Length (ft): 140\n300,19"
    found = pivot_gis.read_dealer_chart(titled(tmp_path, f"Last tower: {stated} ft", rows=rows), units="us").summary
    assert (found["towers_ft"], found["checks"][2]["holds"]) == ([150, 290], holds)


@pytest.mark.parametrize(
    "titles",
    [
        ["Regulators: 15 psi spans 1-2, 10 psi spans 3-8"],
        ["Regulators: 15 psi (outlets 1-39), 10 psi (outlets 40-138)"],
        ["Reguladores: 15 psi até 110 m", "Reguladores: 10 psi no restante"],
        ["Regulators: PSR-2, 10/15 psi"],
        ["15 psi regulators by the centre, 10 psi regulators beyond"],
    ],
)
def test_several_ratings_in_the_titles_are_not_taken_for_one(tmp_path, titles):
    path = titled(tmp_path, *titles)
    result = pivot_gis.read_dealer_chart(path, catalog="up3")
    machine = pivot_gis.read_machine(machine_with(path, sprinklers={"catalog": "up3"}))
    assert any("[sprinklers] regulator" in keys for keys in result.summary["missing"])
    for (warning,) in (result.warnings, machine.warnings):
        assert "regulators of 10 psi, 15 psi, but" in warning


@pytest.mark.parametrize(
    ("title", "warned"),
    [
        ("Senninger UP3, 10 psi regulators", False),
        ("Pivot pressure: 38 psi  Regulators: 10 psi (0.7 bar)  End gun regulator: 50 psi", False),
        ("Regulators: 20 psi", True),
    ],
)
def test_one_rating_in_the_titles_is_set_against_the_machines(tmp_path, title, warned):
    path = titled(tmp_path, title)
    assert pivot_gis.read_dealer_chart(path, catalog="up3", units="us").summary["flow_gpm"] == pytest.approx(
        (3.24 + 5.08 + 8.15) * 2 ** (warned / 2), abs=0.01
    )
    assert bool(pivot_gis.read_machine(machine_with(path, sprinklers={"catalog": "up3"})).warnings) == warned


@pytest.mark.parametrize(
    ("header", "flow", "warned"),
    [
        ("distance_ft,Qty,nozzle", 3.24 + 2 * 5.08, False),
        ("spacing_ft,Qty,nozzle", 3.24 + 5.08, True),
        ("distance_ft,Qtde,flow_gpm", 27, True),
    ],
)
def test_a_column_of_quantities_is_read_or_warned_of(tmp_path, header, flow, warned):
    path = titled(tmp_path, rows=f"{header}\n50,1,12\n100,0,PLUG\n150,2,15")
    result = pivot_gis.read_dealer_chart(path, catalog="up3", units="us")
    machine = pivot_gis.read_machine(machine_with(path, sprinklers={"catalog": "up3"}))
    assert (result.summary["flow_gpm"], 3600 * machine.sprinklers.flow.sum() / GPM) == pytest.approx((flow, flow))
    assert (len(result.warnings), len(machine.warnings)) == (warned, warned)
