import dataclasses
import itertools
import re
import zipfile
from xml.etree import ElementTree

import geopandas
import numpy as np
import pyproj
import pytest
from matplotlib.image import imread, imsave
from shapely.geometry import LineString, Point

from pivot_gis import InputError, crew_sheet
from pivot_gis.analysis.crew.findings import examine
from pivot_gis.model.outlets import EndGun
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Arc
from pivot_gis.outputs.crew.sheet import sheet_pages
from pivot_gis.outputs.wording import Wording
from tests.builders import LEVEL, LONLAT, SAMPLE, SITE, Shape, altered, hill, invernada, raster_of, read_rows, stored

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


def test_places_go_by_tower_and_outlet_and_the_sheet_has_room_to_write():
    findings = examine(invernada(), Shape(lambda east, north: 0.01 * north), 5)
    chart = [float(row["distance_m"]) for row in read_rows(SAMPLE / "chart.csv")]
    first, second = sheet_pages(findings, "a4", Wording())
    text = " ".join(one.get_text() for one in second.texts)
    for check in (check for check in findings.checks if check.distance):
        number = int(np.abs(np.array(chart) - check.distance).argmin()) + 1
        assert f"Outlet {number} (" in text
    assert f"Outlet 189 (no. {sum(x > 411.57 for x in chart)} of the overhang), 437 m out." in text
    assert [word for word in ("Date", "Name", "Gauge height", "Flow meter") if word not in text] == []
    drawn = first.axes[2].lines[0]
    assert drawn.get_ydata() == pytest.approx(findings.turn.station_pressure[findings.performance.worst.row])


def place(azimuth, distance):
    return pyproj.Geod(ellps="WGS84").fwd(*LONLAT, azimuth, distance)[:2]


def test_landmarks_are_drawn_where_they_are(tmp_path):
    layer = geopandas.GeoDataFrame(
        {"Nome": [NAME, "Shed", "Road"]},
        geometry=[Point(place(90, 480)), Point(place(270, 2000)), LineString([place(135, 800), place(225, 800)])],
        crs=4326,
    )
    layer[:2].to_crs(3857).to_file(tmp_path / "farm.gpkg", layer="points")
    layer[2:].to_file(tmp_path / "farm.gpkg", layer="roads")
    (tmp_path / "far.csv").write_text("name,lon,lat\nWell,10,10\n")
    sheet = crew_sheet(invernada(), LEVEL, step=30, backdrop=[tmp_path / "farm.gpkg", tmp_path / "far.csv"])
    found = {one.label: one.points for one in sheet.numbers.findings.backdrop.landmarks}
    assert found[NAME] == pytest.approx(np.array([[480, 0]]), abs=0.01)
    assert found["Road"] == pytest.approx(800 * np.sqrt(0.5) * np.array([[1, -1], [-1, -1]]), abs=0.01)
    labels = {text.get_text(): text for text in sheet.plot().axes[0].texts}
    assert labels["Shed, 2000 m"].get_position()[0] < -400
    assert (labels["Road"].get_parse_math(), sheet.warnings[-1][:28]) == (False, "far.csv has nothing near thi")


@pytest.mark.parametrize(
    ("options", "colours"),
    [
        ({"bands": 3}, ([0, 0, 0], [1 / 255] * 3)),
        (
            {
                "band": '<ColorInterp>Palette</ColorInterp><ColorTable><Entry c1="0" c2="0" c3="255"/><Entry c1="255" c2="0" c3="0"/></ColorTable>'
            },
            ([0, 0, 1], [1, 0, 0]),
        ),
    ],
)
def test_an_image_lies_north_up_in_its_place(tmp_path, options, colours):
    values, transform = raster_of(lambda east, north: (east > 100) & (north > 200), "EPSG:3857", 4, 250)
    image = stored(tmp_path, values, transform, "EPSG:3857", kind="uint8", **options)
    backdrop = crew_sheet(invernada(), LEVEL, step=30, backdrop=image).numbers.findings.backdrop

    def at(east, north):
        row, column = (500 + 500 * np.array([-north, east]) / backdrop.reach).astype(int)
        return backdrop.picture[row, column]

    assert np.array([at(90, 210), at(110, 190), at(110, 210)]) == pytest.approx(np.array(colours)[[0, 0, 1]])
    assert np.isnan(at(550, 0)).all()


def test_an_image_with_no_place_is_refused(tmp_path):
    imsave(tmp_path / "photo.png", np.eye(8))
    with pytest.raises(InputError, match=r"photo\.png: the image has no place"):
        crew_sheet(invernada(), LEVEL, tmp_path / "out", step=30, backdrop=tmp_path / "photo.png")
    assert not (tmp_path / "out").exists()


def test_a_world_file_takes_the_crs_beside_it(tmp_path):
    imsave(image := tmp_path / "photo.png", np.eye(8))
    (tmp_path / "photo.pgw").write_text(f"50\n0\n0\n-50\n{SITE.x - 175}\n{SITE.y + 175}\n")
    with pytest.raises(InputError, match=r"has no CRS.*\.prj"):
        crew_sheet(invernada(), LEVEL, step=30, backdrop=image)
    (tmp_path / "photo.prj").write_text(pyproj.CRS(SITE.crs).to_wkt("WKT1_ESRI"))
    backdrop = crew_sheet(invernada(), LEVEL, step=30, backdrop=image).numbers.findings.backdrop
    assert np.isfinite(backdrop.picture).mean() == pytest.approx((200 / backdrop.reach) ** 2, rel=0.02)
