"""One hill, stored in many ways. VRTs over raw arrays describe each one, so both back ends can be tested."""

import numpy as np
import pytest

import pivot_gis
from pivot_gis import InputError
from tests import builders
from tests.builders import LONLAT, SITE, hill, invernada, raster_of, to_local, tower_truth, write_dem

VALUES, TRANSFORM = raster_of(hill, SITE.crs, 10, 110)
FEET = "+proj=utm +zone=23 +south +datum=WGS84 +units=ft"


def stored(folder, values, transform=TRANSFORM, *more, **options):
    return builders.stored(folder, values, transform, *more, **options)


def check(path, within=0.015, **options):
    turn = pivot_gis.simulate(invernada(), pivot_gis.open_terrain(path, **options), 5)
    assert np.abs(turn.ground - tower_truth(turn)).max() < within
    return turn


def holed(radius):
    return raster_of(lambda east, north: np.hypot(east, north + 164) < radius, SITE.crs, 10, 110)[0]


@pytest.mark.parametrize("form", ["NaN", "declared -3.4e38", "mask", -3.4e38, -9999, -32768, 0])
def test_every_kind_of_nodata_is_refused_or_filled_on_request(tmp_path, form):
    hole = holed(25)
    fill = {"NaN": np.nan, "declared -3.4e38": -3.4028235e38, "mask": 795}.get(form, form)
    band = "<NoDataValue>-3.4028234663852886e+38</NoDataValue>" if form == "declared -3.4e38" else ""
    path = stored(tmp_path, np.where(hole, fill, VALUES), band=band, mask=~hole if form == "mask" else None)
    with pytest.raises(InputError, match=r"tower 3 at 175°: the DEM has nodata.*fill_voids=True"):
        check(path)
    notes = " ".join(check(path, fill_voids=True).assumptions)
    assert f"{hole.sum()} void cells were filled" in notes
    assert ("taken as nodata" in notes) == (not isinstance(form, str))


def test_a_large_void_is_not_filled(tmp_path):
    with pytest.raises(InputError, match="the DEM has nodata"):
        check(stored(tmp_path, np.where(holed(80), np.nan, VALUES)), fill_voids=True)


def test_a_pivot_wholly_on_a_fill_of_zero(tmp_path):
    values, transform = raster_of(lambda east, north: np.where(east > 1500, 800, 0), SITE.crs, 30, 200)
    with pytest.raises(InputError, match="the pivot point: the DEM has nodata"):
        check(stored(tmp_path, values, transform))


def test_zero_is_ground_on_a_coast(tmp_path):
    turn = pivot_gis.simulate(invernada(), pivot_gis.open_terrain(stored(tmp_path, np.maximum(VALUES - 800, 0))), 5)
    assert turn.ground.min() == 0


@pytest.mark.parametrize(
    ("values", "place"),
    [
        (np.where(holed(25), 700, VALUES), r"span [34] at 1[78]\d°"),
        (VALUES * 6 - 4000, None),
        (VALUES * 20 - 15_000, r"span \d at"),
    ],
)
def test_a_span_over_60_percent_is_refused_with_its_place(tmp_path, values, place):
    terrain = pivot_gis.open_terrain(stored(tmp_path, values))
    if place is None:
        assert "steeper than 15 %" in pivot_gis.simulate(invernada(), terrain).warnings[0]
        return
    with pytest.raises(InputError, match=f"{place}.*void in the terrain or a wrong height unit"):
        pivot_gis.simulate(invernada(), terrain)


def test_band_scale_and_offset(tmp_path):
    assert not check(
        stored(tmp_path, ((VALUES - 700) * 100).round(), band="<Scale>0.01</Scale><Offset>700</Offset>", kind="uint16")
    ).warnings


def test_the_unit_from_the_band_or_a_compound_crs(tmp_path):
    by_band = check(stored(tmp_path, VALUES / 0.3048, band="<UnitType>foot</UnitType>"))
    by_crs = check(write_dem(tmp_path / "compound.tif", VALUES * 3937 / 1200, TRANSFORM, "EPSG:32723+6360"))
    assert "metres" not in " ".join(by_band.assumptions + by_crs.assumptions)
    assert by_band.assumptions[-1] == "dem.vrt: heights were taken in ft, as the band says."
    assert by_crs.assumptions[-1] == "compound.tif: heights were taken in us-ft, as the CRS says."
    with pytest.raises(InputError, match="different units of height"):
        check(stored(tmp_path, VALUES, crs="EPSG:32723+6360", band="<UnitType>m</UnitType>"))


def test_a_plan_in_feet_asks_for_the_unit_of_heights(tmp_path):
    path = stored(tmp_path, VALUES / 0.3048, np.array(TRANSFORM) / 0.3048, FEET)
    with pytest.raises(InputError, match=r"positions are in foot and nothing gives the unit.*z_unit="):
        check(path)
    assert not check(path, z_unit="ft").warnings


def test_whole_metres_are_warned_of(tmp_path):
    assert "steps of 1 m (1.4 psi)" in check(stored(tmp_path, VALUES.round(), kind="int16"), 0.51).warnings[0]


@pytest.mark.parametrize("turned", [0, 30])
def test_south_up_and_rotated_grids(tmp_path, turned):
    cosine, sine = 10 * np.cos(np.radians(turned)), 10 * np.sin(np.radians(turned))
    transform = (SITE.x - 55 * (cosine - sine), cosine, -sine, SITE.y - 55 * (sine + cosine), sine, cosine)
    column, row = np.meshgrid(*[np.arange(110) + 0.5] * 2)
    x, y = np.tensordot(np.reshape(transform, (2, 3)), [column * 0 + 1, column, row], 1)
    assert not check(stored(tmp_path, hill(*to_local(x, y, SITE.crs)), transform)).warnings


def test_an_ascii_grid_needs_its_crs(tmp_path):
    header = f"ncols 110\nnrows 110\nxllcorner {TRANSFORM[0]}\nyllcorner {TRANSFORM[3] - 1100}\ncellsize 10"
    np.savetxt(tmp_path / "relevo ç.asc", VALUES, "%.3f", header=header, comments="")
    with pytest.raises(InputError, match=r"no CRS. Give the CRS, such as EPSG:32723, in open_terrain.*crs="):
        check(tmp_path / "relevo ç.asc")
    assert not check(tmp_path / "relevo ç.asc", crs=SITE.crs).warnings


def test_an_srtm_tile(tmp_path):
    longitude, latitude = np.meshgrid(np.linspace(-45, -44, 1201), np.linspace(-21, -22, 1201))
    near, heights = np.hypot(longitude - LONLAT[0], latitude - LONLAT[1]) < 0.02, np.full((1201, 1201), -32768, ">i2")
    heights[near] = hill(*to_local(longitude[near], latitude[near], "EPSG:4326")).round()
    heights.tofile(tmp_path / "S22W045.hgt")
    assert "longer than a span" in check(tmp_path / "S22W045.hgt", 1.2).warnings[1]


def test_towers_on_the_seam_of_tiles_in_different_crss(tmp_path):
    degrees, transform = raster_of(hill, "EPSG:4326", 1e-4, 110)
    east = write_dem(tmp_path / "east.tif", degrees[:, 55:], (transform[0] + 55e-4, *transform[1:]), "EPSG:4326")
    assert not check([write_dem(tmp_path / "west.tif", VALUES[:, :55], TRANSFORM), east], 0.05).warnings


@pytest.mark.parametrize("kind", ["uint8", "uint16"])
def test_a_colour_image(tmp_path, kind):
    with pytest.raises(InputError, match="a colour image, not a grid of heights"):
        check(stored(tmp_path, VALUES - 700, kind=kind, bands=3))


def stacked(folder, bands):
    """A VRT of one-band files, with each band's name."""
    sources = ""
    for number, (name, values) in enumerate(bands, 1):
        write_dem(folder / f"{number}.tif", values, TRANSFORM, name="x")
        source = f'<SimpleSource><SourceFilename relativeToVRT="1">{number}.tif</SourceFilename></SimpleSource>'
        sources += f'<VRTRasterBand dataType="Float32"><Description>{name}</Description>{source}</VRTRasterBand>'
    place = f"<SRS>{SITE.crs}</SRS><GeoTransform>{', '.join(map(str, TRANSFORM))}</GeoTransform>"
    (folder / "field.vrt").write_text(f'<VRTDataset rasterXSize="110" rasterYSize="110">{place}{sources}</VRTDataset>')
    return folder / "field.vrt"


OTHER = 25 + (VALUES - 800) / 2


@pytest.mark.parametrize(("first", "heights"), [("soil_ec", "elevation"), ("", "Altitude"), ("DSM", "DTM")])
def test_heights_in_a_later_band(tmp_path, first, heights):
    turn = check(stacked(tmp_path, [(first, OTHER), ("ndvi", OTHER), (heights, VALUES)]))
    assert (turn.warnings, any(f"band {heights} was read" in note for note in turn.assumptions)) == ((), True)


def test_bands_with_no_telling_names(tmp_path):
    path = stacked(tmp_path, [("", OTHER), ("", VALUES)])
    assert (
        "No band is named like heights" in pivot_gis.simulate(invernada(), pivot_gis.open_terrain(path), 30).warnings[0]
    )
    assert check(path, options=pivot_gis.TableOptions(sheet="2")).warnings == ()


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("yield_2024", OTHER, "a map of yield"),
        ("CE_0-30", OTHER, "a map of the soil"),
        ("ndvi_x10000", 200 * OTHER - 1000, "a vegetation index"),
        ("talhao3", 0.5 + 0.3 * np.sin(VALUES), "a vegetation index"),
        ("yield_monitor_elevation", OTHER, None),
    ],
)
def test_a_raster_of_another_quantity_is_doubted(tmp_path, name, values, words):
    from pivot_gis.terrain.lookalikes import lookalike

    found = lookalike(values, 10, name.lower(), False, values.ravel)
    assert (found[0].startswith(words) and not found[1]) if words else found is None


def test_a_vegetation_index_by_name_and_values_is_refused(tmp_path):
    with pytest.raises(InputError, match="by its name and values this is a vegetation index"):
        check(write_dem(tmp_path / "NDVI.tif", 0.5 + 0.3 * np.sin(VALUES), TRANSFORM, name=""))
