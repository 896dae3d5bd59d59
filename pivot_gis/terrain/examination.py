"""Asking of a raster's cells under a field whether they are the ground."""

from __future__ import annotations

from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import Amount, Message
from .lookalikes import lookalike, name_suggests_no_ground
from .steps import seam_in
from .surface import Surface

if TYPE_CHECKING:
    from .dem import Tile


def examine(tile: Tile, stored: Array, heights: Array, cell_size: float, surface: Surface) -> None:
    """Refuse cells that are certainly no ground, and tell the surface of any doubt. `heights` has NaN for nodata."""
    file, known = PurePath(tile.name).name, np.isfinite(heights)
    if not known.any():
        return

    def say(notes: list[str], message: Message) -> None:
        """Once for each file, though a fine raster is read in many windows."""
        said = (note for note in notes if isinstance(note, Message) and note.template == message.template)
        if all(note.values["file"] != file for note in said):
            notes.append(message)

    if found := lookalike(np.where(known, stored, np.nan), cell_size, tile.label, tile.eight_bit, tile.overview):
        kind, certain = found
        if certain and not tile.unit_given:
            signs = (
                Message("by its name and values") if name_suggests_no_ground(tile.label) else Message("by its values")
            )
            raise InputError(
                Message("{signs} this is {kind}, not a grid of heights", signs=signs, kind=kind),
                Message("Give the field's DEM. If these really are heights, give their unit with {--z-unit}"),
                tile.name,
            )
        doubt = Message(
            "{file} looks like {kind}, and not like heights. Check that it is the DEM.", file=file, kind=kind
        )
        say(surface.warnings, doubt)
    if (lowest := np.nanmin(heights)) < np.nanmax(heights):
        if step := seam_in(heights, cell_size):
            doubt = Message(
                "{file} has a straight step of {step} across the field, as where tiles on two vertical datums were "
                "joined, or at the edge of a wood. Pressures beyond it are off by as much.",
                file=file,
                step=Amount(step, "length"),
            )
            say(surface.warnings, doubt)
    elif len(np.unique(tile.overview())) <= 1:
        doubt = Message(
            "{file} has one height everywhere, which no real ground has; the map shows level ground.", file=file
        )
        say(surface.warnings, doubt)
    else:
        height = Amount(lowest, "length")
        note = Message(
            "{file}: every height here is {height}, which was taken as level ground.", file=file, height=height
        )
        say(surface.assumptions, note)
