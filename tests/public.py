"""Tiles for a test's mirror, under the names and on the grids that their publishers document."""

import numpy as np

import pivot_gis
from tests.builders import to_local, tower_truth, write_dem

ARC_SECOND = 1 / 3600


def copernicus(place, cell=30):
    name = f"Copernicus_DSM_COG_{cell // 3}_{place[:3]}_00_{place[3:]}_00_DEM"
    return f"copernicus-dem-{cell}m/{name}/{name}.tif"


def usgs(place):
    return f"prd-tnm/StagedProducts/Elevation/13/TIFF/current/{place}/USGS_13_{place}.tif"


def anadem(place):
    return f"anadem/anadem_v1_{place}.tif"


def plane(east, north):
    """Interpolating it loses nothing, so any slip of a cell, or of half a cell, shows."""
    return 700 + 0.03 * east - 0.02 * north


def rough(east, north):
    """It does not compress, so a block is far larger than a header."""
    return plane(east, north) + 0.2 * np.random.default_rng(1).random(east.shape)


def put(mirror, path, lonlat, formula=plane, cell=(ARC_SECOND, ARC_SECOND), within=None, cells=60, crs="EPSG:4326"):
    """The part of a tile that lies `within` its west and south edges and so many `cells` of a point.

    As in Copernicus's, cell centres fall on whole multiples, and a tile has its north row and west column.
    """
    columns, rows = (round(at / size) + np.arange(-cells, cells) for at, size in zip(lonlat, cell, strict=True))
    x, y = columns * cell[0], rows[::-1] * cell[1]
    if within:
        x = (x + 180 + 1e-9) % 360 - 180 - 1e-9
        x, y = x[(x + 1e-8) // 1 == within[0]], y[(y - 1e-8) // 1 == within[1]]
    file = mirror.folders[0] / path
    file.parent.mkdir(parents=True, exist_ok=True)
    transform = (x[0] - cell[0] / 2, cell[0], 0, y[0] + cell[1] / 2, 0, -cell[1])
    return write_dem(file, formula(*to_local(*np.meshgrid(x, y), "EPSG:4326", lonlat)), transform, crs)


def quick(lonlat, terrain="public", **settings):
    return pivot_gis.quick_map(lonlat, "400 m", terrain, **{"step": 10, "cell": 20, **settings})


def source_of(result, formula=plane):
    """The name of the one source, once the towers are seen to stand on its ground."""
    np.testing.assert_allclose(result.turn.ground, tower_truth(result.turn, formula), atol=0.005, rtol=0)
    (source,) = result.summary["terrain_sources"]
    return source["name"]
