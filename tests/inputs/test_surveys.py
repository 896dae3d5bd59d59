"""One plane, surveyed and saved in many ways."""

import struct
import zipfile
from types import SimpleNamespace

import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString, MultiPoint, Point, Polygon

import pivot_gis
from pivot_gis import InputError, TableOptions
from pivot_gis.analysis.from_outline import locate
from pivot_gis.inputs.inventory import read_inventory
from pivot_gis.model.machine import Site
from pivot_gis.storage.geopackage import new_geopackage
from pivot_gis.terrain.frame import WGS84, LocalFrame
from tests.builders import LONLAT, SITE, hill, invernada, tower_truth

EAST, NORTH = (grid.ravel() for grid in np.meshgrid(*[np.linspace(-450, 450, 31)] * 2))


def plane(east, north):
    return 800 + 0.02 * east - 0.01 * north


def points(crs=WGS84, lonlat=LONLAT):
    return list(
        zip(
            *(values.tolist() for values in (*LocalFrame(*lonlat).placement(crs)(EAST, NORTH), plane(EAST, NORTH))),
            strict=True,
        )
    )


def check(path, lonlat=LONLAT, **options):
    turn = pivot_gis.simulate(invernada(site=Site(*lonlat, WGS84)), pivot_gis.open_terrain(path, **options), 15)
    assert np.abs(turn.ground - tower_truth(turn, plane)).max() < 0.01
    return " ".join(turn.assumptions)


def table(folder, header, rows, name="survey.csv"):
    (folder / name).write_text("\n".join([*([header] if header else []), *rows]), encoding="utf-8")
    return folder / name


def dms(value, letters, form):
    seconds = round(abs(value) * 3600, 4)
    return form.format(
        d=int(seconds // 3600), m=int(seconds % 3600 // 60), s=f"{seconds % 60:.4f}", h=letters[value < 0]
    )


@pytest.mark.parametrize(
    ("header", "row", "crs"),
    [
        ("POINT_X,POINT_Y,POINT_Z", "{x:.3f},{y:.3f},{z:.3f}", SITE.crs),
        ("Ponto;Norte (m);Este (m);Cota", "P{n};{y:.3f};{x:.3f};{z:.3f}", SITE.crs),
        ("LAT\tLONG\tElevação (m)", "{y:.8f}\t{x:.8f}\t{z:.3f}", None),
        ("Lon,Lat,Elev (ft)", "{x:.8f},{y:.8f},{feet:.3f}", None),
        ("lon,lat,altitude", "{x:.8f},{y:.8f},{feet:.3f} ft", None),
        ("", "{n},{y:.3f},{x:.3f},{z:.3f},edge of road", SITE.crs),
        ("", "{n} {x:.3f} {y:.3f} {z:.3f} TN", SITE.crs),
        ("", "{x:.3f},{y:.3f},{z:.3f},4", SITE.crs),
    ],
)
def test_headers_and_none(tmp_path, header, row, crs):
    rows = [row.format(n=n, x=x, y=y, z=z, feet=z / 0.3048) for n, (x, y, z) in enumerate(points(crs or WGS84))]
    notes = check(table(tmp_path, header, [row.replace(".", ",") if ";" in row else row for row in rows]), crs=crs)
    assert ("no header" in notes) == (not header)
    assert ("taken as metres" in notes) == ("(m)" not in header[-4:] and "feet" not in row)


@pytest.mark.parametrize("lonlat", [LONLAT, (-51.05, -0.002)], ids=["Minas Gerais", "on the equator"])
@pytest.mark.parametrize(
    ("form", "west"),
    [("{d}º{m}’{s}” {h}", "LO"), ("{h} {d}° {m}' {s}''", "EW"), ("{d}d{m}m{s}s{h}", "EW"), ("{d} {m} {s} {h}", "EW")],
)
def test_degrees_minutes_and_seconds(tmp_path, form, west, lonlat):
    rows = [f"{dms(y, 'NS', form)};{dms(x, west, form)};{z:.2f}".replace(".", ",") for x, y, z in points(lonlat=lonlat)]
    assert "exchanged" not in check(table(tmp_path, "Latitude;Longitude;Cota (m)", rows), lonlat)


def test_swapped_latitude_and_longitude(tmp_path):
    assert "exchanged" in check(table(tmp_path, "lat,lon,z_m", [f"{x},{y},{z}" for x, y, z in points()]))
    with pytest.raises(InputError, match="does not cover the pivot"):
        check(table(tmp_path, "lon,lat,z_m", [f"{-x},{y},{z}" for x, y, z in points()]))


def test_heights_in_the_united_states_need_their_unit(tmp_path):
    nebraska = (-98.5, 41.2)
    path = table(tmp_path, "lon,lat,elevation", [f"{x},{y},{z / 0.3048}" for x, y, z in points(lonlat=nebraska)])
    with pytest.raises(InputError, match=r"mostly hold feet. Say which with open_terrain.*z_unit="):
        check(path, nebraska)
    assert "metres" not in check(path, nebraska, z_unit="ft")


def test_spikes_and_zeros_are_dropped_and_counted(tmp_path):
    faults = {100: 25, 480: -12, 700: 9}
    rows = [f"{x},{y},{0 if n % 100 == 7 else z + faults.get(n, 0)}" for n, (x, y, z) in enumerate(points())]
    notes = check(table(tmp_path, "lon,lat,z_m", [*rows, "0,0,0", ",,"]))
    assert "zero or impossible height: 10." in notes
    assert "as spikes: 3." in notes


@pytest.mark.parametrize("drift", ["none", "half the field", "every other pass"])
@pytest.mark.parametrize("swath", [6, 9])
def test_a_step_between_the_passes_of_a_yield_monitor(tmp_path, drift, swath):
    lanes = np.arange(-440, 441, swath)
    east, north = np.meshgrid(lanes, np.arange(-440, 441, 4.0), indexing="ij")
    north[1::2] *= -1
    offset = {
        "none": 0 * east,
        "half the field": 1.0 * (east > 30),
        "every other pass": 0.6 * (np.arange(len(lanes)) % 2)[:, None] + 0 * east,
    }[drift]
    height = hill(east, north) + offset + np.random.default_rng(0).normal(0, 0.04, east.shape)
    rows = np.stack([*LocalFrame(*LONLAT).placement(WGS84)(east, north), height], axis=-1).reshape(-1, 3)
    np.savetxt(tmp_path / "yield.csv", rows, "%.8f", ",", header="lon,lat,z_m", comments="")
    warnings = pivot_gis.simulate(invernada(), pivot_gis.open_terrain(tmp_path / "yield.csv"), 30).warnings
    assert any("passes of the survey differ" in warning for warning in warnings) == (drift != "none")


def test_gpx_kml_and_kmz(tmp_path):
    track = "".join(f'<trkpt lon="{x}" lat="{y}"><ele>{z}</ele></trkpt>' for x, y, z in points())
    (tmp_path / "a.gpx").write_text(
        f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>{track}</trkseg></trk></gpx>'
    )
    places = [f"{x},{y},{z}" for x, y, z in points()]
    marks = "".join(
        f"<Placemark><Point><coordinates>{place}</coordinates></Point></Placemark>" for place in places[:500]
    )
    path = f"<Placemark><LineString><coordinates>{' '.join(places[500:])}</coordinates></LineString></Placemark>"
    (tmp_path / "a.kml").write_text(f"<kml><Document><Folder>{marks}</Folder><Folder>{path}</Folder></Document></kml>")
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.write(tmp_path / "a.kml", "doc.kml")
    for name in ("a.gpx", "a.kml", "a.kmz"):
        assert "metres" not in check(tmp_path / name)


def frame(geometries=None, crs=SITE.crs):
    geometries = geometries or [Point(point) for point in points(SITE.crs)]
    return geopandas.GeoDataFrame({"n": range(len(geometries))}, geometry=geometries, crs=crs)


def test_a_zipped_shapefile_without_a_crs(tmp_path):
    frame().to_file(tmp_path / "levantamento.shp")
    with zipfile.ZipFile(tmp_path / "área 1.zip", "w") as archive:
        for ending in ("shp", "shx", "dbf"):
            archive.write(tmp_path / f"levantamento.{ending}", f"pasta/levantamento.{ending}")
    with pytest.raises(InputError, match=r"no CRS. Give the CRS, such as EPSG:32723, in open_terrain.*crs="):
        check(tmp_path / "área 1.zip")
    assert "metres" in check(tmp_path / "área 1.zip", crs=SITE.crs)


def test_several_layers_of_multipart_shapes(tmp_path):
    rows = np.reshape(points(SITE.crs), (31, 31, 3))
    frame([MultiPoint(row.tolist()) for row in rows]).to_file(tmp_path / "a.gpkg", layer="points")
    frame([LineString(row) for row in rows]).to_file(tmp_path / "a.gpkg", layer="tracks")
    with pytest.raises(InputError, match=r"several layers \(points, tracks\)\. Name one with open_terrain.*sheet="):
        check(tmp_path / "a.gpkg")
    assert check(tmp_path / "a.gpkg", options=TableOptions(sheet="points")) == check(
        tmp_path / "a.gpkg", options=TableOptions(sheet="tracks")
    )


def raw_layer(path, shapes):
    """A GeoPackage of shapes that shapely cannot make, from their WKB."""
    with new_geopackage(path, SITE.crs) as package:
        package.add_layer(
            "shapes",
            "GEOMETRY",
            {},
            [(SimpleNamespace(wkb=wkb, is_empty=False, bounds=(0, 0, 1e7, 1e7)),) for wkb in shapes],
        )
    return path


def test_points_with_z_and_m(tmp_path):
    assert "metres" in check(
        raw_layer(tmp_path / "a.gpkg", [struct.pack("<BI4d", 1, 3001, *point, 7) for point in points(SITE.crs)])
    )


def test_curved_raised_and_slightly_invalid_outlines(tmp_path):
    x, y = SITE.x, SITE.y
    curved = struct.pack("<BIIBII10d", 1, 10, 1, 1, 8, 5, x + 400, y, x, y + 400, x - 400, y, x, y - 400, x + 400, y)
    ring = list(Point(x, y).buffer(400).exterior.coords)
    raised = Polygon([(*point, 800) for point in ring])
    ring[3], ring[5] = ring[5], ring[3]
    assert not Polygon(ring).is_valid
    inventory = read_inventory(raw_layer(tmp_path / "a.gpkg", [curved, raised.wkb, Polygon(ring).wkb]))
    assert [locate(entry, inventory.crs).radius for entry in inventory.entries] == pytest.approx([400.16] * 3, abs=0.1)
