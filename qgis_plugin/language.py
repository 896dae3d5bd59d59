"""QGIS's language. The notice for an old Python uses it too, so it imports nothing of the core."""

from qgis.core import QgsApplication, QgsSettings


def language() -> str:
    """Portuguese if QGIS is set to it, else English."""
    locale = QgsSettings().value("locale/userLocale") or QgsApplication.locale()  # only the setting knows of --lang
    return "pt" if str(locale).lower().startswith("pt") else "en"
