"""A corner machine of 350 m with an arm of 87.5 m, and fields for it."""

import geopandas
import numpy as np
from shapely.geometry import Point, box

import pivot_gis
from tests.builders import LONLAT, machine_with

LOCAL = f"+proj=aeqd +lon_0={LONLAT[0]} +lat_0={LONLAT[1]} +datum=WGS84"
SQUARE = box(-365, -365, 365, 365)
FARM = box(-360, -380, 400, 360).difference(box(270, 270, 500, 500)).difference(Point(-290, -290).buffer(15))
GUN = {"flow": "15 m3/h", "pressure": "35 m", "throw": "28 m", "booster": "22 m"}
_OUTLETS = np.arange(2.5, 350.1, 2.5)


def layer(*shapes):
    """Shapes in metres from the pivot point."""
    return geopandas.GeoDataFrame(geometry=list(shapes), crs=LOCAL)


def corner_file(field=SQUARE, inlet="50 m", arc=None, lateral=(), sprinklers=(), tables=(), **corner):
    spans = {"towers": [f"{50 * number} m" for number in range(1, 8)], "length": "350 m", "diameter": "162.7 mm"}
    file = machine_with(
        {"distance_m": _OUTLETS, "flow_m3h": 170 * _OUTLETS / _OUTLETS.sum()},
        {**spans, **dict(lateral)},
        sprinklers,
        supply={"pressure": inlet},
        corner={"span": "62.5 m", "overhang": "25 m", "boundary": layer(field), **corner},
        **dict(tables),
    )
    file["site"]["arc"] = arc
    return file


def corner_machine(*arguments, **keys):
    return pivot_gis.read_machine(corner_file(*arguments, **keys))


def on_arm(azimuth, angle, along, side=-1):
    """East and north of a place on the arm, by plain trigonometry. A trailing arm folds back against the bearing."""
    spans, arm = np.radians(azimuth), np.radians(azimuth + side * angle)
    return 350 * np.sin(spans) + along * np.sin(arm), 350 * np.cos(spans) + along * np.cos(arm)
