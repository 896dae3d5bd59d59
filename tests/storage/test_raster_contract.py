"""What each raster back end must do. It runs on rasterio here, and on osgeo.gdal in QGIS's Python."""

import importlib.util

import numpy as np
import pyproj
import pytest

from pivot_gis import InputError

LIBRARIES = {"with_rasterio": "rasterio", "with_gdal": "osgeo"}
VALUES = np.arange(300 * 280, dtype=np.float32).reshape(300, 280)
TRANSFORM = (500_000.0, 2.0, 0.0, 7_000_000.0, 0.0, -2.0)


@pytest.fixture(params=[name for name, library in LIBRARIES.items() if importlib.util.find_spec(library)])
def backend(request):
    return importlib.import_module(f"pivot_gis.storage.rasters.{request.param}")


@pytest.fixture
def written(backend, tmp_path):
    writer, values = backend.create(280, 300, TRANSFORM, "EPSG:31983", "depth", "mm"), VALUES.copy()
    values[260, 7] = -9999
    writer.write(0, values[:256])
    writer.write(256, values[256:])
    path = tmp_path / "lâmina 1.tif"
    path.write_bytes(writer.finish())
    return path


def test_a_written_raster_describes_itself(backend, written):
    info = backend.describe(str(written))
    assert (info.width, info.height, info.transform, info.unit) == (280, 300, TRANSFORM, "mm")
    assert (info.scale, info.offset, info.is_picture) == (1, 0, False)
    assert pyproj.CRS(info.crs).to_epsg() == 31983
    assert [path.name for path in written.parent.iterdir()] == [written.name]


def test_it_is_a_tiled_deflated_float_tiff(written):
    content = written.read_bytes()
    directory = int.from_bytes(content[4:8], "little")
    count = int.from_bytes(content[directory : directory + 2], "little")
    tags = dict(np.frombuffer(content, "<u2", count * 6, directory + 2).reshape(-1, 6)[:, [0, 4]].tolist())
    assert [tags[tag] for tag in (258, 259, 322, 323, 339)] == [32, 8, 128, 128, 3]


def test_a_window_has_nan_for_nodata(backend, written):
    expected = VALUES[250:270, 5:15].astype(float)
    expected[10, 2] = np.nan
    np.testing.assert_array_equal(backend.read(str(written), (250, 5, 20, 10), (20, 10)), expected)


def test_a_thinned_read_picks_cells(backend, written):
    np.testing.assert_array_equal(backend.read(str(written), (0, 0, 9, 9), (3, 3)), VALUES[1:9:3, 1:9:3])


def test_an_ascii_grid_has_no_crs(backend, tmp_path):
    path = tmp_path / "a.asc"
    path.write_text("ncols 2\nnrows 1\nxllcorner 10\nyllcorner 20\ncellsize 3\nNODATA_value -1\n5 -1\n")
    info = backend.describe(str(path))
    assert (info.crs, info.transform) == (None, (10, 3, 0, 23, 0, -3))
    np.testing.assert_array_equal(backend.read(str(path), (0, 0, 1, 2), (1, 2)), [[5, np.nan]])


def test_other_and_cut_files_are_input_errors(backend, written, tmp_path):
    (tmp_path / "words.tif").write_text("words")
    with pytest.raises(InputError, match=r"words\.tif: the file cannot be read as a raster"):
        backend.describe(str(tmp_path / "words.tif"))
    written.write_bytes(written.read_bytes()[:20_000])
    with pytest.raises(InputError, match="cannot be read as a raster"):
        backend.read(str(written), (0, 0, 300, 280), (300, 280))
