"""VRT mosaics, which open a region's rasters as one layer."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from pathlib import Path

from ..terrain.frame import horizontal_crs
from .rasters import NODATA


def write_mosaic(
    path: Path,
    crs: str,
    cell: float,
    unit: str,
    extremes: tuple[float, float] | None,
    tiles: Sequence[tuple[str, Sequence[float]]],
) -> None:
    """Join tiles that share a CRS and a lattice. Each is a relative path with its left, top, width and height.

    Later tiles lie on top. The `extremes` of its cells are stored if they are given.
    """
    left, top = min(box[0] for _, box in tiles), max(box[1] for _, box in tiles)
    places = [(name, round((x - left) / cell), round((top - y) / cell), int(w), int(h)) for name, (x, y, w, h) in tiles]
    width, height = max(x + w for _, x, _, w, _ in places), max(y + h for _, _, y, _, h in places)
    statistics = dict(zip(("MINIMUM", "MAXIMUM"), extremes or (), strict=False))
    with path.open("w", encoding="utf-8") as file:
        file.write(
            f'<VRTDataset rasterXSize="{width}" rasterYSize="{height}">\n'
            f"<SRS>{html.escape(horizontal_crs(crs).to_wkt())}</SRS>\n"
            f"<GeoTransform>{left}, {cell}, 0, {top}, 0, {-cell}</GeoTransform>\n"
            f'<VRTRasterBand dataType="Float32" band="1"><NoDataValue>{NODATA}</NoDataValue><UnitType>{unit}</UnitType>\n'
            "<Metadata>"
            + "".join(f'<MDI key="STATISTICS_{key}">{value}</MDI>' for key, value in statistics.items())
            + "</Metadata>\n"
        )
        for name, x, y, w, h in places:
            file.write(
                f'<ComplexSource><SourceFilename relativeToVRT="1">{html.escape(name)}</SourceFilename><SourceBand>1</SourceBand>'
                f'<SourceProperties RasterXSize="{w}" RasterYSize="{h}" DataType="Float32"/>'
                f'<SrcRect xOff="0" yOff="0" xSize="{w}" ySize="{h}"/><DstRect xOff="{x}" yOff="{y}" xSize="{w}" ySize="{h}"/>'
                f"<NODATA>{NODATA}</NODATA></ComplexSource>\n"
            )
        file.write("</VRTRasterBand>\n</VRTDataset>\n")


def tiles_of(mosaic: Path) -> list[Path]:
    """The files that a VRT names."""
    try:
        text = mosaic.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return []
    sources = re.findall(r"<Source(?:Filename|Dataset)([^>]*)>([^<]*)", text)
    return [Path(mosaic.parent if '"1"' in options else "", html.unescape(name)) for options, name in sources]
