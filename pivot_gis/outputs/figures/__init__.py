"""The figures. Their modules load matplotlib, which is slow, so a job's outputs import them only to draw."""

import io
import textwrap
import warnings
from collections.abc import Iterable
from typing import Any

from ..record import source_lines
from ..wording import Wording


def png(figure: Any, dpi: int = 110) -> bytes:
    """A figure as a PNG file's content."""
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(buffer, format="png", dpi=dpi, pil_kwargs={"compress_level": 2})
    return buffer.getvalue()


def credited(figure: Any, notes: Iterable[str], wording: Wording) -> Any:
    """A figure with a layout engine, made taller for a footer if its `notes` tell of public terrain."""
    width, height = figure.get_size_inches()
    if footer := add_credits(figure, notes, wording):
        share = footer / (height + footer)
        figure.set_size_inches(width, height + footer)
        figure.get_layout_engine().set(rect=(0, share, 1, 1 - share))
    return figure


def add_credits(figure: Any, notes: Iterable[str], wording: Wording) -> float:
    """Write that footer at the bottom of any figure, and return the inches that it needs."""
    width = figure.get_figwidth()
    if lines := [part for line in source_lines(notes) for part in textwrap.wrap(wording(line), int(15.5 * width))]:
        style = {"size": 8, "va": "bottom", "linespacing": 1.3, "in_layout": False}
        figure.text(0.01 * width, 0.05, "\n".join(lines), transform=figure.dpi_scale_trans, **style)
    return 0.1 + 0.145 * len(lines) if lines else 0.0
