"""The figures. Their modules load matplotlib, which is slow, so a job's outputs import them only to draw."""

import io
import warnings
from typing import Any


def png(figure: Any, dpi: int = 110) -> bytes:
    """A figure as a PNG file's content."""
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(buffer, format="png", dpi=dpi)
    return buffer.getvalue()
