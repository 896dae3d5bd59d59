import ast
import string

from pivot_gis.messages import Amount
from pivot_gis.outputs.wording import Wording, catalogue
from tests.builders import ROOT


def templates():
    """The first argument of every Message(...) and say(...) in the core and the plugin."""
    found = {"m of head": None}
    for path in sorted([*ROOT.glob("pivot_gis/**/*.py"), *ROOT.glob("qgis_plugin/**/*.py")]):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            named = isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", "")) in (
                "Message",
                "say",
            )
            if named and isinstance(node.args[0], ast.Constant):
                found[node.args[0].value] = None
    return list(found)


def test_portuguese_has_every_text_and_no_other():
    assert set(catalogue("pt")) == set(templates())


def test_translations_keep_their_placeholders():
    for english, portuguese in catalogue("pt").items():
        names = [{name for _, name, _, _ in string.Formatter().parse(text) if name} for text in (english, portuguese)]
        assert names[0] == names[1], english


def test_portuguese_has_decimal_commas_and_mca():
    assert [Wording("pt")(Amount(8.25, kind, 2)) for kind in ("head", "length")] == ["8,25 mca", "8,25 m"]
