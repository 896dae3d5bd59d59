"""The public elevation models: where each lies, how its tiles are named, how good it is, and the credit that it asks for."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ...errors import InputError, suggest
from ...messages import Amount, Message
from ...terrain.frame import UTM_BANDS
from ...terrain.united_states import in_united_states


@dataclass(frozen=True)
class PublicSource:
    """One model. Its tiles are `size` degrees wide and high, and `path` names one by its west and south edges.

    `folder` is its name on a mirror and in the cache. `cell` and `error` are in metres, and `limit` says what it
    cannot do. `covers` says where it is tried when no source is named.
    """

    name: str
    folder: str
    server: str
    path: Callable[[int, int], str]
    cell: float
    error: float
    limit: str
    credit: str
    covers: Callable[[float, float], bool] | None = None
    size: tuple[int, int] = (1, 1)

    def corner(self, longitude: float, latitude: float) -> tuple[int, int]:
        """The west and south edges of the tile at a point. A tile holds its north and west edges.

        >>> GLO_30.corner(-118, 34), GLO_30.corner(180.2, -16.5)
        ((-118, 33), (-180, -17))
        """
        width, height = self.size
        return (math.floor(longitude / width) * width + 180) % 360 - 180, (math.ceil(latitude / height) - 1) * height

    @property
    def address(self) -> str:
        """The start of the addresses of this source's tiles, which is on the mirror if one is set."""
        mirror = os.environ.get("PIVOT_GIS_DEM_MIRROR", "").strip().rstrip("/")
        if mirror and not re.match("https?://", mirror):
            raise InputError("this is no web address", "Start it with http:// or https://", "PIVOT_GIS_DEM_MIRROR")
        return f"{mirror}/{self.folder}/" if mirror else f"{self.server}/"

    def url(self, west: int, south: int) -> str:
        """A tile's address."""
        return self.address + self.path(west, south)


def _copernicus_path(arc_seconds: int, west: int, south: int) -> str:
    place = f"{'NS'[south < 0]}{abs(south):02}_00_{'EW'[west < 0]}{abs(west):03}_00"
    return "{0}/{0}.tif".format(f"Copernicus_DSM_COG_{arc_seconds}0_{place}_DEM")


def _usgs_path(west: int, south: int) -> str:
    place = f"{'ns'[south < -1]}{abs(south + 1):02}{'ew'[west < 0]}{abs(west):03}"
    return f"StagedProducts/Elevation/13/TIFF/current/{place}/USGS_13_{place}.tif"


def _anadem_path(west: int, south: int) -> str:
    return f"anadem_v1_{west // 6 + 31}{UTM_BANDS[min(max(south // 8 + 10, 0), len(UTM_BANDS) - 1)]}.tif"


def _in_south_america(longitude: float, latitude: float) -> bool:
    """Roughly; Panama and the Antilles are left out."""
    return -82 <= longitude <= -34 and -56 <= latitude <= (6.5 if longitude < -78 else 12.5)


def _copernicus(cell: int, error: float) -> PublicSource:
    limit = Message(
        "It is a surface model with cells of {cell}, in which trees and buildings stand: it can show where to take a "
        "gauge, and cannot replace one.",
        cell=Amount(cell, "distance"),
    )
    credit = (  # word for word as the licence prescribes, and so never translated
        f"produced using Copernicus WorldDEM-{cell} © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH 2014-2018 "
        "provided under COPERNICUS by the European Union and ESA; all rights reserved. The organisations in charge of "
        "the Copernicus programme by law or by delegation do not incur any liability for any use of the Copernicus "
        f"WorldDEM-{cell}."
    )
    folder, path = f"copernicus-dem-{cell}m", partial(_copernicus_path, cell // 30)
    server = f"https://{folder}.s3.amazonaws.com"
    return PublicSource(f"Copernicus GLO-{cell}", folder, server, path, cell, error, limit, credit)


USGS = PublicSource(
    "USGS 3DEP",
    "prd-tnm",
    "https://prd-tnm.s3.amazonaws.com",
    _usgs_path,
    10,
    1.0,
    Message(
        "It is bare earth with cells of {cell}, and may be older than the field's levelling: check it with a gauge.",
        cell=Amount(10, "distance"),
    ),
    "U.S. Geological Survey, 3D Elevation Program (3DEP).",
    in_united_states,
)
ANADEM = PublicSource(
    "ANADEM",
    "anadem",
    "https://metadados.snirh.gov.br/files/anadem_v1_tiles",
    _anadem_path,
    30,
    2.5,
    Message(
        "It is bare earth as estimated from a surface model with cells of {cell}: it can show where to take a gauge, "
        "and cannot replace one.",
        cell=Amount(30, "distance"),
    ),
    "ANADEM v1, ANA and UFRGS (Laipelt et al. 2024, Remote Sensing 16, 2321), CC BY 4.0.",
    _in_south_america,
    (6, 8),
)
GLO_30, GLO_90 = _copernicus(30, 2.5), _copernicus(90, 5.0)
SOURCES = (USGS, ANADEM, GLO_30, GLO_90)
CHOICES = {
    "public": SOURCES,
    "public:3dep": (USGS,),
    "public:anadem": (ANADEM,),
    "public:copernicus": (GLO_30, GLO_90),
    "public:glo30": (GLO_30,),
    "public:glo90": (GLO_90,),
}


def public_servers() -> list[str]:
    """The start of each address that public terrain may be downloaded from, for a host to choose its proxies."""
    return [source.address for source in SOURCES]


def public_choice(given: object) -> str | None:
    """The key in `CHOICES` that a text asks for. None for anything else: a file's name is a path, or "./public".

    >>> public_choice("Public:GLO-30"), public_choice("public.tif")
    ('public:glo30', None)
    """
    if not isinstance(given, str) or not re.fullmatch(r"(?is)public(:.*)?", given.strip()):
        return None
    if (choice := re.sub(r"[\s_-]", "", given.lower())) not in CHOICES:
        raise InputError(Message("'{name}' is no public source", name=given), suggest("", CHOICES), place="--terrain")
    return choice
