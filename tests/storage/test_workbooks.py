"""Workbooks as people lay them out, and as scripts write them."""

import importlib.util
import re
import sys
import zipfile

import openpyxl
import pytest

from pivot_gis import InputError
from pivot_gis.inputs.columns import DISTANCE, ELEVATION, FLOW, LATITUDE, LONGITUDE
from pivot_gis.storage.tables.columns import Column
from pivot_gis.storage.tables.reader import read_table

EFFICIENCY = Column("efficiency", "rendimento", "share", "%")
COLUMNS = (DISTANCE, FLOW, EFFICIENCY, LONGITUDE, LATITUDE, ELEVATION)


@pytest.fixture(autouse=True, params=["openpyxl", "gdal"] if importlib.util.find_spec("osgeo") else ["openpyxl"])
def library(request, monkeypatch):
    """Where GDAL's bindings are, as in QGIS, each workbook is also read with openpyxl hidden from the reader."""
    if request.param == "gdal":
        plain = read_table

        def without_openpyxl(*arguments):
            with monkeypatch.context() as patch:
                patch.setitem(sys.modules, "openpyxl", None)
                return plain(*arguments)

        monkeypatch.setitem(globals(), "read_table", without_openpyxl)


def workbook(folder, rows, merged=(), formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def read(path, *names):
    table = read_table(path, COLUMNS, [names])
    return [(table.quantity if table.columns[name].dimension else table.numbers)(name).tolist() for name in names]


@pytest.mark.parametrize(
    ("header", "merged"),
    [
        ([["Coordenadas", None, "Cota (m)", "Obs"], ["Latitude", "Longitude"]], ["A1:B1", "C1:C2", "D1:D2"]),
        ([["Levantamento"], ["Latitude", "Longitude", "Cota (m)", "Obs"]], ["A1:D1"]),
        ([["Latitude", "Longitude", "Altura (m)"], [None, None, "Ortométrica", "Antena"]], ["A1:A2", "B1:B2", "C1:D1"]),
        ([["Posição", None, "Cota", "Obs"], ["Lat", "Lon"], [None, None, "m"]], ["A1:B1", "C1:C2"]),
    ],
)
def test_merged_headers(tmp_path, header, merged):
    path = workbook(tmp_path, [*header, [-21.1, -44.9, 800.5, 2]], merged)
    assert read(path, "latitude", "longitude", "elevation") == [[-21.1], [-44.9], [800.5]]


def test_a_heading_gives_its_unit_to_its_subheadings(tmp_path):
    rows = [["Distância (ft)", None, "Vazão"], ["Parcial", "Acumulada", "(L/s)"], [10, 100, 2]]
    assert read(workbook(tmp_path, rows, ["A1:B1"]), "distance", "flow") == [[30.48], [0.002]]


@pytest.mark.parametrize(
    ("value", "number_format"), [(0.755, "0.0%"), (75.5, '0.0"%"'), (75.5, r"0.0\%"), (75.5, "0.0_%")]
)
def test_percent_formats(tmp_path, value, number_format):
    path = workbook(tmp_path, [["flow_ls", "Rendimento (%)"], [1, value]], formats={"B2": number_format})
    assert read(path, "flow", "efficiency")[1] == pytest.approx([0.755])


def with_stored(path, cell):
    """The workbook with cell A3 as another program would have stored it."""
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_name("b.xlsx"), "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb'<c r="A3".*?</c>', cell, old.read(name)))
    return path.with_name("b.xlsx")


def test_formulas(tmp_path):
    path = workbook(tmp_path, [["distance_m", "flow_ls", "note"], [2, 1, "=B2*2"], ["=A2+2.5", 1]])
    assert read(with_stored(path, b'<c r="A3"><f>A2+2.5</f><v>4.5</v></c>'), "distance") == [[2, 4.5]]
    for unworked in (path, with_stored(path, b'<c r="A3"><f>A2+2.5</f><v>0</v></c>')):
        with pytest.raises(InputError, match=r"row 3, column 'distance_m': the formula =A2\+2.5 has no stored value"):
            read(unworked, "distance")


@pytest.mark.parametrize(
    ("labels", "last", "rows"),
    [
        ("1 2", "Total,25,7", 2),
        ("a b", "Total,25,3", 2),
        ("a b", "Média,15,1.5", 2),
        ("Curta Longa", "Média,12,1.8", 3),
        ("a b", "Total,,9", 2),
    ],
)
def test_a_total_is_known_by_its_numbers(tmp_path, labels, last, rows):
    one, two = labels.split()
    (tmp_path / "a.csv").write_text(f"n,distance_m,flow_ls\n{one},10,1\n{two},20,2\n{last}", encoding="utf-8")
    assert len(read(tmp_path / "a.csv", "distance", "flow")[0]) == rows


def test_standard_deviations_are_no_heights(tmp_path):
    header = [["Desvio padrão (m)", None, "Coordenadas"], ["E", "Z", "Latitude", "Longitude", "Z"]]
    table = read_table(workbook(tmp_path, [*header, [0.01, 0.02, -21, -45, 800]]), COLUMNS, [("elevation",)])
    assert table.numbers("elevation").tolist() == [800]


def test_numbers_stay_numbers_among_text_and_rows_keep_their_numbers(tmp_path):
    rows = [[], [], [None, "Vazão (L/s)", "Distância (m)"], [None, "1,5", 1.234], [], [None, 2.125, "2,5"]]
    assert read(workbook(tmp_path, rows), "distance", "flow") == [[1.234, 2.5], [0.0015, 0.002125]]
    with pytest.raises(InputError, match=r"row 7, column 'Vazão \(L/s\)': 'x < y'"):
        read(workbook(tmp_path, [*rows, [None, "x < y", 3], [None, 1, 4]]), "distance", "flow")


def test_a_damaged_sheet_is_refused(tmp_path):
    path = workbook(tmp_path, [["distance_m", "flow_ls"], [2, 1], [3, 1], [4, 1]])
    with pytest.raises(InputError, match=r"not a readable \.xlsx"):
        read(with_stored(path, b'<c r="A3"><v>3</c>'), "distance", "flow")


def test_a_date_is_no_number(tmp_path):
    path = workbook(tmp_path, [["distance_m", "flow_ls"], [2, 1], [3, 45720], [4, 1]], formats={"B3": "d/m"})
    with pytest.raises(InputError, match="'2025-03-04 00:00:00' is not a number"):
        read(path, "distance", "flow")
