"""Which of a survey's numbers are the ground's."""

import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString, Point

import pivot_gis
from pivot_gis import InputError, TableOptions
from tests.builders import SITE, hill, invernada, survey_of, tower_truth

P = survey_of(hill)
POLES = np.where(np.arange(len(P)) % 3, 2.0, 1.8)
LOST = (abs(P.x - SITE.x - 270) < 30) & (abs(P.y - SITE.y) < 40)


def simulate(path, **options):
    return pivot_gis.simulate(invernada(), pivot_gis.open_terrain(path, **options), 10)


def check(path, within=0.05, **options):
    turn = simulate(path, **options)
    assert np.abs(turn.ground - tower_truth(turn)).max() < within
    assert not turn.warnings
    return " ".join(turn.assumptions)


def table(folder, columns, name="a.csv", rows=slice(None), position=True):
    columns = {"lon": P.lon, "lat": P.lat, **columns} if position else columns
    cells = np.column_stack([np.broadcast_to(values, len(P)).astype(str) for values in columns.values()])[rows]
    (folder / name).write_text("\n".join(map(";".join, [columns, *cells])), encoding="utf-8")
    return folder / name


def layer(folder, z, name="a.shp", **fields):
    fields = {key: np.broadcast_to(values, len(P)) for key, values in fields.items()}
    geopandas.GeoDataFrame(fields, geometry=geopandas.points_from_xy(P.x, P.y, z), crs=SITE.crs).to_file(folder / name)
    return folder / name


@pytest.mark.parametrize(
    "header",
    [
        "GPSAltitude",
        "Ellipsoidal height",
        "H_orto",
        "Altitude Ortométrica (m)",
        "Height (MSL)",
        "Elevation Existing(m)",
        "Cota (Z)",
        "Elevation (NAVD88 m)",
    ],
)
def test_headers(tmp_path, header):
    check(table(tmp_path, {"GPS Latitude": P.lat, "GPSLongitude": P.lon, header: P.z}, position=False))


def test_photo_tags_as_exiftool_lists_them(tmp_path):
    def written(angles):
        return [f"{s // 3600:.0f} deg {s % 3600 // 60:.0f}' {s % 60:.4f}\"" for s in np.abs(angles) * 3600]

    tags = {
        "GPSLatitude": written(P.lat),
        "GPSLatitudeRef": "South",
        "GPSLongitude": written(P.lon),
        "GPSLongitudeRef": "W",
    }
    check(table(tmp_path, {**tags, "GPSAltitude": [f"{z:.2f} m Above Sea Level" for z in P.z]}, position=False))


def test_a_receivers_export_with_its_local_columns_empty(tmp_path):
    columns = {"Easting": "", "Northing": "", "Elevation": "", "Ellipsoidal height": P.z, "Antenna height": 2}
    assert "since 'Elevation' is not filled in" in check(table(tmp_path, columns), crs=SITE.crs)


@pytest.mark.parametrize(
    ("field", "why"),
    [
        (0.0, "is not filled in"),
        (-9999.0, "is not filled in"),
        (np.where(P.x < SITE.x, P.z, 0), "is not filled in"),
        (800.0, "holds one height everywhere"),
        (POLES, "holds only the heights of a pole"),
    ],
)
def test_a_field_that_is_not_the_ground_beside_a_real_z(tmp_path, field, why):
    assert f"column 'Z' was read, since 'elevation' {why}" in check(layer(tmp_path, P.z, elevation=field))


def test_a_poles_height_beside_the_grounds(tmp_path):
    check(table(tmp_path, {"Altura": np.random.default_rng(0).uniform(1.5, 2.5, len(P)), "h": P.z}))
    check(table(tmp_path, {"H": P.z, "h": P.z - 6.1}))
    with pytest.raises(InputError, match="two columns could be the elevation"):
        check(table(tmp_path, {"H": P.z, "h": P.z[::-1]}))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Altura": 2.0}, "'Altura' holds one height everywhere"),
        ({"z": 0}, "'z' is not filled in"),
        ({"Height": POLES}, "only the heights of a pole"),
        ({"Altitude (AGL)": P.z - 740}, "relative|above the ground"),
        ({"GPSAltitude": P.z + 60, "RelativeAltitude": 60.2}, "about 60 m above the ground"),
        ({"altitude(m)": POLES * 30, "gimbalmode": 0}, "a drone's flight"),
        ({"z": P.z * 100}, "higher than any field.*centimetres"),
    ],
)
def test_what_is_no_ground(tmp_path, columns, message):
    with pytest.raises(InputError, match=message):
        check(table(tmp_path, columns))


def test_small_heights_are_doubted_only_under_a_poles_header(tmp_path):
    low = 2 + (P.x - SITE.x) / 1000
    assert "pole's height" in simulate(table(tmp_path, {"Altura": low})).warnings[0]
    assert not simulate(table(tmp_path, {"Cota": low})).warnings
    assert np.ptp(simulate(table(tmp_path, {"Cota": np.round(2 * low - 1)})).ground) == pytest.approx(2)


def kml(folder, modes, heights):
    marks = (
        f"<Placemark><LookAt><altitudeMode>relativeToGround</altitudeMode></LookAt><Point>"
        f"<gx:altitudeMode>{mode}</gx:altitudeMode><coordinates>{p.lon},{p.lat},{z}</coordinates></Point></Placemark>"
        for p, mode, z in zip(P, modes, heights, strict=True)
    )
    (folder / "a.kml").write_text(f"<kml><Document>{''.join(marks)}<Placemark/></Document></kml>")
    return folder / "a.kml"


def test_heights_relative_to_the_ground(tmp_path):
    with pytest.raises(InputError, match="relative to the ground, as in a flight plan"):
        check(kml(tmp_path, ["relativeToGround"] * len(P), P.z - 740))
    with pytest.raises(InputError, match="relative to the ground, as in a flight plan"):
        check(layer(tmp_path, P.z - 740, altitudeMo="relativeToGround", altitude=P.z - 740))
    check(layer(tmp_path, P.z - 740, altitudeMo="relativeToGround", elevation=P.z))
    flown = np.arange(len(P)) % 50 == 20
    notes = check(kml(tmp_path, np.where(flown, "relativeToGround", "absolute"), np.where(flown, 60, P.z)), 0.15)
    assert f"empty position or height: {flown.sum()}." in notes
    assert "features with no shape were left out: 1." in notes


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("Solution status", "FIX", "SINGLE"),
        ("Solução", "Fixo", "Flutuante"),
        ("Status", "RTK Fixed", "RTK Float"),
        ("fix", "3d", "none"),
        ("GPS quality", "4", "5"),
        ("Q", "1", "2"),
        ("ESRIGNSS_FIXTYPE", "4", "5"),
        ("Description", "TN STATUS:FIXED", "TN STATUS:FLOAT"),
        ("Fix", "1", "0"),
        ("RtkFlag", "50", "34"),
    ],
)
def test_rows_without_a_fix(tmp_path, header, good, bad):
    turn = simulate(table(tmp_path, {"z_m": P.z + 1.2 * LOST, header: np.where(LOST, bad, good)}))
    assert np.abs(turn.ground - tower_truth(turn)).max() < 0.15
    assert f"without a fix in column '{header}' were left out: {LOST.sum()}." in turn.assumptions[-1]


def test_when_none_or_few_have_a_fix(tmp_path):
    turn = simulate(table(tmp_path, {"z_m": P.z, "Status": np.where(LOST, "SINGLE", "FLOAT")}))
    assert np.abs(turn.ground - tower_truth(turn)).max() < 0.05
    assert turn.warnings == ("a.csv: no row has an RTK fix in column 'Status', so heights may be off by metres.",)
    with pytest.raises(InputError, match=f"once {(~LOST).sum()} rows without a fix are left out"):
        simulate(table(tmp_path, {"z_m": P.z, "Status": np.where(LOST, "FIX", "FLOAT")}))
    with pytest.raises(InputError, match=r"does not cover.*rows without a fix are left out"):
        simulate(table(tmp_path, {"z_m": P.z, "Status": np.where(np.arange(len(P)) == 999, "FIX", "FLOAT")}))
    assert "fix" not in check(table(tmp_path, {"z_m": P.z, "Status": np.where(LOST, "checked", "new")}))


@pytest.mark.parametrize("overlap", [0, 100, -20])
@pytest.mark.parametrize("step", [0, -0.8, 6])
def test_two_surveys(tmp_path, overlap, step):
    west = table(tmp_path, {"z_m": P.z}, "west.csv", P.x < SITE.x + 100 + overlap)
    east = table(tmp_path, {"z_m": P.z + step}, "east.csv", P.x >= SITE.x + 100)
    found = [warning for warning in simulate([west, east]).warnings if "datums" in warning]
    assert [f"a step of {abs(step):.1f} m" in warning for warning in found] == [True] * bool(step)


def test_the_layers_of_a_drawing(tmp_path):
    def line(east, above):
        north = np.arange(-450, 451, 3.0)
        return LineString(np.column_stack([north * 0 + SITE.x + east, SITE.y + north, hill(east, north) + above]))

    shapes = [
        *(Point(p.x, p.y, p.z) for p in P),
        line(200, 8),
        line(-200, -1.2),
        line(100, 0),
        line(0, -hill(0, np.arange(-450, 451, 3.0))),
    ]
    names = [*["0"] * len(P), "L7", "ADUTORA", "CERCA", "MALHA"]
    geopandas.GeoDataFrame({"Layer": names}, geometry=shapes, crs=SITE.crs).to_file(tmp_path / "a.dxf", driver="DXF")
    assert "left out: MALHA, ADUTORA, L7 (903 points)" in check(tmp_path / "a.dxf", crs=SITE.crs)


def test_a_unit_from_the_crs_is_said(tmp_path):
    path = table(tmp_path, {"x": P.x, "y": P.y, "z": P.z * 3937 / 1200}, position=False)
    assert "heights were taken in us-ft, as the CRS says" in check(path, crs="EPSG:32723+6360")


def test_a_named_column_is_the_only_one_tried(tmp_path):
    with pytest.raises(InputError, match="'cota' holds one height everywhere"):
        check(layer(tmp_path, P.z, cota=800.0), options=TableOptions({"elevation": "cota"}))


def test_a_drones_photos_are_doubted(tmp_path):
    assert "drone's photos" in simulate(table(tmp_path, {"SourceFile": "DJI_0001.JPG", "GPSAltitude": P.z})).warnings[0]


def test_two_surveys_in_one_file(tmp_path):
    warnings = simulate(table(tmp_path, {"z_m": P.z + 3 * (P.x > SITE.x + 110)})).warnings
    assert "a straight step of about 3.0 m" in warnings[0]


def test_points_with_their_description_second(tmp_path):
    (tmp_path / "a.top").write_text("\n".join(f"P{n} TN {p.y:.3f} {p.x:.3f} {p.z:.3f}" for n, p in enumerate(P)))
    assert "taken as point, description, northing" in check(tmp_path / "a.top", crs=SITE.crs)
