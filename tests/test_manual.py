"""The manual's Python examples run, and its list of public names is the package's."""

import ast
import doctest
import re
import shutil
import subprocess
import sys

import pytest

import pivot_gis
from tests.builders import ROOT, SAMPLE

PAGE = ROOT / "docs" / "python.md"


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(SAMPLE, tmp_path / "sample_dem")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_examples_print_what_the_page_shows(clone):
    failed, tried = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert (failed, tried > 20) == (0, True)


def test_the_readmes_example_writes_the_maps(clone, capsys):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    exec(code, {})
    assert "No part of the field is short" in capsys.readouterr().out
    assert {"overview.png", "deficit.tif"} <= {path.name for path in (clone / "out").iterdir()}


def test_ci_ends_with_the_readmes_first_two_commands():
    commands = re.findall(r"```sh\n(.*?)\n```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    assert (ROOT / ".ci" / "run").read_text(encoding="utf-8").splitlines()[-2:] == commands[:2]


def test_every_public_name_loads_is_typed_and_is_on_the_page():
    names = set(pivot_gis.__all__)
    assert all(getattr(pivot_gis, name) is not None for name in names)
    assert names - set(re.findall(r"\w+", PAGE.read_text(encoding="utf-8"))) == {"__version__"}
    nodes = ast.walk(ast.parse((ROOT / "pivot_gis" / "__init__.py").read_text(encoding="utf-8")))
    assert {node.asname for node in nodes if isinstance(node, ast.alias) and node.asname} == names


def core_imports(path):
    """What a front end's file imports from the core, as (module inside it, name)."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((one.name, "") for one in node.names if one.name.startswith("pivot_gis"))
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            if module.startswith(prefix := ".." if "cli" in path.relative_to(ROOT).parts else "pivot_gis"):
                yield from ((module.removeprefix(prefix), one.name) for one in node.names)


def test_the_command_line_and_the_plugin_import_only_public_names():
    files = [*ROOT.glob("pivot_gis/cli/*.py"), *ROOT.glob("qgis_plugin/**/*.py")]
    imported = {pair for path in files for pair in core_imports(path)}
    assert ("", "map_pivot") in imported
    assert imported - {("", name) for name in pivot_gis.__all__} == set()


def test_pandas_and_matplotlib_load_only_when_asked_for():
    program = (
        "import sys, pivot_gis; loaded = lambda: print(sorted({'pandas', 'matplotlib'} & set(sys.modules)));"
        "[getattr(pivot_gis, name) for name in pivot_gis.__all__];"
        "result = pivot_gis.map_pivot('invernada.toml', 'dem.tif', step=30, cell=20);"
        "str(result), result.summary, result.rasters, loaded(), result.positions, loaded()"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=SAMPLE, capture_output=True, text=True)
    assert done.stdout.split() == ["[]", "['pandas']"], done.stderr


def test_windows_shells_can_parse_the_manuals_commands():
    """Windows PowerShell has no `&&`, and cmd.exe no single quotes. The README's first two commands are given again for them."""
    texts = [path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))]
    blocks = [block for text in texts for block in re.findall(r"```(?:sh|powershell)\n(.*?)\n```", text, re.DOTALL)]
    first, _, for_windows, *others = blocks
    for_windows = for_windows.replace(".\\.venv", ".venv")
    assert for_windows.replace("\n", " && ").replace("\\Scripts\\", "/bin/").replace("py -m", "python3 -m") == first
    for line in "\n".join([for_windows, *others]).splitlines():
        bare = re.sub(r'"[^"$`]*"|(^|\s)#.*', "", line)
        assert not re.search(r"""[&'"$`<>(){};,@]|\\$|^\w+=""", bare), line
