"""Servers that are slow, dead or lying, and the cache."""

import base64
import threading
import time

import numpy as np
import pytest

import pivot_gis
from pivot_gis import CancelledError, DownloadError, OutputError, Progress, Proxy
from pivot_gis.storage.rasters import backend
from tests.builders import LONLAT, write_dem
from tests.mirror import Mirror
from tests.public import anadem, copernicus, put, quick, rough

CENTRE, FIELD, TILE = (20.5, 10.5), (20.52, 10.48), copernicus("N10E020")
DAMAGED, SLOW, NOT_IT = "cut short or damaged", "silent, or too slow", "as from a network's sign-in page"


@pytest.fixture(scope="module")
def tile(tmp_path_factory):
    server = Mirror(tmp_path_factory.mktemp("tile"))
    server.stop()
    file = put(server, TILE, CENTRE, rough, cells=256)
    return server.folders[0], quick(FIELD, file).turn.ground


@pytest.fixture
def is_right(mirror, tile):
    """Serves a tile of four blocks, of which the field is in the last; and says whether a run now gets its ground."""
    mirror.folders.append(tile[0])
    return lambda *given, **settings: np.allclose(
        quick(FIELD, *given, **settings).turn.ground, tile[1], atol=1e-6, rtol=0
    )


def cached(tmp_path):
    return sorted(path.name for path in (tmp_path / "cache").rglob("*.*"))


@pytest.mark.parametrize(
    ("fault", "in_blocks", "cause"),
    [
        (503, False, r"the server failed \(HTTP 503\)"),
        (403, False, r"refused \(HTTP 403\)"),
        ("hang_up", False, "cannot be reached"),
        ("sign_in", False, NOT_IT),
        ("no_ranges", False, NOT_IT),
        ("zeros", False, NOT_IT),
        ("silent", False, SLOW),
        ("trickle", True, SLOW),
        ("sign_in", True, f"{DAMAGED}|{NOT_IT}"),
        *((fault, True, DAMAGED) for fault in (404, 503, "cut", "wrong_bytes", "zeros", "flipped")),
    ],
)
def test_a_fault_ends_in_words_keeps_nothing_and_the_next_try_succeeds(
    fault, in_blocks, cause, is_right, mirror, tmp_path, monkeypatch
):
    mirror.fail(fault, in_blocks=in_blocks)
    with monkeypatch.context() as patch, pytest.raises(DownloadError, match=cause) as raised:
        if cause == SLOW:
            patch.setenv("GDAL_HTTP_LOW_SPEED_TIME", "1")
        is_right("public:copernicus", out=tmp_path / "out")
    assert str(raised.value).startswith(f"{mirror.url}/{TILE}: Copernicus GLO-30 could not be read")
    assert (cached(tmp_path), (tmp_path / "out").exists()) == (["header.npz"] * in_blocks, False)
    assert {path for path, *_ in mirror.log} == {TILE}  # a source that the user named is not passed over
    assert len(mirror.log) <= (2 if fault == 403 else 27)
    mirror.fail(None)
    assert is_right()


@pytest.mark.parametrize(
    ("fault", "in_blocks"), [(503, False), (429, False), (404, False), ("cut", True), ("flipped", True)]
)
def test_a_passing_fault_is_ridden_out(fault, in_blocks, is_right, mirror):
    mirror.fail(fault, times=2, in_blocks=in_blocks)
    assert (is_right(), mirror.times) == (True, 0)


def test_a_server_that_never_opens_the_file_is_given_up_however_often_gdal_would_ask(mirror, monkeypatch):
    """GDAL 3.13 asks six times. This stand-in for it never stops asking."""
    monkeypatch.setenv("GDAL_HTTP_LOW_SPEED_TIME", "1")
    monkeypatch.setattr(backend(), "fetch", lambda *_: mirror.released.wait(120))
    with pytest.raises(DownloadError, match=SLOW):
        quick(FIELD, "public:glo30")
    assert not mirror.released.is_set()


def test_a_block_that_comes_slowly_is_waited_for(is_right, monkeypatch):
    fetch = backend().fetch

    def slowly(path, window, options, opened):
        return fetch(path, window, options, lambda: (opened(), time.sleep(2.2 if window else 0)))

    monkeypatch.setenv("GDAL_HTTP_LOW_SPEED_TIME", "1")
    monkeypatch.setattr(backend(), "fetch", slowly)
    assert is_right("public:glo30")


def test_a_dead_server_says_how_to_go_round_it_and_shows_no_password(mirror, monkeypatch):
    mirror.stop()
    monkeypatch.setenv("PIVOT_GIS_DEM_MIRROR", mirror.url.replace("//", "//ana:secret@"))
    said = []
    with pytest.raises(DownloadError, match=r'ANADEM.*cannot be reached.*terrain="public:copernicus"') as raised:
        quick(LONLAT, "public:anadem", progress=Progress(status=said.append))
    assert [line.split()[0] for line in said] == ["Looking", "Trying", "Trying", "Trying"]
    assert "secret" not in str([raised.value, said, str(raised.value)])


@pytest.mark.parametrize("lie", ["another tile", "nowhere near", "a mosaic"])
def test_another_file_under_a_tiles_name_is_refused(lie, is_right, mirror, tile, tmp_path):
    file = put(mirror, TILE, (21.5, 10.5))
    if lie == "nowhere near":
        write_dem(file, np.ones((40, 40)), (0, 2, 0, 0, 0, -2), "EPSG:32723")
    if lie == "a mosaic":  # which would have GDAL read whatever it names
        source = f"<SimpleSource><SourceFilename>{tile[0] / TILE}</SourceFilename></SimpleSource>"
        file.write_text(
            f'<VRTDataset rasterXSize="9" rasterYSize="9"><VRTRasterBand>{source}</VRTRasterBand></VRTDataset>'
        )
    with pytest.raises(DownloadError, match=NOT_IT if lie == "a mosaic" else "something other than the tile"):
        is_right("public:glo30")
    assert cached(tmp_path) == []
    file.unlink()
    assert is_right()


def test_a_table_of_blocks_that_is_cut_short_is_not_taken_for_nodata(mirror, tmp_path, monkeypatch):
    """As in a full-size tile, the table runs on well past the tags that place the file."""
    small_blocks = {"TILED": "YES", "BLOCKXSIZE": "16", "BLOCKYSIZE": "16", "COMPRESS": "DEFLATE"}
    monkeypatch.setattr(backend(), "geotiff_options", lambda *_: small_blocks)
    put(mirror, TILE, CENTRE, cells=400)
    mirror.fail("cut_header")
    with pytest.raises(DownloadError, match=DAMAGED):
        quick(FIELD)
    assert cached(tmp_path) == []


def test_a_new_edition_of_a_tile_is_not_joined_to_the_cached_one(is_right, mirror):
    assert is_right()
    put(mirror, TILE, CENTRE, lambda east, north: rough(east, north) + 1, cells=256)
    assert is_right()
    across_two_blocks = (20.5, 10.48)
    fetched, from_disk = (quick(across_two_blocks, one).turn.ground for one in ("public", mirror.folders[0] / TILE))
    np.testing.assert_allclose(fetched, from_disk, atol=1e-6, rtol=0)


def test_a_download_is_reported_and_can_be_cancelled(is_right, mirror, tmp_path):
    mirror.fail("silent", in_blocks=True)
    with pytest.raises(CancelledError):
        is_right(progress=Progress(cancelled=lambda: bool(mirror.blocks)))
    assert (len(mirror.blocks), cached(tmp_path)) == (1, ["header.npz"])
    mirror.fail(None)
    mirror.released.set()
    fractions, said = [], []
    assert is_right(progress=Progress(fractions.append, status=said.append))
    assert (said, fractions) == (["Downloading Copernicus GLO-30: block 1 of 1…"], sorted(fractions))
    assert is_right(progress=Progress(status=pytest.fail))


@pytest.mark.parametrize("damage", ["cut", "zeroed", "empty"])
@pytest.mark.parametrize("name", ["header.npz", "256_256.npz"])
def test_a_damaged_cache_is_fetched_again(name, damage, is_right, mirror, tmp_path):
    assert is_right()
    (path,) = (tmp_path / "cache").rglob(name)
    content, half, asked = path.read_bytes(), path.stat().st_size // 2, len(mirror.log)
    path.write_bytes(
        {"cut": content[:half], "zeroed": content[:half] + bytes(64) + content[half + 64 :], "empty": b""}[damage]
    )
    assert is_right() and len(mirror.log) > asked


def test_a_cache_that_cannot_be_written(is_right, tmp_path):
    (tmp_path / "cache").write_text("a file")
    with pytest.raises(OutputError, match=r"cannot be written.*PIVOT_GIS_CACHE"):
        is_right()


def test_an_absent_tile_is_asked_for_again_on_another_mirror_but_needs_none(mirror, tmp_path, monkeypatch):
    put(mirror, copernicus("S22W045"), LONLAT)
    sources = [quick(LONLAT).summary["terrain_sources"][0]["name"]]
    asked, dead, other = len(mirror.log), Mirror(), Mirror(tmp_path / "other")
    dead.stop()
    put(other, anadem("23K"), LONLAT)
    for url in (mirror.url, dead.url, other.url):
        monkeypatch.setenv("PIVOT_GIS_DEM_MIRROR", url)
        sources.append(quick(LONLAT).summary["terrain_sources"][0]["name"])
    other.stop()
    assert (sources, len(mirror.log)) == (["Copernicus GLO-30"] * 3 + ["ANADEM"], asked)


def test_threads_fetch_a_block_once(is_right, mirror):
    found = []
    threads = [threading.Thread(target=lambda: found.append(is_right())) for _ in range(4)]
    [thread.start() for thread in threads], [thread.join() for thread in threads]
    assert (found, len(mirror.blocks)) == ([True] * 4, 1)


def test_a_hosts_proxy_its_login_and_its_exclusions(is_right, mirror, tmp_path):
    proxy = Mirror(*mirror.folders)
    assert is_right(pivot_gis.open_terrain("public", proxy=Proxy(proxy.url, "ana:secret")))
    assert (mirror.log, proxy.logins - {None}) == ([], {f"Basic {base64.b64encode(b'ana:secret').decode()}"})
    proxy.stop()
    pivot_gis.terrain_cache(clear=True)
    assert is_right(pivot_gis.open_terrain("public", proxy=Proxy(proxy.url, direct=("http://127.0.0.1",))))


def test_the_cache_is_shown_and_cleared_of_its_own_files_alone(is_right, run, tmp_path):
    assert is_right()
    (folder,) = (tmp_path / "cache").glob("*/*")
    mine = [folder / "notes.txt", tmp_path / "cache" / "header.npz"]
    [path.write_text("mine") for path in mine]
    assert run("cache") == f"0.1 MB of public terrain are cached in {tmp_path / 'cache'}\nCopernicus GLO-30: 0.1 MB\n"
    assert "0,1 MB de terreno público foram removidos" in run("cache", "--clear", "--lang", "pt")
    assert {path for path in (tmp_path / "cache").rglob("*") if path.is_file()} == set(mine)
