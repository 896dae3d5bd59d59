"""Starts each QGIS that is found, to run the plugin's tests, the desktop's, and those of the core that need repeating."""

import configparser
import html.parser
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import pivot_gis
from tests.builders import ROOT
from tests.desktop import run_in_desktop
from tests.qgis_installs import NEEDED, installs

# The core's tests whose outcome hangs on a library's version or on the raster back end, by what they hang on.
ON_QGIS_LIBRARIES = {
    "GDAL's rasters": "storage/test_raster_contract inputs/test_rasters terrain/test_dem",
    "GDAL's downloads": "inputs/test_public_faults inputs/test_public_fallback",
    "fiona or pyogrio, and pandas": "storage/test_content storage/test_workbooks inputs/test_objects",
    "shapely": "inputs/test_inventories maps/test_outline maps/test_zones",
    "pyproj": "terrain/test_datum_grids",
    "scipy": "terrain/test_survey_and_profiles",
    "matplotlib and numpy, through every job": "jobs/test_results::test_a_result_holds_what_it_later_writes",
    "contourpy": "jobs/test_results::test_rasters_and_contours_are_those_of_the_files",
}
SUITES = {
    "plugin": ["tests/in_qgis"],
    "libraries": [
        "tests/" + re.sub("(?=::)|$", ".py", name, count=1)
        for names in ON_QGIS_LIBRARIES.values()
        for name in names.split()
    ],
}


def options(folder):
    return ["-q", "-p", "no:cacheprovider", f"--basetemp={folder / 'tests'}"]


def test_a_library_that_qgis_lacks_is_named_and_the_readme_names_them_all():
    assert {"qgis", "openpyxl"} & set(installs()[0].missing("import sys; sys.modules['openpyxl'] = None"))
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [package for package in NEEDED.values() if f"python3-{package}" not in readme] == []


if not importlib.util.find_spec("qgis"):

    @pytest.fixture(params=installs(), ids=lambda qgis: qgis.name)
    def qgis(request):
        if missing := request.param.missing():
            pytest.skip(f"QGIS was not tested: {request.param.python} lacks {', '.join(missing)}")
        return request.param

    @pytest.mark.parametrize("suite", SUITES)
    def test_in_qgis_python(qgis, suite, tmp_path, record_property):
        done = qgis.run_python(
            "-m", "pytest", *options(tmp_path), *SUITES[suite], PIVOT_GIS_SCRIPTS=os.path.dirname(sys.executable)
        )
        assert done.returncode == 0, done.stdout + done.stderr
        record_property(f"{qgis.title}, {suite}", done.stdout.splitlines()[-1])

    def test_in_qgis_desktop(qgis, tmp_path, record_property):
        if not (shutil.which("xvfb-run") and shutil.which("xauth")):
            pytest.skip("The workbench was not tested: this machine lacks xvfb or xauth")
        program = f"import pytest; print('status', int(pytest.main({[*options(tmp_path), 'tests/in_desktop']})))"
        status, output = run_in_desktop(qgis, program, tmp_path)
        assert (status, output.splitlines()[-1]) == (0, "status 0"), output
        record_property(f"{qgis.title}, desktop", output.splitlines()[-2])


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    out = tmp_path_factory.mktemp("built") / "plugin.zip"
    subprocess.run([sys.executable, ROOT / "scripts" / "build_plugin.py", out, "--email", "a@example.org"], check=True)
    return out


def test_the_zip_keeps_the_repository_rules(built):
    archive = zipfile.ZipFile(built)
    names = archive.namelist()
    assert built.stat().st_size < 25e6
    assert {name.split("/")[0] for name in names} == {"pivotgis"}
    assert {f"pivotgis/{name}" for name in ("__init__.py", "metadata.txt", "LICENSE", "README.md", "icon.svg")} <= set(
        names
    )
    assert not [name for name in names if name.endswith((".pyc", ".so", ".pyd")) or "/test" in name]
    assert not [name for name in names if name.endswith(".py") and b"from pivot_gis" in archive.read(name)]
    metadata = configparser.ConfigParser()
    metadata.read_string(archive.read("pivotgis/metadata.txt").decode())
    general = metadata["general"]
    assert (general["version"], general["email"]) == (pivot_gis.__version__, "a@example.org")
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert general["changelog"].startswith(pivot_gis.__version__)


class Page(html.parser.HTMLParser):
    """A page's tags and words in order, its anchors, and the addresses that it refers to."""

    def __init__(self, text):
        super().__init__()
        self.content, self.anchors, self.links = [], {""}, []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.content.append(f"<{tag}>")
        self.anchors |= {value for name, value in attributes if name == "id"}
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.content += data.split()


def test_the_plugins_manual_is_what_a_full_converter_makes_and_its_links_lead_somewhere(built):
    from markdown_it import MarkdownIt

    zipfile.ZipFile(built).extractall()
    folder, converter = Path("pivotgis", "manual"), MarkdownIt().enable("table")
    sources = {"index": ROOT / "README.md", **{path.stem: path for path in ROOT.glob("docs/*.md")}}
    pages = {
        name: Page((folder / f"{name}.html").read_text(encoding="utf-8").partition("<main>")[2]) for name in sources
    }
    for name, page in pages.items():
        assert page.content == Page(converter.render(sources[name].read_text(encoding="utf-8"))).content, name
        for file, _, anchor in (link.partition("#") for link in page.links):
            assert (folder / (file or f"{name}.html")).is_file(), (name, file)
            assert not anchor or anchor in pages[Path(file).stem or name].anchors, (name, file, anchor)
