"""True distance and true north round a pivot point, and their place in any CRS."""

from __future__ import annotations

import contextlib
import functools
import threading
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyproj
from pyproj import network

from ..arrays import Array
from ..errors import InputError
from ..messages import Message
from ..model.machine import Machine, Site

WGS84 = "EPSG:4326"
UTM_BANDS = "CDEFGHJKLMNPQRSTUVWX"  # of latitude, 8° each from 80° S
_ELLIPSOID = pyproj.Geod(ellps="WGS84")
_FIT_RADIUS = 1000.0  # m
_TRUE_SCALE = 0.0015  # a map may be this far from true scale; UTM is within 0.001
_NETWORK_SETTING = threading.RLock()


@functools.lru_cache(maxsize=64)
def parse_crs(crs: str) -> pyproj.CRS:
    """A CRS that is tied to the Earth, from an EPSG code, WKT or PROJ text."""
    try:
        parsed = pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.CRSError, UnicodeError):
        raise InputError(
            Message("'{crs}' is not a known CRS", crs=crs[:60]), "Give an EPSG code such as EPSG:32723, or WKT"
        ) from None
    if not (parsed.is_geographic or parsed.is_projected):
        raise InputError(
            Message("the CRS '{crs}' does not place points on the Earth", crs=parsed.name), "Give a map CRS"
        )
    return parsed


@functools.lru_cache(maxsize=64)
def horizontal_crs(crs: str) -> pyproj.CRS:
    """The CRS without its vertical part."""
    parsed = parse_crs(crs)
    return parsed.sub_crs_list[0] if parsed.is_compound else parsed


@contextlib.contextmanager
def _without_downloads() -> Iterator[None]:
    """A block in which PROJ downloads no datum grid. The program's own setting comes back afterwards.

    Where PROJ may download a grid and cannot, every point comes out as infinity. Without the network it takes an
    installed grid or a transformation that needs none, which moves a field by a few metres at most.
    """
    with _NETWORK_SETTING:
        if was_enabled := network.is_network_enabled():  # type: ignore[attr-defined]
            network.set_network_enabled(False)  # type: ignore[attr-defined]
        try:
            yield
        finally:
            if was_enabled:
                network.set_network_enabled(True)  # type: ignore[attr-defined]


@functools.lru_cache(maxsize=64)
def transformer(source: str, target: str) -> pyproj.Transformer:
    """A transformation that takes and gives easting or longitude first, and never uses the network."""
    try:
        with _without_downloads():
            found = pyproj.Transformer.from_crs(horizontal_crs(source), horizontal_crs(target), always_xy=True)
    except pyproj.exceptions.ProjError:
        name = parse_crs(target if source == WGS84 else source).name
        raise InputError(
            Message("the CRS '{crs}' cannot be converted to longitude and latitude", crs=name), "Give a map CRS"
        ) from None
    # PROJ opens a grid when the first point needs it, and pyproj builds the transformation anew on each thread.
    found.transform = _without_downloads()(found.transform)  # type: ignore[method-assign]
    return found


def _terms(east: Array, north: Array) -> list[Array]:
    return [east, north, east * east, east * north, north * north]


_EAST, _NORTH = (grid.ravel() for grid in np.meshgrid([0.0, -1, 1], [0.0, -1, 1]))
_FIT = np.linalg.pinv(np.column_stack(_terms(_EAST, _NORTH)))


@dataclass(frozen=True, eq=False)
class Placement:
    """Metres east and north of the pivot point to map coordinates.

    A quadratic through nine geodesic points: within a millimetre or two over a field, and far
    cheaper than transforming every point.
    """

    origin: Array
    coefficients: Array

    def __call__(self, east: Array, north: Array) -> tuple[Array, Array]:
        """Map x and y."""
        x, y = (
            origin + east * (a + c * east + d * north) + north * (b + e * north)
            for origin, (a, b, c, d, e) in zip(self.origin.tolist(), self.coefficients.T.tolist(), strict=True)
        )
        return x, y

    @property
    def scale(self) -> float:
        """Map units per metre, roughly."""
        return float(np.abs(self.coefficients[:2]).max())

    @property
    def jacobian(self) -> Array:
        """Map units per metre at the pivot point: rows x, y by columns east, north."""
        return self.coefficients[:2].T


def to_east_north(azimuth: Array, distance: Array) -> tuple[Array, Array]:
    """Metres east and north for every azimuth × distance."""
    angle = np.radians(azimuth)[:, None]
    return np.sin(angle) * distance, np.cos(angle) * distance


def along_pipe(machine: Machine, azimuth: Array, distance: Array) -> tuple[Array, Array]:
    """The same for distances along a machine's pipe, which bends where a corner arm is hinged."""
    bearing, radius = machine.place(azimuth[:, None], distance)
    angle = np.radians(bearing)
    return np.sin(angle) * radius, np.cos(angle) * radius


@dataclass(frozen=True)
class LocalFrame:
    """An azimuthal equidistant frame on WGS 84, centred on a pivot point."""

    longitude: float
    latitude: float

    @classmethod
    def at(cls, site: Site) -> LocalFrame:
        """The frame of a machine's site."""
        longitude, latitude = transformer(site.crs, WGS84).transform(site.x, site.y)
        if not (abs(longitude) <= 180 and abs(latitude) <= 89):
            raise InputError(
                Message(
                    "x = {x}, y = {y} is no place in {crs}",
                    x=f"{site.x:.10g}",
                    y=f"{site.y:.10g}",
                    crs=parse_crs(site.crs).name,
                ),
                "Give x as easting or longitude and y as northing or latitude, in the units of the CRS",
            )
        return cls(longitude, latitude)

    def to_lonlat(self, azimuth: Array, distance: Array) -> tuple[Array, Array]:
        """Longitude and latitude of points, each given by its own azimuth and distance."""
        ones = np.ones(np.shape(azimuth))
        longitude, latitude, _ = _ELLIPSOID.fwd(
            self.longitude * ones, self.latitude * ones, azimuth * ones, distance * ones
        )
        return longitude, latitude

    def from_lonlat(self, longitude: Array, latitude: Array) -> tuple[Array, Array]:
        """Metres east and north of the pivot point; NaN for impossible coordinates."""
        ones = np.ones(len(longitude))
        azimuth, _, distance = _ELLIPSOID.inv(self.longitude * ones, self.latitude * ones, longitude, latitude)
        return distance * np.sin(np.radians(azimuth)), distance * np.cos(np.radians(azimuth))

    def placement(self, crs: str) -> Placement:
        """This frame in a CRS. Its numbers are not finite if the CRS does not reach here."""
        return _placement(self, crs)

    @property
    def place(self) -> str:
        """The pivot point in a form that leaves no doubt of order or sign, and that web maps take.

        >>> LocalFrame(-44.9094, -21.1404).place
        '21.14040°S 44.90940°W'
        """
        longitude, latitude = self.longitude, self.latitude
        return (
            f"{abs(latitude):.5f}°{'S' if latitude < 0 else 'N'} {abs(longitude):.5f}°{'W' if longitude < 0 else 'E'}"
        )

    @property
    def utm_crs(self) -> str:
        """The WGS 84 UTM zone that holds the pivot point."""
        return f"EPSG:{(32600 if self.latitude >= 0 else 32700) + int((self.longitude + 180) // 6) % 60 + 1}"

    def map_crs(self, preferred: str) -> str:
        """The preferred CRS if it is projected, metric and true to scale here, else the UTM zone."""
        crs = horizontal_crs(preferred)
        if crs.is_projected and crs.axis_info[0].unit_conversion_factor == 1:
            scales = np.linalg.svd(self.placement(preferred).jacobian, compute_uv=False)
            if np.abs(scales - 1).max() <= _TRUE_SCALE:
                return str(crs.to_wkt()) if parse_crs(preferred).is_compound else preferred
        return self.utm_crs


@functools.lru_cache(maxsize=128)
def _placement(frame: LocalFrame, crs: str) -> Placement:
    lonlat = frame.to_lonlat(np.degrees(np.arctan2(_EAST, _NORTH)), _FIT_RADIUS * np.hypot(_EAST, _NORTH))
    points = np.column_stack(transformer(WGS84, crs).transform(*lonlat))
    with np.errstate(invalid="ignore"):
        if horizontal_crs(crs).is_geographic:
            points[:, 0] -= 360 * np.rint((points[:, 0] - points[0, 0]) / 360)
        coefficients = _FIT @ (points - points[0])
    return Placement(points[0], coefficients / _FIT_RADIUS ** np.array([1, 1, 2, 2, 2])[:, None])
