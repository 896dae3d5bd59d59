import dataclasses
import itertools
import re
import zipfile
from xml.etree import ElementTree

import numpy as np
import pyproj
import pytest
from matplotlib.image import imread

from pivot_gis import crew_sheet
from pivot_gis.analysis.crew.findings import examine
from pivot_gis.model.outlets import EndGun
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Arc
from pivot_gis.outputs.crew.sheet import sheet_pages
from pivot_gis.outputs.wording import Wording
from tests.builders import LEVEL, LONLAT, SITE, Shape, altered, hill, invernada, read_rows

NAME = "São <b>João</b> & $filhos_{$"
ROUGH = Shape(lambda east, north: 800 + 2.5 * np.sin(east / 45) * np.cos(north / 38))
FIFTEEN = {"towers": tuple(np.arange(1, 16) * 28.0), "diameters": (0.1627,) * 16}
CASES = {
    "sample": (invernada(), Shape(hill)),
    "part circle": (
        invernada(site=dataclasses.replace(SITE, arc=Arc(300, 120)), end_gun=EndGun(0.004, 35, 25, 20, (Arc(0, 60),))),
        Shape(hill),
    ),
    "no deficit": (invernada(supply=InletPressure((40.0,))), Shape(hill)),
    "15 spans, many zones": (
        altered(invernada(name=NAME * 4, supply=InletPressure((25.0,))), "lateral", **FIFTEEN),
        ROUGH,
    ),
}


@pytest.mark.parametrize(("language", "units", "paper"), [("en", "us", "letter"), ("pt", "metric", "a4")])
@pytest.mark.parametrize("case", CASES)
def test_two_pages_on_which_no_text_overlaps_or_runs_off(case, language, units, paper):
    findings = examine(*CASES[case], step=3)
    figures = sheet_pages(findings, paper, Wording(language, units))
    assert len(figures) == 2
    for figure in figures:
        figure.set_dpi(300)  # hinting at screen size would widen the text beyond what the PDF has
        renderer = figure.canvas.get_renderer()
        boxes = [text.get_window_extent(renderer).padded(-2) for text in figure.texts]
        assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
        assert not any(
            a.overlaps(b) for a, b in itertools.combinations(boxes + [axes.bbox.padded(-4) for axes in figure.axes], 2)
        )
    assert 3 <= len(findings.checks) <= 6
    assert {check.azimuth for check in findings.checks} == {
        check.azimuth for check in findings.checks if check.distance == 0
    }
    worst = findings.performance.worst
    assert any(
        check.azimuth == worst.azimuth and abs(check.distance - worst.distance) <= 3 for check in findings.checks
    )


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    out = tmp_path_factory.mktemp("crew")
    crew_sheet(invernada(name=NAME), Shape(hill), out, step=2)
    return out


def read_with_gdal(path, layer):
    try:
        from osgeo import ogr
    except ImportError:
        import pyogrio

        frame = pyogrio.read_dataframe(path, layer=layer)
        return [
            (name, shape.wkt) for name, shape in zip(frame.get("name", frame.get("Name")), frame.geometry, strict=True)
        ]
    file = ogr.Open(str(path))
    return [
        (feature.GetField("name"), feature.GetGeometryRef().ExportToWkt()) for feature in file.GetLayerByName(layer)
    ]


@pytest.mark.parametrize(("file", "layer"), [("checks.gpx", "waypoints"), ("/vsizip/{}/crew.kmz/doc.kml", "Checks")])
def test_phone_files_hold_the_checks_in_their_places(written, file, layer):
    places = read_with_gdal(file.format(written) if "{" in file else written / file, layer)
    for (name, wkt), row in zip(places, read_rows(written / "checks.csv"), strict=True):
        expected = pyproj.Geod(ellps="WGS84").fwd(*LONLAT, float(row["azimuth_deg"]), float(row["distance_m"]))[:2]
        assert [float(part) for part in re.findall(r"-?[\d.]+", wkt)[:2]] == pytest.approx(expected, abs=2e-7)
        assert NAME in name


def test_the_overlay_is_coloured_at_the_worst_check_and_clear_at_the_control(written):
    archive = zipfile.ZipFile(written / "crew.kmz")
    document, image = ElementTree.fromstring(archive.read("doc.kml")), imread(archive.open("deficit.png"))
    north, south, east, west = (
        float(document.findtext(f".//{{*}}{side}")) for side in ("north", "south", "east", "west")
    )
    rows = read_rows(written / "checks.csv")
    for row, alpha in ((min(rows, key=lambda row: float(row["expected_m"])), 1), (rows[-2], 0)):
        x, y, _ = pyproj.Geod(ellps="WGS84").fwd(*LONLAT, float(row["azimuth_deg"]), float(row["distance_m"]) - 3)
        assert (
            image[int((north - y) / (north - south) * len(image)), int((x - west) / (east - west) * image.shape[1]), 3]
            == alpha
        )
    assert "POLYGON" in read_with_gdal(f"/vsizip/{written}/crew.kmz/doc.kml", "Deficit zones")[0][1]


def test_the_name_stays_text_on_the_sheet():
    title = sheet_pages(examine(invernada(name=NAME), LEVEL, 30), "a4", Wording())[0].texts[0]
    assert (title.get_text(), title.get_parse_math()) == (NAME, False)
