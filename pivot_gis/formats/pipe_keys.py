"""How any settings file gives a pipe's wall."""

from __future__ import annotations

from ..model.pipe import DarcyWeisbach, Friction, HazenWilliams
from .settings import Section

FRICTION_KEYS = ("hazen_williams_c", "roughness")


def parse_friction(section: Section) -> Friction:
    """`hazen_williams_c` or `roughness`."""
    if section.one_of(*FRICTION_KEYS) == "roughness":
        return DarcyWeisbach(section.quantity("roughness", "length", "0 mm", "10 mm"))
    return HazenWilliams(section.number("hazen_williams_c", 40, 200))
