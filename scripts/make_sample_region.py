"""Make the sample region: invented outlines on invented, rolling ground."""

import json
from pathlib import Path

import numpy as np

from pivot_gis.maps.outline import sector
from pivot_gis.model.sweep import Arc
from pivot_gis.storage.rasters import backend
from pivot_gis.terrain.frame import WGS84, transformer

FOLDER = Path(__file__).resolve().parent.parent / "sample_dem" / "region"
CRS, LEFT, TOP, CELL, CELLS = "EPSG:32723", 300_000, 8_104_000, 25, 160
# id, metres east and south of the corner, radius, arc, known inlet pressure
PIVOTS = [
    ("P1", 600, 600, 480, None, None),
    ("P2", 1650, 550, 400, None, None),
    ("P3", 2750, 800, 560, Arc(200, 110), None),
    ("P4", 550, 1650, 330, None, 30.0),
    ("P5", 1550, 1700, 520, None, None),
    ("P6", 2700, 2000, 250, None, None),
    ("P7", 700, 3000, 600, Arc(270, 90), None),
    ("P8", 2000, 3100, 440, None, None),
    ("P9", 3250, 3050, 380, None, 24.0),
]


def main() -> None:
    """Write dem.tif and pivots.geojson."""
    FOLDER.mkdir(exist_ok=True)
    east, south = np.meshgrid(*[(np.arange(CELLS) + 0.5) * CELL] * 2)
    heights = 600 + 0.002 * east + (2 + south / 350) * np.sin(east / 520 + 1) * np.cos(south / 610 - east / 2600)
    writer = backend().create(CELLS, CELLS, (LEFT, CELL, 0, TOP, 0, -CELL), CRS, "elevation", "m")
    writer.write(0, (np.round(heights * 64) / 64).astype(np.float32))
    (FOLDER / "dem.tif").write_bytes(writer.finish())
    features = []
    for name, x, y, radius, arc, pressure in PIVOTS:
        dx, dy = sector(radius, arc, 10)
        ring = np.column_stack(transformer(CRS, WGS84).transform(LEFT + x + dx, TOP - y + dy)).round(6)[::-1].tolist()
        geometry = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
        features.append(
            json.dumps({"type": "Feature", "properties": {"id": name, "pressure_m": pressure}, "geometry": geometry})
        )
    (FOLDER / "pivots.geojson").write_text(
        '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
    )


if __name__ == "__main__":
    main()
