"""Inventories as agencies publish them."""

import json
import zipfile

import geopandas
import pytest
from shapely.geometry import Point, Polygon, box

from pivot_gis import TableOptions, map_region
from pivot_gis.analysis.from_outline import locate
from pivot_gis.inputs.inventory import inventory_of, one_pivot_a_row, read_inventory
from pivot_gis.jobs.batch.executors import local_executor
from pivot_gis.model.sweep import Arc
from pivot_gis.storage.vectors import Features
from tests.builders import LEVEL, SITE, read_rows, real_data

CENTRE = Point(SITE.x, SITE.y)
CIRCLE, HALF = CENTRE.buffer(400), CENTRE.buffer(400).intersection(box(SITE.x, 0, 1e6, 1e7))
RING = geopandas.GeoSeries([CIRCLE], crs=SITE.crs).to_crs(4326)[0].exterior.coords[:]


def layer(folder, shapes, options=None, **columns):
    frame = geopandas.GeoDataFrame({"n": range(len(shapes)), **columns}, geometry=shapes, crs=SITE.crs)
    frame.to_file(folder / "a.gpkg")
    return read_inventory(folder / "a.gpkg", options=options)


def located(inventory):
    return [locate(entry, inventory.crs) for entry in inventory.entries]


@pytest.mark.parametrize(
    ("column", "value", "radius", "warned"),
    [
        ("Length_m", 2513.0, 400, True),
        ("radius_m", 800.0, 400, True),
        ("length_ft", 400.0, 400, True),
        ("length_m", 375.0, 375, False),
        ("LENGTH", 2513.0, 400, False),
    ],
    ids=["the perimeter", "the diameter", "the wrong unit", "the pipe within the gun's reach", "no unit"],
)
def test_a_length_beside_an_outline(tmp_path, column, value, radius, warned):
    inventory = layer(tmp_path, [CIRCLE], **{column: [value]})
    (footprint,) = located(inventory)
    assert (footprint.radius, bool(footprint.warnings)) == (pytest.approx(radius, abs=0.3), warned)
    assert ("'LENGTH' was not used" in " ".join(inventory.assumptions)) == (column == "LENGTH")


def test_a_column_that_the_user_names_wins_aloud(tmp_path):
    (footprint,) = located(layer(tmp_path, [CIRCLE], TableOptions({"radius": "tubo:m"}), tubo=[250.0]))
    assert footprint.radius == 250
    assert footprint.warnings == (
        "The row's radius or length is 250 m and its outline's radius 400 m; 250 m was used.",
    )


@pytest.mark.parametrize("shape", [CIRCLE, CENTRE], ids=["outline", "centre"])
@pytest.mark.parametrize(("start", "end"), [(2012, 2022), ("01/03/2012", "2022-03-01")])
def test_years_are_no_arc(tmp_path, shape, start, end):
    inventory = layer(tmp_path, [shape], inicio=[start], fim=[end], raio_m=[400])
    assert located(inventory)[0].site.arc is None
    assert ["'inicio'" in inventory.assumptions[0], "'fim'" in inventory.assumptions[1]] == [True, True]


def test_an_arc_beside_an_outline(tmp_path):
    months, agreeing = located(layer(tmp_path, [CIRCLE, HALF], inicio=[3, 5], fim=[10, 175]))
    assert (months.site.arc, "0°–360° was used" in months.warnings[0]) == (None, True)
    assert (agreeing.site.arc, agreeing.warnings) == (Arc(5, 175), ())
    (drawn_whole,) = located(layer(tmp_path, [CIRCLE], arc_start=[90], arc_end=[180]))
    assert (drawn_whole.site.arc, "90°–180° was used" in drawn_whole.warnings[0]) == (Arc(90, 180), True)


def test_dissolved_pivots_become_rows_that_say_so(tmp_path):
    pair = CIRCLE.union(Point(SITE.x + 560, SITE.y).buffer(170))
    inventory = layer(tmp_path, [pair, CIRCLE], id=["a", "a_1"], flow_m3h=[300.0, 200.0], pressure_m=[33.0, 30.0])
    with local_executor(1, threads=True) as executor:
        map_region(inventory, LEVEL, tmp_path / "out", executor, step=30, table_only=True)
    rows = {row["folder"]: row for row in read_rows(tmp_path / "out" / "pivots.csv")}
    assert {name: round(float(row["radius_m"])) for name, row in rows.items()} == {"a_1": 400, "a_1_2": 400, "a_2": 170}
    assert [rows[name]["mean_inlet_pressure_m"] for name in ("a_1", "a_1_2", "a_2")] == ["30.0", "33.0", "33.0"]
    assert "The outline of a holds 2 pivots" in rows["a_2"]["warnings"]


@pytest.mark.filterwarnings("ignore:invalid value")
def test_an_outline_with_a_lost_coordinate_fails_alone(tmp_path):
    broken = Polygon([(SITE.x, SITE.y), (SITE.x + 500, SITE.y), (float("nan"),) * 2, (SITE.x, SITE.y + 500)])
    inventory = inventory_of(Features("a", SITE.crs, [broken, CIRCLE], {"id": ["bad", "good"]}), tmp_path)
    with local_executor(1, threads=True) as executor:
        map_region(inventory, LEVEL, tmp_path, executor, step=30, table_only=True)
    assert {row["id"]: row["status"] for row in read_rows(tmp_path / "pivots.csv")} == {"bad": "failed", "good": "ok"}


def test_no_real_outline_is_parted():
    inventory = read_inventory(real_data("pivots/br_ana2017_paracatu_220_72.shp"))
    assert one_pivot_a_row(inventory) is inventory


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
@pytest.mark.parametrize("ring", [RING, RING[:-1]], ids=["closed", "unclosed"])
def test_geojson_as_people_save_it(tmp_path, encoding, ring):
    feature = {
        "type": "Feature",
        "properties": {"nome": "Pivô"},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    text = json.dumps({"type": "FeatureCollection", "features": [feature]}, ensure_ascii=False)
    (tmp_path / "a.txt").write_bytes(text.encode(encoding))
    inventory = read_inventory(tmp_path / "a.txt")
    assert (inventory.entries[0].id, located(inventory)[0].radius) == ("Pivô", pytest.approx(400.16, abs=0.05))


def test_every_placemark_of_every_document_is_a_row(tmp_path):
    line = f"<LineString><coordinates>{' '.join(f'{x},{y}' for x, y in RING)}</coordinates></LineString>"
    links = "".join(f"<NetworkLink><Link><href>{to}</href></Link></NetworkLink>" for to in ("in/a%20b.kml", "far.kml"))
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", f"<kml><Document>{links}<Placemark><name>empty</name></Placemark></Document></kml>")
        archive.writestr("in/a b.kml", f"<kml><Placemark><name>São</name>{line}</Placemark></kml>".encode("cp1252"))
        archive.writestr("files/icon.png", b"\x89PNG\r\n\x1a\n\0\0")
    inventory = read_inventory(tmp_path / "a.kmz")
    assert [entry.id for entry in inventory.entries] == ["empty", "São"]
    assert [footprint.radius for footprint in located(inventory)] == [None, pytest.approx(400.16, abs=0.05)]
    assert inventory.assumptions[-1] == "a.kmz: links to other files were not followed: far.kml."


@pytest.mark.parametrize("names", [["Grande", "Média", "Pequena"], ["1", "2", "Soma"], ["Total", "Sum", "Mean"]])
def test_pivots_named_like_totals(tmp_path, names):
    rows = [
        f"{name},{-45 + n * n / 100},-21,{radius}"
        for n, (name, radius) in enumerate(zip(names, (200, 200, 400), strict=True))
    ]
    (tmp_path / "a.csv").write_text("\n".join(["nome,lon,lat,raio_m", *rows, "Total,,,800"]), encoding="utf-8")
    inventory = read_inventory(tmp_path / "a.csv")
    assert [entry.id for entry in inventory.entries] == names
    assert "passed over in lines 5." in inventory.assumptions[0]


def test_a_list_of_machine_files_alone(tmp_path):
    (tmp_path / "a.csv").write_text("machine\nnorth.toml\nsouth.toml\n")
    assert len(read_inventory(tmp_path / "a.csv").entries) == 2
