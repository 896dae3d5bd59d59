"""Machines, terrain and files for the tests."""

import csv
import dataclasses
import functools
import html
import json
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pyproj
import pytest

import pivot_gis
from pivot_gis.hydraulics.operate import operate
from pivot_gis.model.machine import Drive, Machine, Site
from pivot_gis.model.outlets import EndGun, Regulator, Sprinklers
from pivot_gis.model.pipe import HazenWilliams, Lateral
from pivot_gis.model.supply import InletPressure
from pivot_gis.model.sweep import Arc, Sweep
from pivot_gis.storage.rasters import backend
from pivot_gis.terrain.surface import Surface, Terrain

ROOT = Path(__file__).resolve().parent.parent
SAMPLE = ROOT / "sample_dem"
REFERENCE = ROOT / "tests" / "reference"
PSI = 0.70307
SITE = Site(509402.45, 7662306.20, "EPSG:32723")
LONLAT = pyproj.Transformer.from_crs(32723, 4326, always_xy=True).transform(SITE.x, SITE.y)


def invernada(**changes):
    return dataclasses.replace(pivot_gis.read_machine(SAMPLE / "invernada.toml"), **changes)


def altered(machine, part, **changes):
    """The machine with fields of one part changed."""
    return dataclasses.replace(machine, **{part: dataclasses.replace(getattr(machine, part), **changes)})


def sample_with(folder, *replacements):
    """A copy of the sample whose machine file has some text replaced."""
    shutil.copytree(SAMPLE, folder, dirs_exist_ok=True)
    path = folder / "invernada.toml"
    text = path.read_text(encoding="utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")
    return path


def real_data(name):
    folder = os.environ.get("PIVOT_GIS_REAL_DATA")
    if not folder:
        pytest.skip("third-party data: set PIVOT_GIS_REAL_DATA to its folder")
    return Path(folder) / name


def read_rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_columns(path):
    return np.genfromtxt(path, delimiter=",", names=True, encoding="utf-8-sig", dtype=None)


def read_json(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def read_raster(path):
    info = backend().describe(str(path))
    return backend().read(str(path), (0, 0, info.height, info.width), (info.height, info.width)), info


def raster_at(path, azimuth, distance, lonlat=LONLAT):
    """The cell under a place, found with PROJ alone."""
    values, info = read_raster(path)
    longitude, latitude, _ = pyproj.Geod(ellps="WGS84").fwd(*lonlat, azimuth, distance)
    x, y = pyproj.Transformer.from_crs(4326, info.crs, always_xy=True).transform(longitude, latitude)
    return values[int((y - info.transform[3]) / info.transform[5]), int((x - info.transform[0]) / info.transform[1])]


def has_words(template):
    """Whether a text needs translating: it is more than placeholders, an option or a key."""
    bare = re.sub(r"\{[^}]*\}|^--[\w/-]+$|^\[[\w.]+\] ?\w*$|^format_version$", "", template)
    return re.search("[A-Za-z]", bare) is not None


def snapshot(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


class Shape(Terrain, Surface):
    """Ground from a formula in metres east and north of whichever pivot asks."""

    sources, resolution = ("formula",), 1.0

    def __init__(self, formula):
        Surface.__init__(self)
        self.formula = formula

    def around(self, frame, reach):
        return self

    def heights(self, east, north):
        return self.formula(east, north) + 0 * east

    def explain(self, east, north):
        return "no ground", "None"

    def review(self, sweep, supports):
        pass


LEVEL = Shape(lambda east, north: 100.0)


def hill(east, north):
    return 800 + 0.01 * east + 9 * np.exp(-((east - 150) ** 2 + (north - 260) ** 2) / 200**2)


def to_local(x, y, crs, lonlat=LONLAT):
    local = f"+proj=aeqd +lon_0={lonlat[0]} +lat_0={lonlat[1]} +datum=WGS84"
    return pyproj.Transformer.from_crs(crs, local, always_xy=True).transform(x, y)


def raster_of(formula, crs, cell, cells=260, lonlat=LONLAT):
    """Heights on a north-up grid round the pivot, and the grid's transform."""
    places, transform = _grid(crs, cell, cells, tuple(lonlat))
    return formula(*(axis.copy() for axis in places)), transform


@functools.lru_cache(maxsize=8)
def _grid(crs, cell, cells, lonlat):
    """Placing the cells of a fine grid takes seconds, and many tests share one."""
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*lonlat)
    left, top, centres = x - cell * (cells / 2 + 0.3), y + cell * (cells / 2 + 0.2), (np.arange(cells) + 0.5) * cell
    return to_local(*np.meshgrid(left + centres, top - centres), crs, lonlat), (left, cell, 0, top, 0, -cell)


def write_dem(path, values, transform, crs="EPSG:32723", unit="", name="elevation"):
    writer = backend().create(values.shape[1], values.shape[0], transform, crs, name, unit)
    writer.write(0, np.nan_to_num(values, nan=-9999).astype(np.float32))
    Path(path).write_bytes(writer.finish())
    return path


_TYPES = {"float32": "Float32", "int16": "Int16", "uint16": "UInt16", "uint8": "Byte"}


def stored(folder, values, transform, crs=SITE.crs, band="", kind="float32", bands=1, mask=None, alpha=None):
    """A VRT over raw cells, which either back end reads."""
    values.astype(kind).tofile(folder / "cells.bin")
    raw = '<VRTRasterBand dataType="{}" subClass="VRTRawRasterBand"><SourceFilename relativeToVRT="1">{}</SourceFilename>{}</VRTRasterBand>'
    content = raw.format(_TYPES[kind], "cells.bin", band) * bands
    if alpha is not None:
        alpha.astype(kind).tofile(folder / "alpha.bin")
        content += raw.format(_TYPES[kind], "alpha.bin", "<ColorInterp>Alpha</ColorInterp>")
    if mask is not None:
        write_dem(folder / "mask.tif", 255.0 * mask, transform)
        source = '<SimpleSource><SourceFilename relativeToVRT="1">mask.tif</SourceFilename></SimpleSource>'
        content += f'<MaskBand><VRTRasterBand dataType="Byte">{source}</VRTRasterBand></MaskBand>'
    place = f"<SRS>{html.escape(pyproj.CRS(crs).to_wkt())}</SRS><GeoTransform>{', '.join(map(str, transform))}</GeoTransform>"
    (folder / "dem.vrt").write_text(
        f'<VRTDataset rasterXSize="{values.shape[1]}" rasterYSize="{len(values)}">{place}{content}</VRTDataset>'
    )
    return folder / "dem.vrt"


def survey_of(formula, spacing=20):
    """Points round the pivot, with `x` and `y` in the site's CRS, `lon`, `lat` and `z`."""
    east, north = (grid.ravel() for grid in np.meshgrid(*[np.arange(-460.0, 461, spacing)] * 2))
    x, y = SITE.x + east + np.sin(north), SITE.y + north + np.sin(east)
    lon, lat = pyproj.Transformer.from_crs(SITE.crs, 4326, always_xy=True).transform(x, y)
    return np.rec.fromarrays([x, y, lon, lat, formula(*to_local(x, y, SITE.crs))], names="x,y,lon,lat,z")


def tower_truth(turn, formula=hill):
    angle = np.radians(turn.azimuth)[:, None]
    supports = np.array([0, *turn.machine.lateral.towers])
    return formula(np.sin(angle) * supports, np.cos(angle) * supports)


def random_case(seed, regulated=True, inlet=30.0, diameters=1, gun=False, friction=None, exponent=0.5):
    """A seeded machine, solved at twelve azimuths of seeded hills."""
    random = np.random.default_rng(seed)
    towers = np.cumsum(random.uniform(40, 60, random.integers(4, 10)))
    length = towers[-1] + random.uniform(5, 25)
    distance = np.arange(5, length, random.uniform(2.2, 5))
    flow = distance / distance.sum() * np.pi * length**2 * random.uniform(6, 9) / 1000 / 72_000
    flow[random.choice(20, 3)] = 0
    rated = random.choice([10, 15, 20]) * PSI
    sizes = [0.1977 if diameters == 2 and span < 3 else 0.1627 for span in range(len(towers) + 1)]
    machine = Machine(
        "random",
        SITE,
        Lateral(
            tuple(towers),
            length,
            tuple(sizes),
            friction or HazenWilliams(random.uniform(120, 150)),
            2.5,
            random.choice([0, 0.05]),
        ),
        Sprinklers(distance, flow, rated, np.full(len(flow), 6.0), Regulator() if regulated else None, exponent),
        Drive(0.05),
        InletPressure((inlet,)),
        EndGun(0.005, 35, 25, random.choice([0, 20]), (Arc(45, 200),)) if gun else None,
    )
    ground = 500 + np.cumsum(random.normal(0, 1.6, (12, len(towers) + 1)), axis=1)
    return operate(machine, Sweep.over(None, 30), ground)


BARBOSA_CURVE = [(120, 143.4), (160, 135.2), (200, 125.2), (232, 116.0), (241, 113.2), (280, 100.1)]
MAINLINE = 'mainline = [{ length = "840 m", diameter = "200 mm", hazen_williams_c = 150 }]'


def pumped(folder, keys=f'lift = "63 m"\n{MAINLINE}', points=BARBOSA_CURVE, more=""):
    """The sample with a [pump] in place of its [supply]."""
    path = sample_with(
        folder,
        (
            '[supply]\npressure = "22 m"',
            f'{more}\n[pump]\ncurve = "curve.csv"\nmotor_efficiency_percent = 95\n{keys}\n',
        ),
    )
    rows = [f"{flow},{head},{75.5 - ((flow - 241) / 40) ** 2}" for flow, head in points]
    (folder / "curve.csv").write_text("\n".join(["flow_m3h,head_m,efficiency_pct", *rows]))
    return pivot_gis.read_machine(path)


def machine_with(chart, lateral=(), sprinklers=(), **tables):
    """A machine file's mapping for a 100 m pivot with wide pipe, whose `chart` is a path or a dict of columns."""
    import pandas

    def merged(usual, changes):
        return {**usual, **dict(changes)}

    usual = {
        "towers": ["45 m", "90 m"],
        "length": "100 m",
        "diameter": "600 mm",
        "hazen_williams_c": 150,
        "outlet_height": "2 m",
    }
    chart = pandas.DataFrame(chart) if isinstance(chart, dict) else str(chart)
    return {
        "site": {"x": SITE.x, "y": SITE.y, "crs": SITE.crs},
        "lateral": merged(usual, lateral),
        "sprinklers": merged({"chart": chart, "regulator": "10 psi", "wetted_radius": "6 m"}, sprinklers),
        "drive": {"speed": "200 m/h"},
        "supply": {"pressure": "30 m"},
        **tables,
    }


def write_pdf(path, pages, family="DejaVu Sans"):
    """Pages of rows of cells, each cell set flush right in its column. A page of None is a picture."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_pdf import PdfPages
    from matplotlib.figure import Figure

    with rc_context({"pdf.fonttype": 42}), PdfPages(path) as pdf:
        for rows in pages:
            figure = Figure(figsize=(8.5, 11))
            if rows is None:
                axes = figure.add_axes((0, 0, 1, 1))
                axes.imshow(np.eye(40), aspect="auto")
                axes.axis("off")
            for line, cells in enumerate(rows or []):
                for column, cell in enumerate(cells):
                    place = (0.04, "left") if len(cells) == 1 else (0.09 + 0.88 * column / (len(cells) - 1), "right")
                    figure.text(place[0], 0.97 - 0.015 * line, cell, size=7, ha=place[1], family=family)
            pdf.savefig(figure)
    return path
