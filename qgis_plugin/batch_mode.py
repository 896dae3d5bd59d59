"""Listing a row's report in the Results Viewer, for Processing's batch dialog.

That dialog raises a Python error for each HTML output that a row returns. So a row returns none.
"""

from __future__ import annotations

import time
from typing import Any


def is_batch_row(feedback: Any) -> bool:
    """Whether the batch dialog started this run, which the class of its feedback tells in QGIS 3.22 and in later ones."""
    return feedback is not None and any(map(feedback.inherits, ("BatchFeedback", "QgsProcessingBatchFeedback")))


def list_report(icon: Any, name: str, path: str) -> None:
    """Add a web page to the Results Viewer. Call it on the main thread."""
    from processing.core.ProcessingResults import resultsList

    resultsList.addResult(icon=icon, name=name, timestamp=time.localtime(), result=path)
