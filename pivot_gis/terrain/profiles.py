"""Ground from levelled profiles along a few azimuths."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, mean_by
from ..messages import Amount, Message
from ..model.sweep import Sweep, angle_to_nearest
from .frame import LocalFrame
from .surface import Surface, Terrain

FAR_FROM_PROFILE = 15.0  # degrees
_OVERRUN = 1.0  # m that a profile may stop short of a tower


class Profiles(Terrain):
    """Elevations by azimuth and distance: linear along each profile, then linear in azimuth.

    A level at distance 0 is the pivot point, and serves every profile that lacks one.
    """

    def __init__(
        self,
        azimuth: Array,
        distance: Array,
        elevation: Array,
        sources: tuple[str, ...],
        assumptions: tuple[str, ...] = (),
    ) -> None:
        self.sources, self.assumptions = sources, assumptions
        azimuth, centre = azimuth % 360, elevation[distance == 0]
        self.azimuths = np.unique(azimuth[distance > 0])
        self.lines = []
        for angle in self.azimuths:
            chosen = azimuth == angle
            along, level = mean_by(distance[chosen], elevation[chosen])
            if along[0] > 0 and len(centre):
                along, level = np.append(0, along), np.append(centre.mean(), level)
            self.lines.append((along, level))

    def around(self, frame: LocalFrame, reach: float) -> Surface:
        """The profiles, which always start from the machine's own pivot point."""
        return _ProfileSurface(self)


class _ProfileSurface(Surface):
    def __init__(self, profiles: Profiles) -> None:
        super().__init__()
        self.profiles = profiles
        self.assumptions += profiles.assumptions
        self.resolution = float(np.median(np.concatenate([np.diff(along, prepend=0) for along, _ in profiles.lines])))
        self.knots = np.concatenate([[profiles.azimuths[-1] - 360], profiles.azimuths, [profiles.azimuths[0] + 360]])

    def heights(self, east: Array, north: Array) -> Array:
        distance, azimuth = np.hypot(east, north), np.degrees(np.arctan2(east, north)) % 360
        position = np.interp(azimuth, self.knots, np.arange(len(self.knots)) - 1)
        count, heights = len(self.profiles.lines), np.zeros(east.shape)
        for index in range(-1, count + 1):
            along, level = self.profiles.lines[index % count]
            share = 1 - np.abs(position - index)
            near = share > 1e-9
            reached = (distance[near] >= along[0] - _OVERRUN) & (distance[near] <= along[-1] + _OVERRUN)
            heights[near] += share[near] * np.where(reached, np.interp(distance[near], along, level), np.nan)
        return heights

    def is_measured(self, azimuth: Array) -> Array:
        gap = np.diff(self.knots)[np.searchsorted(self.knots, azimuth % 360) - 1]
        return np.asarray((gap <= 2 * FAR_FROM_PROFILE) | (angle_to_nearest(azimuth, self.profiles.azimuths) <= 1))

    def explain(self, east: float, north: float) -> tuple[str, str]:
        return (
            Message("a neighbouring profile does not reach that distance"),
            Message("Level every profile from the pivot point (distance 0) out to the last tower"),
        )

    def review(self, sweep: Sweep, supports: Array) -> None:
        if np.ptp(np.concatenate([level for _, level in self.profiles.lines])) == 0:
            self.warnings.append(
                Message(
                    "{file} has one height everywhere, which no real ground has; the map shows level ground.",
                    file=self.profiles.label,
                )
            )
        far = angle_to_nearest(sweep.azimuth, self.profiles.azimuths) > FAR_FROM_PROFILE
        if far.any():
            self.warnings.append(
                Message(
                    "The nearest profile is more than {angle} away at {azimuths}; the ground there is interpolated.",
                    angle=Amount(FAR_FROM_PROFILE, "angle"),
                    azimuths=sweep.describe(far),
                )
            )
