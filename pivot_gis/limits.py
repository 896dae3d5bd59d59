"""Sizes past which input is refused before memory is allocated. `docs/inputs.md` lists them."""

import numbers

from .errors import InputError
from .messages import Message

LATERAL_LENGTH = 2_000.0  # m
TOWERS = 60
OUTLETS = 5_000
EMITTERS = 2_000_000
SMALLEST_STEP = 0.05  # degrees
LARGEST_STEP = 90.0
SMALLEST_CELL = 0.02  # m
LARGEST_CELL = 200.0
POLAR_NODES = 20_000_000  # azimuths × outlets, and azimuths × depth radii
RASTER_CELLS = 200_000_000
TABLE_ROWS = 5_000_000
TABLE_BYTES = 500_000_000
PRINTOUT_LINES = 50_000
PRINTOUT_PAGES = 200
PACKED_FILES = 1_000
SETTINGS_BYTES = 1_000_000
REQUIRED_HEAD = 1_000.0  # m; an inlet pressure above this counts as none
STEEPEST_SPAN = 0.60
LOWEST_GROUND = -450.0  # m; the shore of the Dead Sea is the lowest dry land
HIGHEST_GROUND = 6_000.0  # m; well above any irrigated field


def plain_number(value: object, option: str) -> float:
    """An option's value, if it is a number. A program may pass text, as it does for quantities."""
    if not isinstance(value, numbers.Real):
        cause = Message("{value} is not a plain number", value=repr(value))
        raise InputError(cause, "Give a number, with no unit or quotes", place=option)
    return float(value)


def checked_step(step: float) -> float:
    """The angle between solved positions, if it is in range."""
    if not SMALLEST_STEP <= plain_number(step, "--step") <= LARGEST_STEP:
        remedy = Message("Use {low} to {high}; 1 suits most fields", low=SMALLEST_STEP, high=LARGEST_STEP)
        raise InputError(Message("a step of {step}° is out of range", step=step), remedy, place="--step")
    return step


def checked_cell(cell: float) -> float:
    """The size of a raster's cells, if it is in range for some field."""
    if not SMALLEST_CELL <= plain_number(cell, "--cell") <= LARGEST_CELL:
        remedy = Message("Use {low} to {high} m; 1 suits a field and 5 a region", low=SMALLEST_CELL, high=LARGEST_CELL)
        raise InputError(Message("cells of {cell} m are out of range", cell=cell), remedy, place="--cell")
    return cell


def checked_paper(paper: str | None) -> None:
    """Refuse an unknown paper size."""
    if paper not in (None, "a4", "letter"):
        raise InputError(Message("'{paper}' is not a paper size", paper=paper), "Use a4 or letter", place="--paper")
