"""Tables as people save them give what a clean one gives; doubtful ones are refused with the remedy."""

import openpyxl
import pytest

import pivot_gis
from pivot_gis import InputError, TableOptions
from pivot_gis.inputs.chart import read_chart
from pivot_gis.model.catalog import load_catalog
from tests.builders import PSI, SAMPLE, invernada, sample_with

PORTUGUESE = "Saída;Dist Acum (m);Bocal\n1;6,2;PLUG\n2;108,49;#14\n3;1.210,75;14,5\n"
SAME = {
    "clean": "distance_m,nozzle\n6.2,0\n108.49,14\n1210.75,14.5\n",
    "UTF-8 with a mark": PORTUGUESE.encode("utf-8-sig"),
    "UTF-16": PORTUGUESE.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": PORTUGUESE.encode("utf-16-le"),
    "Windows-1252": "DISTÂNCIA [m];Nº Bocal\r6,2;tampão\r108,49;14\r1 210,75;14,5\r".encode("cp1252"),
    "spaces": "Dist (m) Nozzle\n6.2 plug\n108.49 14\n1210.75 14.5",
    "aligned": "Outlet no   Dist Acum (m)   Nozzle size\n1           6.2             PLUG\n2   108.49   #14\n3   1210.75   14 1/2",
    "quoted thousands": 'Distance (m),Nozzle\n"6.2",PLUG\n"108.49",14\n"1,210.75",14.5',
    "quoted decimal commas": 'Distance_M,NOZZLE\n"6,2",0\n"108,49",14\n"1210,75","14,5"',
    "feet": "DistanceFt|Nozzle\n20.341207|0\n355.938320|14\n3972.276903|14.5",
    "a row of units": "Distance;Nozzle\n(m);-\n6.2;0\n108.49;14\n1210.75;14.5",
    "units in the cells": "distance,nozzle\n6.2 m,0\n108.49 m,14\n1210.75m,14.5",
    "a printout": "sep=;\nValley, chart 7\n\nDist (m);Bocal\n6,2;0\n;\nPágina 1 de 2\nValley, chart 7\nDist (m);Bocal\n108,49;14\n1210,75;14,5\nTotal;28,5",
    "outermost first": "distance_m,nozzle\n1210.75,14.5\n108.49,14\n6.2,0",
}


def chart(folder, content, options=None):
    path = folder / "chart.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_chart(path, 1300, 10 * PSI, load_catalog("senninger"), options=options)


@pytest.mark.parametrize("form", SAME)
def test_the_same_chart(tmp_path, form):
    found = chart(tmp_path, SAME[form])
    assert found.distance == pytest.approx([6.2, 108.49, 1210.75])
    assert found.nozzles.tolist() == [0, 14, 14.5]
    guess = {"Windows-1252": "Windows-1252", "a printout": "passed over in lines 7, 12"}.get(form)
    assert [guess in note for note in found.assumptions] == ([True] if guess else [])


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover page"])
    for name in ("Novo", "Antigo"):
        sheet = book.create_sheet(name)
        for row in (
            ["Mapa de bocais"],
            [],
            [None, "Distância (m)", "Bocal"],
            [None, 6.2, "PLUG"],
            [None, "108,49", 14 + (name == "Antigo")],
        ):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    content = (tmp_path / "book.xlsx").read_bytes()
    with pytest.raises(
        InputError, match=r"2 sheets hold such a table \('Novo', 'Antigo'\)\. Name one with options=.*sheet="
    ):
        chart(tmp_path, content)
    found = chart(tmp_path, content, TableOptions(sheet="novo"))
    assert (found.distance.tolist(), found.nozzles.tolist()) == ([6.2, 108.49], [0, 14])


@pytest.mark.parametrize(
    ("content", "message", "options", "distance"),
    [
        (
            "distance_m;nozzle\n1.200;14",
            "could separate decimals or thousands.*decimal=",
            TableOptions(decimal=","),
            1200,
        ),
        ('distance_m,nozzle\n"1,200",14', "could separate decimals or thousands", TableOptions(decimal=","), 1.2),
        ("dist,nozzle\n100,14", "the header gives no unit", TableOptions({"distance": "dist:ft"}), 30.48),
        ("Dist (yd),nozzle\n100,14", "'yd' is not a unit of length", TableOptions({"distance": "A:m"}), 100),
        (
            "Onde (m),nozzle\n100,14",
            "no header has the columns.*found: Onde",
            TableOptions({"distance": "onde (m)"}),
            100,
        ),
        (
            "Dist (m),Dist (m),nozzle\n2.3,100,14",
            "two columns could be the distance",
            TableOptions({"distance": "B"}),
            100,
        ),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(tmp_path, content, message, options, distance):
    with pytest.raises(InputError, match=message):
        chart(tmp_path, content)
    assert chart(tmp_path, content, options).distance == pytest.approx([distance])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("distance_m,nozzle\n6,2,14\n", "line 2: the row has 3 cells and the header has 2"),
        ("distance_m nozzle flow_gpm\n6 14 4\n8 5", "line 3: a cell is missing, and nothing shows from which column"),
        ('distance_m,nozzle,note\n6.2,14,"a\n8.4,14,b\n9.9,14,c', "line 2: .*never closed"),
        ("distance_m,nozzle\n" + "2.3,14\n" * 5, "line 3.*already an outlet.*spacing_m"),
        ("distance_m,nozzle\n6.2,\n", "line 2, column 'nozzle': the cell is empty"),
        ("distance_m,nozzle\nnan,14\n", "'nan' is not a number"),
        ("distance_m,flow_gpm\n6.2,-1\n", "-1 is negative"),
        ("distance_m,nozzle\n" + "".join(f"{n / 5},14\n" for n in range(5001)), "5001 outlets"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "Save it as .xlsx"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_faulty_table_is_refused_at_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        chart(tmp_path, content)


def test_the_better_of_two_headers_is_used_and_recorded(tmp_path):
    found = chart(tmp_path, "Dist (m);Dist Acum (m);Bocal\n2,3;100,5;14")
    assert (found.distance[0], found.assumptions) == (
        100.5,
        ["chart.csv: column 'Dist Acum (m)' was read, not 'Dist (m)'."],
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_a_machine_file_as_typed_on_windows(tmp_path, encoding):
    gun = '[end_gun]\nflow = "240 m³/h"\npressure = “3,5 kgf/cm²”\nthrow = "30m"\n[drive]'
    typed = [
        ('"54.19 m"', '"54,19 m"'),
        ('"10 psi"', '"10PSI"'),
        ("509402.45", "509402,45"),
        ('"Invernada"', '"Pivô 1"'),
        ("[drive]", gun),
    ]
    path = sample_with(tmp_path, *typed, ('"chart.csv"', r'"dados do pivô\tabela.csv"'), ('"senninger"', '"Senninger"'))
    (tmp_path / "dados do pivô").mkdir()
    (tmp_path / "chart.csv").rename(tmp_path / "dados do pivô" / "tabela.csv")
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    machine, clean = pivot_gis.read_machine(path), invernada()
    assert (machine.name, machine.site, machine.lateral) == ("Pivô 1", clean.site, clean.lateral)
    assert machine.sprinklers.flow == pytest.approx(clean.sprinklers.flow)
    assert (machine.end_gun.flow * 3600, machine.end_gun.rated_head) == pytest.approx((240, 35))


def test_what_was_guessed_is_printed_and_recorded(run, tmp_path):
    path = sample_with(tmp_path)
    (tmp_path / "chart.csv").write_bytes((SAMPLE / "chart.csv").read_text().replace("span", "vão").encode("cp1252"))
    output = run("map", path, "--terrain", SAMPLE / "dem.tif", "--out", tmp_path / "out", "--cell", 20, "--step", 30)
    note = "chart.csv: the text is not UTF-8 and was read as Windows-1252."
    assert f"Assumed: {note}" in output
    assert note in (tmp_path / "out" / "summary.json").read_text(encoding="utf-8")
