"""The QGIS plugin: Processing parameters in, the core's jobs called, styled layers out."""

import sys
from typing import Any

_OLDEST_PYTHON = (3, 11)

# On unloading, QGIS forgets only the modules that it saw imported. The rest would mix with a new copy's classes.
for _stale in [name for name in [*sys.modules] if name.startswith(f"{__name__}.")]:
    del sys.modules[_stale]


def classFactory(iface: Any) -> Any:
    """QGIS's entry point."""
    if sys.version_info < _OLDEST_PYTHON:
        from .old_python import Notice

        return Notice()
    from .plugin import Plugin

    return Plugin()
