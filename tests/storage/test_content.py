"""What a file is comes from its content: one hill, packed and misnamed in many ways."""

import gzip
import io
import struct
import tarfile
import zipfile

import geopandas
import numpy as np
import pytest
from pivot_gis.formats.vectors import is_table, is_vector
from scipy.io import netcdf_file

import pivot_gis
from pivot_gis import InputError, TableOptions
from tests.builders import LONLAT, SITE, hill, invernada, raster_of, survey_of, to_local, tower_truth, write_dem

VALUES, TRANSFORM = raster_of(hill, SITE.crs, 10, 110)
GRID_HEADER = f"NCOLS 110\nNROWS 110\nXLLCORNER {TRANSFORM[0]}\nYLLCORNER {TRANSFORM[3] - 1100}\nCELLSIZE 10"
POINTS = survey_of(hill)
CSV = "\n".join(["lon,lat,z_m", *(f"{p.lon},{p.lat},{p.z}" for p in POINTS)]).encode()


def check(path, within=0.05, **options):
    turn = pivot_gis.simulate(invernada(), pivot_gis.open_terrain(path, **options), 10)
    assert np.abs(turn.ground - tower_truth(turn)).max() < within
    assert turn.terrain == (str(path),)
    return turn


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        for name, content in files.items():
            item = tarfile.TarInfo(name)
            item.size = len(content)
            archive.addfile(item, io.BytesIO(content))
    return buffer.getvalue()


@pytest.fixture
def save(tmp_path):
    def write(name, content):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return write


@pytest.fixture
def tiff(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tiff")
    return lambda values=VALUES, transform=TRANSFORM: write_dem(
        folder / "a.tif", values, transform, name=""
    ).read_bytes()


PACKINGS = {
    "misnamed.csv": lambda name, content: content,
    "download.zip": lambda name, content: zipped(
        {f"área/{name}": content, "readme.txt": "1 m, 2020", "a.pdf": "%PDF-"}
    ),
    "no extension": lambda name, content: zipped({name: content, f"__MACOSX/._{name}": "x"}),
    "a.gz": lambda name, content: gzip.compress(content),
    "a.tar.gz": lambda name, content: tarred({f"./{name}": content}),
    "twice.zip": lambda name, content: zipped({"inner.zip": zipped({name: content})}),
}


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("name", ["dem.tif", "points.csv", "points.gpkg", "points.geojson", "track.gpx"])
def test_any_kind_in_any_packing(save, tiff, tmp_path, tmp_path_factory, packing, name):
    if name.endswith(("gpkg", "json")):
        loose, (lon, lat, z) = tmp_path_factory.mktemp("loose") / name, (POINTS.lon, POINTS.lat, POINTS.z)
        geopandas.GeoDataFrame({"z_m": z}, geometry=geopandas.points_from_xy(lon, lat), crs=4326).to_file(loose)
        content = loose.read_bytes()
    else:
        track = "".join(f'<wpt lon="{p.lon}" lat="{p.lat}"><ele>{p.z}</ele></wpt>' for p in POINTS)
        content = {"dem.tif": tiff(), "points.csv": CSV, "track.gpx": f"<gpx>{track}</gpx>".encode()}[name]
    path = save(packing, PACKINGS[packing](name, content))
    assert not check(path).warnings
    assert list(tmp_path.iterdir()) == [path]
    assert (is_table(path), is_vector(path)) == (name == "points.csv", name not in ("points.csv", "dem.tif"))


def test_a_replaced_archive_is_read_anew(save, tiff):
    for name, pack in (("a.gz", gzip.compress), ("a.zip", lambda content: zipped({"a.tif": content}))):
        check(save(name, pack(tiff(2 * VALUES - 800))), within=15)
        check(save(name, pack(tiff(VALUES))))


@pytest.mark.parametrize("packing", ["zip", "gz"])
def test_a_packed_srtm_tile(save, packing):
    longitude, latitude = np.meshgrid(np.linspace(-45, -44, 1201), np.linspace(-21, -22, 1201))
    near, heights = np.hypot(longitude - LONLAT[0], latitude - LONLAT[1]) < 0.02, np.full((1201, 1201), -32768, ">i2")
    heights[near] = hill(*to_local(longitude[near], latitude[near], "EPSG:4326")).round()
    files = {"S22W045.hgt": heights.tobytes(), "S22W045.num": bytes(1201**2)}
    content = zipped(files) if packing == "zip" else gzip.compress(heights.tobytes())
    check(save("S22W045.SRTMGL3.hgt.zip" if packing == "zip" else "S22W045.hgt.gz", content), 1.2)


def test_a_download_of_tiles_with_other_rasters_beside_them(save, tiff):
    east = (TRANSFORM[0] + 550, *TRANSFORM[1:])
    files = {
        "a_slope.tif": tiff(VALUES * 0 + 3),
        "a_dsm.tif": tiff(VALUES + 2),
        "west_dtm.tif": tiff(VALUES[:, :55]),
        "east_dtm.tif": tiff(VALUES[:, 55:], east),
        "footprint.kml": "<kml/>",
    }
    note = "a.zip: west_dtm.tif, east_dtm.tif was read, not a_slope.tif, a_dsm.tif, footprint.kml."
    assert note in check(save("a.zip", zipped(files))).assumptions


@pytest.mark.parametrize("kind", ["tif", "csv"])
def test_two_that_could_be_meant(save, tiff, kind):
    right, wrong = (tiff(), tiff(VALUES + 5)) if kind == "tif" else (CSV, CSV[:500])
    path = save("a.zip", zipped({f"2019.{kind}": wrong, f"2024.{kind}": right}))
    with pytest.raises(
        InputError, match=rf"several .*\(2019.{kind}, 2024.{kind}\)\. Name one with open_terrain.*sheet="
    ):
        check(path)
    check(path, options=TableOptions(sheet="2024"))


def test_an_esri_grid_named_txt_and_points_named_like_a_grid(tmp_path):
    np.savetxt(tmp_path / "dem.txt", VALUES, "%.3f", header=GRID_HEADER, comments="")
    check(tmp_path / "dem.txt", crs=SITE.crs)
    for name in ("a.asc", "a.dem", "a.tab", "a.001"):
        np.savetxt(tmp_path / name, np.column_stack([POINTS.x, POINTS.y, POINTS.z]), "%.3f")
        assert "no header" in " ".join(check(tmp_path / name, crs=SITE.crs).assumptions)


def netcdf(path, *variables):
    values, (left, cell, _, top, _, _) = raster_of(hill, "EPSG:4326", 1e-4, 110)
    with netcdf_file(path, "w") as file:
        for name, unit, first, sign in (("lat", "degrees_north", top, -1), ("lon", "degrees_east", left, 1)):
            file.createDimension(name, 110)
            axis = file.createVariable(name, "d", (name,))
            axis[:], axis.units = first + sign * cell * (np.arange(110) + 0.5), unit
        for number, name in enumerate(variables):
            variable = file.createVariable(name, "f", ("lat", "lon"))
            variable[:], variable.units = (values / 0.3048 if number == len(variables) - 1 else 1), "feet"
    return path


@pytest.mark.parametrize("variables", [["h"], ["count", "elevation_error", "elevation"]])
def test_netcdf_with_one_height_variable(tmp_path, variables):
    notes = " ".join(check(netcdf(tmp_path / "a.dat", *variables)).assumptions)
    assert ("on WGS 84" in notes, "taken in ft, as the band says" in notes) == (True, True)


def test_netcdf_with_two(tmp_path):
    with pytest.raises(
        InputError, match=r"several rasters \(before, after\)\. Name the heights with open_terrain.*sheet="
    ):
        check(netcdf(tmp_path / "a.nc", "before", "after"))
    check(tmp_path / "a.nc", options=TableOptions(sheet="after"))


def sexagesimal(angle):
    seconds = abs(angle) * 3600
    return f"-{seconds // 3600:.0f} {seconds % 3600 // 60:02.0f} {seconds % 60:08.5f}"


@pytest.mark.parametrize("form", ["date", "week", "dms", "commas", "no header"])
def test_rtklib_solutions(save, form):
    unit, angle = ("d'\"", sexagesimal) if form == "dms" else ("deg", "{:.9f}".format)
    lines = ["% program   : RTKPOST ver.2.4.3", *["% inp file  : a.obs"] * 70]
    lines.append(f"%  GPST                  latitude({unit}) longitude({unit})  height(m)   Q  ns   sdn(m)")
    lines *= form != "no header"
    time = "2367 149380.000" if form == "week" else "2024/03/01 12:00:00.000"
    for p in POINTS:
        lost = abs(p.x - SITE.x - 270) < 20
        row = [time, angle(p.lat), angle(p.lon), f"{p.z + 1.2 * lost:.4f}", "2" if lost else "1", "12", "0.0040"]
        lines.append((",  " if form == "commas" else "  ").join(row))
    turn = check(save("rover.pos", "\r\n".join(lines).encode()), 0.15)
    assert (
        f"without a fix in column 'Q' were left out: {(abs(POINTS.x - SITE.x - 270) < 20).sum()}."
        in turn.assumptions[-1]
    )


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tif", b"LASF" + bytes(400), "LAS or LAZ point cloud.*Export to raster"),
        ("a.zip", zipped({"a.laz": b"LASF" + bytes(400), "notes.txt": "Flown in May"}), "a.laz: this is a LAS"),
        ("a.dwg", b"AC1032" + bytes(400), "DWG.*Save it as DXF"),
        ("a.zip", b"Rar!\x1a\x07\0", "RAR.*Unpack it"),
        ("a.tif", b"<!DOCTYPE html><html>Sign in", "a web page"),
        ("a.xml", b'<?xml version="1.0"?>\n<LandXML>', "LandXML"),
        ("a.txt", b"0001\t0.000\t0.000\t100.000\tMB\tN40:10:00.000 / W093:00:00.000\t0.000\n", "leveller.*Export"),
        ("a.gps", struct.pack("<100d", *range(100)), "land leveller's own file.*as CSV"),
        ("a.vri", b"<Prescription><Zone/></Prescription>", "panel's.*as CSV"),
        ("a.xyz", struct.pack("<100d", *range(100)), "format that is not read.*as CSV"),
        ("a.log", b"$GNGGA,120000,2108.4,S,04454.5,W,4,12,0.6,800.1,M,,M,,*00\n", "NMEA.*GPX"),
        ("a.pos", b"%  GPST      x-ecef(m)      y-ecef(m)      z-ecef(m)   Q\n1 2 3 4 5 1", "ECEF.*Lat/Lon/Height"),
        ("a.dbf", b"\3\x7c\1\1" + bytes(60), "accompanies a shapefile"),
        ("a.zip", zipped({"a.csv": CSV})[:-90], "cannot be unpacked"),
        ("a.csv.gz", gzip.compress(CSV)[:-900], "cannot be unpacked"),
        ("a.zip", zipped({}), "the archive is empty"),
        ("a.kml", b"<kml><NetworkLink><Link><href>b.kml</href></Link></NetworkLink></kml>", r"only links.*\(b.kml\)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_read_is_named(save, name, content, message):
    with pytest.raises(InputError, match=message):
        check(save(name, content))
