"""What a region claims: its ranks, its sentences, its mosaics and its page."""

import base64
import io
import json
from html.parser import HTMLParser

import numpy as np
import pandas
import pyproj
import pytest
from matplotlib.image import imread
from matplotlib.text import Text

from pivot_gis import Wording, crew_sheet, map_region
from pivot_gis.outputs.crew.sheet import sheet_pages
from tests.builders import PSI, SAMPLE, SITE, read_json, read_raster, sample_with, write_dem
from tests.regions import QUICK, UTM, inventory

SLOPES = (0.0, 0.005, 0.01, 0.04)


@pytest.fixture(scope="module")
def planes(tmp_path_factory):
    """Four strips of 1 km that rise to the north, and a pivot of 300 m on each. The cells of 10 m may be 1 m off."""
    north = 500 - 10 * (np.arange(100)[:, None] + 0.5)
    values = 800 + np.repeat(SLOPES, 100) * north
    dem = write_dem(
        tmp_path_factory.mktemp("planes") / "dem.tif", values, (498_000, 10, 0, 8_100_500, 0, -10), unit="m"
    )
    return pandas.DataFrame(
        {"id": list("abcd"), "x": 498_500 + 1000 * np.arange(4), "y": 8_100_000, "radius_m": 300}
    ), dem


def mapped(planes, out=None, columns=None, **options):
    return map_region(planes[0].assign(**columns or {}), planes[1], out, crs="EPSG:32723", step=5, **options)


@pytest.mark.parametrize(("units", "suffix", "factor"), [("metric", "m", 1), ("us", "psi", PSI)])
def test_a_plane_asks_for_the_rise_to_the_last_outlet(planes, units, suffix, factor):
    rows = mapped(planes, units=units).pivots.set_index("id").sort_index()
    assert (rows[f"extra_pressure_{suffix}"] * factor).tolist() == pytest.approx([300 * s for s in SLOPES], abs=0.06)
    assert (rows[f"pressure_error_{suffix}"] * factor).tolist() == pytest.approx([1] * 4, abs=0.001)
    assert not rows.pressure_given.any()
    assert not rows.message.str.contains("short").any()
    assert rows.message.str.contains("cannot be shown").tolist() == [True, False, False, False]


def test_ranks_overlap_where_the_margins_lie_within_their_errors(planes):
    """The margins are 0, 1.5, 3 and 12 m apart from the first."""
    columns = {"pressure_m": 45}
    rows = mapped(planes, columns=columns).pivots
    assert (rows.max_deficit_m.tolist(), rows.id.tolist()) == ([0] * 4, list("dcba"))
    assert rows[["rank_best", "rank_worst"]].values.tolist() == [[1, 1], [2, 3], [2, 4], [3, 4]]
    exact = mapped(planes, columns=columns, dem_error="0.2 m").pivots
    assert exact.rank_best.tolist() == exact.rank_worst.tolist() == exact["rank"].tolist()
    assert mapped(planes, dem_error=4.3).pivots.rank_worst[0] == 1  # 12 ± 4.3 m against 3 ± 4.3 m of extra pressure
    assert "could be the worst, given the terrain's error: 3." in mapped(planes, dem_error=10).lines[1]


def test_only_a_given_pressure_is_short_wherever_the_pivot_is_shown(planes):
    region = mapped(planes, columns={"pressure_m": [0, 0, 10, 0]})
    assert {row.id for row in region.pivots.itertuples() if "short" in row.message} == {"c"}
    steep = region.pivot("d")
    assert steep.lines[0].startswith("This ground asks for 12.0 m more pressure than level ground")
    assert "is short" in steep.what_if(inlet_pressure="15 m").lines[0]
    pages = sheet_pages(crew_sheet(steep.turn.machine, planes[1], step=5).numbers.findings, None, Wording())
    sheet = " ".join(" ".join(text.get_text().split()) for page in pages for text in page.findobj(Text))
    assert ("short" in sheet, "11.0 m to 13.0 m" in sheet) == (False, True)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)

    def pictures(self):
        sources = (attributes["src"].partition(",")[2] for tag, attributes in self.tags if tag == "img")
        return [imread(io.BytesIO(base64.b64decode(source))) for source in sources]


def test_the_page_has_twenty_pivots_and_failures_by_reason_and_keeps_text_as_text(run, tmp_path):
    hostile = '"><script>alert(1)</script>$\\frac$ &amp;'
    rows = [{"id": hostile, "pressure_m": 3}, *[{}] * 22, *[{"x": 400_000 + n} for n in range(3)]]
    path = inventory(tmp_path / "<b>$_$.csv", [*rows, {"id": hostile, "radius_m": "<i>"}, {"radius_m": "big"}])
    said = run("batch", path, *UTM, *QUICK, "--out", tmp_path / "out", "--table-only", "--lang", "pt", status=3)
    page = Page(tmp_path / "out/report.html")
    assert not {"script", "b", "i"} & {tag for tag, _ in page.tags}
    assert {hostile, "<b>$_$", "Os piores pivôs"} <= set(page.texts)
    assert [text[:3] for text in page.texts if " × " in text] == ["3 ×", "2 ×"]
    assert "e mais 2 do mesmo modo" in said
    whole, *small = page.pictures()
    assert (len(small), np.array_equal(whole, imread(tmp_path / "out/region.png"))) == (20, True)


def test_a_thumbnail_is_dark_where_the_ground_is_high(planes, tmp_path):
    mapped(planes, tmp_path, table_only=True)
    _, steep, *_, level = Page(tmp_path / "report.html").pictures()
    north, south = (steep[row, len(steep) // 2, :3].mean() for row in (20, -20))
    assert (north < 0.3, south > 0.9, level[..., :3].min() > 0.9) == (True, True, True)


@pytest.mark.parametrize(
    ("spellings", "endings"),
    [
        ([SITE.crs, pyproj.CRS(SITE.crs).to_wkt(), "+proj=utm +zone=23 +south +datum=WGS84"], [""]),
        (
            [f"+proj=tmerc +lon_0=-45 +k=0.9996 +x_0={x} +y_0=10000000 +datum=WGS84" for x in (500_010, 500_020)],
            ["_own", "_own2"],
        ),
    ],
)
def test_mosaics_hold_every_pivot_and_store_no_statistics(run, tmp_path, spellings, endings):
    for number, crs in enumerate(spellings):
        (tmp_path / str(number)).mkdir()
        sample_with(tmp_path / str(number), (f'"{SITE.crs}"', json.dumps(crs))).rename(tmp_path / f"{number}/m.toml")
    (tmp_path / "a.csv").write_text("id,machine\n" + "".join(f"{n},{n}/m.toml\n" for n in range(len(spellings))))
    run("batch", tmp_path / "a.csv", "--terrain", SAMPLE / "dem.tif", *QUICK[2:], "--out", tmp_path / "out")
    names = read_json(tmp_path / "out/batch.json")["mosaics"]["depth"]
    assert names == [f"depth{ending}.vrt" for ending in endings]
    text = "".join((tmp_path / "out" / name).read_text() for name in names)
    assert (text.count("<ComplexSource>"), "STATISTICS" in text) == (len(spellings), False)
    assert all(np.nanmean(read_raster(tmp_path / "out" / name)[0]) > 1 for name in names)
