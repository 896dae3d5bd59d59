"""The QGIS plugin: Processing parameters in, the core's jobs called, styled layers out."""

from typing import Any


def classFactory(iface: Any) -> Any:
    """QGIS's entry point."""
    from .plugin import Plugin

    return Plugin()
