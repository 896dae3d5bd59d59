"""Which public source and tiles a field gets, and that they are joined right."""

import shutil

import numpy as np
import pytest

import pivot_gis
from pivot_gis import InputError
from pivot_gis.inputs.terrain.public_sources import ANADEM, GLO_30, GLO_90, USGS
from pivot_gis.terrain.frame import LocalFrame
from tests.builders import LONLAT, SAMPLE, read_raster, real_data, to_local, write_dem
from tests.public import ARC_SECOND, anadem, copernicus, plane, put, quick, rough, source_of, usgs

GEORGIA, SPAIN, SAO_TOME = (-84.557, 31.467), (-2.1, 39.2), (6.66, 0.375)


@pytest.mark.parametrize(
    ("lonlat", "place"),
    [
        ((6.6, 0.25), "N00_00_E006"),
        ((-84.557, 31.467), "N31_00_W085"),
        ((-0.5, 51.5), "N51_00_W001"),
        ((-112.5, 49.8), "N49_00_W113"),
        ((-118, 34), "N33_00_W118"),
        ((-54.005, -31.354), "S32_00_W055"),
        ((30.9, -17.8), "S18_00_E030"),
        ((146, -34.5), "S35_00_E146"),
        ((-78.5, -0.2), "S01_00_W079"),
        ((-47.5, -16), "S17_00_W048"),
    ],
)
def test_copernicus_names(lonlat, place, monkeypatch):
    monkeypatch.delenv("PIVOT_GIS_DEM_MIRROR")  # only the names are made
    for source, cell in ((GLO_30, 30), (GLO_90, 90)):
        name = f"Copernicus_DSM_COG_{cell // 3}_{place}_00_DEM"
        assert (
            source.url(*source.corner(*lonlat)) == f"https://copernicus-dem-{cell}m.s3.amazonaws.com/{name}/{name}.tif"
        )


def test_usgs_and_anadem_names(monkeypatch):
    monkeypatch.delenv("PIVOT_GIS_DEM_MIRROR")
    for lonlat, place in ((GEORGIA, "n32w085"), ((-101.5, 38.0001), "n39w102"), ((-105.5, 40.5), "n41w106")):
        folder = "https://prd-tnm.s3.amazonaws.com/StagedProducts/Elevation/13/TIFF/current"
        assert USGS.url(*USGS.corner(*lonlat)) == f"{folder}/{place}/USGS_13_{place}.tif"
    for lonlat, place in (((-48.46, -23.60), "22K"), ((-54.005, -31.354), "21J"), ((-60.7, 2.8), "20N")):
        folder = "https://metadados.snirh.gov.br/files/anadem_v1_tiles"
        assert ANADEM.url(*ANADEM.corner(*lonlat)) == f"{folder}/anadem_v1_{place}.tif"


def higher(east, north):
    return plane(east, north) + 30


def test_each_place_gets_its_best_source_and_asks_no_other(mirror):
    put(mirror, usgs("n32w085"), GEORGIA, cell=(ARC_SECOND / 3,) * 2, cells=90, crs="EPSG:4269")
    put(mirror, anadem("23K"), LONLAT, cell=(0.000269495,) * 2)
    for place, lonlat in (("N31W085", GEORGIA), ("S22W045", LONLAT), ("N39W003", SPAIN)):
        put(mirror, copernicus(place), lonlat, higher)
    assert (source_of(quick(LONLAT)), source_of(quick(SPAIN), higher)) == ("ANADEM", "Copernicus GLO-30")
    result = quick(GEORGIA)  # NAD83 is a metre or two from WGS 84, where PROJ has the grids to know it
    assert result.summary["terrain_sources"][0]["name"] == "USGS 3DEP"
    assert result.turn.ground[0, 0] == pytest.approx(700, abs=0.06)
    assert {path for path, *_ in mirror.log} == {usgs("n32w085"), anadem("23K"), copernicus("N39W003")}
    assert source_of(quick(GEORGIA, "public:copernicus"), higher) == "Copernicus GLO-30"


def test_usgs_tiles_overlap_and_have_cell_edges_on_whole_degrees(mirror):
    cell, lonlat = ARC_SECOND / 3, (-105.9995, 40.9995)
    for place, (row, column) in {
        "n41w106": (-6, -6),
        "n41w107": (-6, -94),
        "n42w106": (-94, -6),
        "n42w107": (-94, -94),
    }.items():
        left, top, centres = -106 + column * cell, 41 - row * cell, (np.arange(100) + 0.5) * cell
        if place == "n41w106":
            assert (left, top) == pytest.approx((-106.0005556, 41.0005556), abs=1e-7)
        (file := mirror.folders[0] / usgs(place)).parent.mkdir(parents=True)
        heights = plane(*to_local(*np.meshgrid(left + centres, top - centres), "EPSG:4326", lonlat))
        write_dem(file, heights, (left, cell, 0, top, 0, -cell), "EPSG:4326")
    result = quick(lonlat)
    assert (source_of(result), result.warnings) == ("USGS 3DEP", [])


@pytest.mark.parametrize("lack", ["tile", "nodata", "zeros"])
def test_a_source_that_lacks_a_part_of_the_field_gives_way_whole(lack, mirror):
    if lack != "tile":
        gap = np.nan if lack == "nodata" else 0
        put(mirror, anadem("23K"), LONLAT, lambda east, north: np.where(north > 330, gap, higher(east, north)))
    put(mirror, copernicus("S22W045"), LONLAT)
    result = quick(LONLAT)
    assert source_of(result) == "Copernicus GLO-30"
    assert result.warnings[0].startswith("ANADEM has no tile" if lack == "tile" else "ANADEM has a gap")
    with pytest.raises(InputError, match="no ground there in ANADEM"):
        quick(LONLAT, "public:anadem")
    if lack != "tile":
        assert source_of(quick(LONLAT, arc="90-270"), higher) == "ANADEM"
    mirror.stop()
    assert source_of(quick(LONLAT)) == "Copernicus GLO-30"


def test_glo_90_serves_where_glo_30_is_withheld(mirror):
    put(mirror, copernicus("N40E044", 90), (44.3, 40.1), cell=(3 * ARC_SECOND,) * 2)
    result = quick((44.3, 40.1))
    assert (source_of(result), result.summary["pressure_error_m"]) == ("Copernicus GLO-90", 5)
    assert "WorldDEM-90 ©" in result.credits[0]


@pytest.mark.parametrize(
    ("lonlat", "tiles"),
    [
        ((20, 10), {"N09E019": (19, 9, 1), "N09E020": (20, 9, 1), "N10E019": (19, 10, 1), "N10E020": (20, 10, 1)}),
        ((20.5, 9.99999), {"N09E020": (20, 9, 1), "N10E020": (20, 10, 1)}),
        ((-0.001, 0.001), {"S01W001": (-1, -1, 1), "S01E000": (0, -1, 1), "N00W001": (-1, 0, 1), "N00E000": (0, 0, 1)}),
        (
            (9.0007, 50.001),
            {"N49E008": (8, 49, 1), "N49E009": (9, 49, 1), "N50E008": (8, 50, 1.5), "N50E009": (9, 50, 1.5)},
        ),
        ((169.5, -50.0002), {"S50E169": (169, -50, 1), "S51E169": (169, -51, 1.5)}),
        ((24.5, 60.002), {"N59E024": (24, 59, 1.5), "N60E024": (24, 60, 2)}),
        ((179.999, -16.8), {"S17E179": (179, -17, 1), "S17W180": (-180, -17, 1)}),
        ((-179.9999, -16.8), {"S17E179": (179, -17, 1), "S17W180": (-180, -17, 1)}),
    ],
)
def test_seams_bands_and_the_antimeridian(lonlat, tiles, mirror):
    for place, (west, south, width) in tiles.items():
        put(mirror, copernicus(place), lonlat, cell=(width * ARC_SECOND, ARC_SECOND), within=(west, south))
    result = quick(lonlat, step=1)
    assert (source_of(result), result.warnings) == ("Copernicus GLO-30", [])
    assert {path for path, *_ in mirror.log} == set(map(copernicus, tiles))
    assert np.isfinite(result.rasters["pressure"].values).mean() > 0.7


def test_a_missing_tile_is_never_height_0_and_may_come_later(mirror):
    lonlat = (20.002, 10.5)
    put(mirror, copernicus("N10E020"), lonlat, within=(20, 10))
    with pytest.raises(
        InputError, match=r"tower \d at 2\d0°: there is no ground there in Copernicus GLO-30, Copernicus GLO-90"
    ):
        quick(lonlat)
    assert source_of(quick(lonlat, arc="0-180")) == "Copernicus GLO-30"
    put(mirror, copernicus("N10E019"), lonlat, within=(19, 10))
    assert source_of(quick(lonlat)) == "Copernicus GLO-30"


def test_a_cliff_points_to_the_position_and_not_to_a_unit(mirror):
    put(mirror, copernicus("N39W003"), SPAIN, lambda east, north: 700 + 60 * (north > 200))
    with pytest.raises(InputError, match=r"no pivot can climb. Check the pivot's position and length: it is at 39\.2"):
        quick(SPAIN)


def test_the_open_ocean(mirror):
    with pytest.raises(
        InputError, match=r"open sea.*has no http.*N29_00_W031_00_DEM.tif \(the pivot is at 30.00000°N 30.00000°W\)"
    ):
        quick((-30, 30))


def test_the_sea_is_no_ground_even_beside_a_low_shore_and_land_below_it_is(mirror):
    def shore(east, north):
        return 1 - 0.004 * east

    put(mirror, copernicus("N39W003"), SPAIN, lambda east, north: np.where(north > 300, 0, shore(east, north)))
    put(mirror, copernicus("N39W003", 90), SPAIN, shore, (3 * ARC_SECOND,) * 2)
    with pytest.raises(InputError, match="no ground there in Copernicus GLO-30: it is sea"):
        quick(SPAIN)
    result = quick(SPAIN, arc="90-270")
    assert (source_of(result, shore), result.turn.ground.min() < -0.5) == ("Copernicus GLO-30", True)


def test_nothing_is_asked_unless_public_is(mirror, tmp_path, monkeypatch, run):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SAMPLE / "dem.tif", "public")
    run("crew", SAMPLE / "invernada.toml", "--terrain", "./missing.tif", "--out", "out", status=2)
    for terrain in ("./public", tmp_path / "public", SAMPLE / "dem.tif"):
        assert "terrain_sources" not in quick(LONLAT, terrain).summary
    pivot_gis.open_terrain("public"), pivot_gis.terrain_cache()
    assert (mirror.log, (tmp_path / "cache").exists()) == ([], False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["public:srtm"], "'public:srtm' is no public source. Use one of: public, public:3dep"),
        ([["public", SAMPLE / "dem.tif"]], "cannot be joined to other terrain"),
        (["public", "ft"], "states its own CRS and unit"),
    ],
)
def test_what_public_terrain_does_not_take(arguments, message):
    with pytest.raises(InputError, match=message):
        pivot_gis.open_terrain(*arguments)


def heights_at(lonlat, east=0.0, north=0.0, terrain="public"):
    east, north = np.atleast_1d(east), np.atleast_1d(north)
    surface = pivot_gis.open_terrain(terrain).under(LocalFrame(*lonlat), np.hypot(east, north).max(), east, north)
    return surface.heights(east, north)


def test_check_values_of_the_real_tile(mirror):
    mirror.folders.append(real_data("public_dem"))
    found = [heights_at(lonlat)[0] for lonlat in ((6.6, 0.25), (6.65, 0.35), (6.2, 0.8))]
    np.testing.assert_allclose(found, [781.718, 255.848, np.nan], atol=0.001)
    cells, info = read_raster(real_data("public_dem") / copernicus("N00E006"))
    assert info.transform[::3] == pytest.approx((5.9998611, 1.0001389), abs=1e-7)
    assert (cells[2700, 2160], cells[720, 720]) == pytest.approx((781.718, 0), abs=0.001)


def test_quick_on_the_real_tile_equals_the_file_moves_one_block_and_repeats_offline(mirror):
    mirror.folders.append(real_data("public_dem"))
    file = real_data("public_dem") / copernicus("N00E006")
    fetched, from_disk = quick(SAO_TOME, step=1, cell=5), quick(SAO_TOME, file, step=1, cell=5)
    ((_, _, size),) = mirror.blocks
    # Its row 2250 and column 2376 are in the eleventh block, of 1,484,643 bytes. GDAL asks in steps of 16 kB.
    assert 0 <= size - 1_484_643 < 2 * 16384
    assert sum(count for *_, count in mirror.log) == size + 2 * 16384
    mirror.stop()
    for result in (fetched, quick(SAO_TOME, step=1, cell=5)):
        np.testing.assert_allclose(result.turn.pressure, from_disk.turn.pressure, atol=1e-8, rtol=0)
        for name, raster in result.rasters.items():
            np.testing.assert_array_equal(raster.values, from_disk.rasters[name].values)
        differing = {key for key in result.summary if result.summary[key] != from_disk.summary.get(key)}
        assert (differing, result.lines) == ({"inputs", "assumptions", "terrain_sources"}, from_disk.lines)


@pytest.mark.parametrize(("offset", "count"), [(0, 4), (12, 3), (16, 1)])
def test_near_a_blocks_corner_only_the_blocks_within_reach_are_moved(offset, count, mirror):
    """Four blocks meet at cell 256; 400 m is 13 cells, and interpolating takes two more."""
    put(mirror, copernicus("N00E006"), (6.5, 0.5), rough, cells=256)
    quick((6.5 + (offset + 0.5 * (offset == 12)) * ARC_SECOND, 0.5 - offset * ARC_SECOND))
    assert len(mirror.blocks) == count


def test_the_real_cuts_round_a_tile_corner_join_into_their_mosaic(mirror):
    cuts = real_data("public_dem/cuts")
    for place in ("N33_W118", "N33_W119", "N34_W118", "N34_W119"):
        (file := mirror.folders[0] / copernicus(place.replace("_", ""))).parent.mkdir(parents=True)
        shutil.copy(cuts / f"glo30_la_{place}.tif", file)
    east, north = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-4400, 4400, 300)] * 2))
    joined, mosaic = (heights_at((-118, 34), east, north, one) for one in ("public", cuts / "glo30_la_mosaic.tif"))
    np.testing.assert_allclose(joined, mosaic, atol=1e-6, rtol=0, equal_nan=False)
    np.testing.assert_allclose(*heights_at_cells(cuts / "glo30_la_mosaic.tif", (-118, 34)), atol=0.01, equal_nan=False)
    assert heights_at((-118, 34))[0] == pytest.approx(295.926, abs=0.001)


@pytest.mark.parametrize(
    ("name", "path", "lonlat"),
    [
        ("cuts/glo30_fairbanks_N64_W148.tif", copernicus("N64W148"), (-147.7, 64.8)),
        (copernicus("S90W164", 90), copernicus("S90W164", 90), (-163.5, -89.05)),
    ],
)
def test_real_tiles_of_high_latitudes(name, path, lonlat, mirror):
    (file := mirror.folders[0] / path).parent.mkdir(parents=True)
    shutil.copy(real_data(f"public_dem/{name}"), file)
    east = np.linspace(-300, 300, 50)
    np.testing.assert_allclose(*(heights_at(lonlat, east, east, one) for one in ("public", file)), equal_nan=False)


def heights_at_cells(file, lonlat):
    """A raster's cells, and public terrain at their centres."""
    cells, info = read_raster(file)
    left, width, _, top, _, height = info.transform
    x, y = left + width * (np.arange(info.width) + 0.5), top + height * (np.arange(info.height) + 0.5)
    east, north = to_local(*np.meshgrid(x, y), info.crs, lonlat)
    return cells, heights_at(lonlat, east, north)


def test_check_values_of_anadem_on_a_ground_survey(mirror):
    cuts = real_data("public_dem/cuts")
    (file := mirror.folders[0] / anadem("22K")).parent.mkdir(parents=True)
    shutil.copy(cuts / "br_sp_anadem_utm.tif", file)
    survey, model = heights_at_cells(cuts / "br_sp_survey_1m.tif", (-48.461, -23.604))
    error = model - survey
    found = [np.nanmean(error), np.sqrt(np.nanmean(error**2))]
    for lag in (55, 200, 400):
        rises = np.append(error[lag:] - error[:-lag], error[:, lag:] - error[:, :-lag])
        found.append(np.sqrt(np.nanmean(rises**2)))
    assert found == pytest.approx([-0.63, 0.93, 0.78, 1.02, 0.69], abs=0.005)
