"""Whatever the bytes, a reader gives a result or an input error."""

import contextlib
import io
import os
import re
import shutil
import zipfile

import geopandas
import openpyxl
import pytest
from hypothesis import given, settings, strategies as st

import pivot_gis
from pivot_gis import evaluate_cans, evaluate_emitter
from pivot_gis.hydraulics.design import design_machine
from pivot_gis.inputs.cans import read_cans
from pivot_gis.inputs.drip import read_drip
from pivot_gis.inputs.inventory import read_inventory
from pivot_gis.inputs.prescription import read_request
from pivot_gis.inputs.pump import read_curve, read_pump_log
from pivot_gis.inputs.readings import read_readings
from pivot_gis.inputs.specification import read_specification
from pivot_gis.storage.rasters import backend
from tests.builders import SAMPLE, SITE, hill, invernada, raster_of

MACHINE = invernada()
EXAMPLES = int(os.environ.get("PIVOT_GIS_EXAMPLES", 60))
PIECES = [
    *b'0 -1 1e999 1e-320 99999999999999999999 nan inf true , ; . " \' [ ] { } = # \\ % / m ft psi () [] {} "" \xff \x00 \xc2\xb0 PLUG 1/0 2020-01-01'.split(),
    *(b"", b" ", b"\n", b"\t", b"\r"),
]
VALUE = re.compile(rb'"[^"\n]*"|\[[^a-z\n]*\]|(?<== )\[.*\]|\{.*\}|-?\d[\d.]*')
ODD_VALUES = b'|0|-1|0.001|1e300|1e-300|999999999999|nan|-inf|true|[]|[[]]|[1, "a"]|[[1, 2], [3]]|{}|{a = 1}|""|"0 m"|"."|"\\u0000"|1979-05-27'.split(
    b"|"
)


def sample(name, lines=None):
    return b"".join((SAMPLE / name).read_bytes().splitlines(keepends=True)[lines or slice(None)])


def workbook():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in (["distance_m", "depth_mm"], [1, 2], [2, 3]):
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


def small_dem():
    values, transform = raster_of(hill, SITE.crs, 100, 12)
    writer = backend().create(12, 12, transform, SITE.crs, "elevation", "m")
    writer.write(0, values.astype("float32"))
    return writer.finish()


def simulate_on(path):
    pivot_gis.simulate(MACHINE, pivot_gis.open_terrain(path), 90)


def machine_beside(path):
    pivot_gis.simulate(
        pivot_gis.read_machine(path.with_name("invernada_pump.toml")),
        pivot_gis.open_terrain(SAMPLE / "profiles.csv"),
        90,
    )


def zipped(name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo(name), content)
    return buffer.getvalue()


KML = b"<kml><Placemark><name>a</name><Polygon><coordinates>1,2,3 2,2,3 2,3,4 1,2,3</coordinates></Polygon></Placemark></kml>"
READERS = {
    "invernada_pump.toml": (sample("invernada_pump.toml"), machine_beside),
    "chart.csv": (sample("chart.csv", slice(6)), machine_beside),
    "pump.csv": (sample("pump.csv"), read_curve),
    "design.toml": (sample("design.toml"), lambda path: design_machine(read_specification(path)[0])),
    "drip.toml": (sample("drip.toml"), read_drip),
    "profiles.csv": (sample("profiles.csv"), simulate_on),
    "survey.csv": (sample("survey.csv", slice(None, None, 7)), simulate_on),
    "gauges.csv": (sample("gauges.csv"), lambda path: read_readings(path, MACHINE.lateral)),
    "pump_log.csv": (sample("pump_log.csv"), read_pump_log),
    "cans.csv": (sample("cans.csv", slice(6)), evaluate_cans),
    "cans.xlsx": (workbook(), read_cans),
    "emitter.csv": (sample("emitter.csv"), evaluate_emitter),
    "radial.csv": (b"wind,distance_m,rate_mmh\n0,1,3\n0,2,2\n0,3,0\n", evaluate_emitter),
    "sectors.csv": (b"from_deg,to_deg,depth_mm\n0,90,5\n", lambda path: read_request(str(path))),
    "pivots.csv": (b"id,lon,lat,radius_m,towers,arc\na,-45,-21,400,7,10-200\n", read_inventory),
    "pivots.geojson": (
        geopandas.read_file(SAMPLE / "region" / "pivots.geojson")[:1].to_json().encode(),
        read_inventory,
    ),
    "pivots.kml": (KML, read_inventory),
    "pivots.kmz": (zipped("doc.kml", KML), read_inventory),
    "track.gpx": (b'<gpx><wpt lon="-44.91" lat="-21.14"><ele>860</ele></wpt></gpx>', simulate_on),
    "points.zip": (zipped("a.geojson", b'{"type": "Point", "coordinates": [-44.91, -21.14, 860]}'), simulate_on),
    "dem.tif": (small_dem(), simulate_on),
}


@st.composite
def damaged(draw, content):
    """A good file with a value or a few stretches replaced, or any bytes at all."""
    if draw(st.integers(0, 9)) == 0:
        return draw(st.binary(max_size=200))
    if draw(st.booleans()) and (values := list(VALUE.finditer(content))):
        value = draw(st.sampled_from(values))
        return content[: value.start()] + draw(st.sampled_from(ODD_VALUES)) + content[value.end() :]
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(content)))
        content = (
            content[:start]
            + draw(st.sampled_from(PIECES) | st.binary(max_size=3))
            + content[start + draw(st.integers(0, 8)) :]
        )
    return content


@pytest.mark.parametrize("name", READERS)
def test_any_bytes(tmp_path, name):
    content, reader = READERS[name]
    for file in ("invernada_pump.toml", "chart.csv", "pump.csv"):
        shutil.copy(SAMPLE / file, tmp_path)

    @settings(max_examples=EXAMPLES, derandomize=True, deadline=None, database=None)
    @given(damaged(content))
    def read(data):
        (tmp_path / name).write_bytes(data)
        with contextlib.suppress(pivot_gis.InputError):
            reader(tmp_path / name)

    read()
