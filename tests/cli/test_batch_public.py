"""A region on public terrain."""

import pytest

import pivot_gis
from tests.builders import LONLAT, read_json, read_rows, snapshot
from tests.public import anadem, copernicus, put, rough

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture
def inventory(mirror, tmp_path):
    """Twelve pivots on four blocks, and one in the sea."""
    put(mirror, copernicus("N10E020"), (20.5, 10.5), rough, cells=256)
    rows = [f"{n},{20.5 + (n % 4 - 1.5) / 50},{10.5 + (n // 4 - 1) / 50},200,{20 * (n % 2)}" for n in range(12)]
    (tmp_path / "pivots.csv").write_text("\n".join(["id,lon,lat,radius_m,pressure_m", *rows, "sea,-30,30,200,0"]))
    return tmp_path / "pivots.csv"


def test_workers_fetch_each_block_once_and_a_rerun_needs_no_server(inventory, mirror, run, tmp_path):
    out = tmp_path / "out"
    command = ["batch", inventory, "--terrain", "public", "--out", out, "--table-only", "--step", 30]
    said = run(*command, "--workers", 2, status=3)
    assert len(mirror.blocks) == len(set(mirror.blocks)) == 4
    (source,), rows = read_json(out / "batch.json")["terrain_sources"], read_rows(out / "pivots.csv")
    assert source["credit"] in said and source["credit"] in (out / "report.html").read_text(encoding="utf-8")
    assert all(row["message"].count("off by 2.5 m") == 1 and "GLO-30" in row["assumptions"] for row in rows[:12])
    assert "it is open sea" in rows[12]["message"]
    mirror.stop()
    assert "Mapped 12 of 13 pivots (12 kept" in run(*command, "--workers", 1, status=3)


def test_a_failing_server_stops_the_region_and_fails_no_pivot(inventory, mirror, tmp_path):
    mirror.fail(503)
    with pytest.raises(pivot_gis.DownloadError, match="HTTP 503"):
        pivot_gis.map_region(inventory, "public:copernicus", tmp_path / "out", step=30)
    assert len(mirror.log) <= 16 and not (tmp_path / "out" / "pivots.csv").exists()


@pytest.mark.parametrize("workers", [1, 2])
def test_a_region_asks_a_refusing_source_once_and_says_what_each_pivot_had(mirror, tmp_path, workers):
    south = (LONLAT[0], -25.5)
    for tile, place in ((anadem("23K"), LONLAT), (anadem("23J"), south), (copernicus("S22W045"), LONLAT)):
        put(mirror, tile, place)
    rows = [f"{n},{x + n / 5000},{y},200" for n, (x, y) in enumerate([LONLAT] * 11 + [south])]
    (inventory := tmp_path / "pivots.csv").write_text("\n".join(["id,lon,lat,radius_m", *rows]))
    settings = {"out": tmp_path / "out", "step": 30, "table_only": True}
    mirror.fail(403, only="23K")
    region = pivot_gis.map_region(inventory, "public", workers=workers, **settings)
    sources = {row["id"]: row["terrain_source"] for row in read_rows(tmp_path / "out" / "pivots.csv")}
    assert sources == {**{str(n): "Copernicus GLO-30" for n in range(11)}, "11": "ANADEM"}
    assert region.warnings[0].startswith("Pivots mapped on another source because ANADEM could not be read: 11.")
    assert sum("23K" in path for path, *_ in mirror.log) <= 6 * workers  # GDAL repeats a request up to six times
    mirror.fail(None)
    region = pivot_gis.map_region(inventory, "public", **settings)
    assert (set(region.pivots["terrain_source"]), region.summary["kept"]) == ({"ANADEM"}, 1)
    pivot_gis.terrain_cache(clear=True)
    mirror.fail(403, only="23K")
    before = snapshot(tmp_path / "out")
    with pytest.raises(pivot_gis.DownloadError, match="ANADEM cannot be read now, and this pivot was mapped on it"):
        pivot_gis.map_region(inventory, "public", **settings)
    assert snapshot(tmp_path / "out") == before
