"""The QGIS plugin: Processing parameters in, the core's jobs called, styled layers out."""

import sys
from typing import Any

_OLDEST_PYTHON = (3, 11)


def classFactory(iface: Any) -> Any:
    """QGIS's entry point."""
    if sys.version_info < _OLDEST_PYTHON:
        from .old_python import Notice

        return Notice(iface)
    from .plugin import Plugin

    return Plugin()
