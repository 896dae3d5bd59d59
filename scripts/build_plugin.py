"""Build the QGIS plugin: python scripts/build_plugin.py OUT.zip

The core is nested in the plugin's folder, and the plugin's imports of it are made relative, so
it needs nothing installed and cannot clash with a `pivot_gis` from pip. Only the standard
library is used, and the same sources always give the same zip.
"""

import argparse
import configparser
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from manual_pages import pages

ROOT = Path(__file__).resolve().parent.parent
FOLDER = "pivotgis"
PUBLISHER_FIELDS = ("email", "repository", "tracker", "homepage")
_KINDS = (".py", ".csv", ".json", ".geojson", ".svg", ".tif", ".toml", ".md")
_NOT_IN_QGIS = (
    "sample_dem/region/",
    "pivot_gis/cli/",
    "pivot_gis/__main__.py",
    "pivot_gis/storage/rasters/with_rasterio.py",
)


def files(folder: str) -> Iterator[tuple[Path, bytes]]:
    """The files of a folder that belong in the plugin, by their paths inside it."""
    for path in sorted((ROOT / folder).rglob("*")):
        inner = path.relative_to(ROOT / folder)
        if path.suffix in _KINDS and not path.relative_to(ROOT).as_posix().startswith(_NOT_IN_QGIS):
            yield inner, path.read_bytes()


def contents(publisher: dict[str, str]) -> Iterator[tuple[Path, bytes]]:
    """Every file of the plugin."""
    metadata = (ROOT / "metadata.txt").read_text(encoding="utf-8")
    for field, value in publisher.items():
        metadata = re.sub(rf"(?m)^{field}=.*$", lambda _, line=f"{field}={value}": line, metadata)
    configparser.ConfigParser().read_string(metadata)
    yield Path("metadata.txt"), metadata.encode()
    yield from ((Path(name), (ROOT / name).read_bytes()) for name in ("LICENSE", "README.md"))
    yield from (("manual" / path, content) for path, content in pages(ROOT))
    for path, content in files("qgis_plugin"):
        yield path, re.sub(rb"(?m)^(\s*from )pivot_gis\b", rb"\1" + b"." * len(path.parts) + b"pivot_gis", content)
    for source, target in (("pivot_gis", "pivot_gis"), ("sample_dem", "example")):
        yield from ((target / path, content) for path, content in files(source))


def main() -> None:
    """Write the zip."""
    parser = argparse.ArgumentParser(description="Build the QGIS plugin.")
    parser.add_argument("out", type=Path, help="the zip to write")
    for field in PUBLISHER_FIELDS:
        parser.add_argument(f"--{field}", help=f"the {field} that the plugin repository should show")
    arguments = parser.parse_args()
    entries = list(contents({field: value for field in PUBLISHER_FIELDS if (value := getattr(arguments, field))}))
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(arguments.out, "w") as archive:
        for path, content in entries:
            entry = zipfile.ZipInfo(f"{FOLDER}/{path.as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    print(f"Wrote {arguments.out} ({arguments.out.stat().st_size / 1000:.0f} kB)")


if __name__ == "__main__":
    main()
