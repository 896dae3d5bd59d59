import ast
import re

import pytest

from pivot_gis.messages import Amount
from pivot_gis.outputs.wording import Wording, catalogue
from tests.builders import ROOT, has_words

# Which arguments of a call are shown to the user: cause, remedy and place.
ERRORS = {
    **dict.fromkeys(("InputError", "OutputError", "ConvergenceError", "DownloadError", "ChangedError"), (0, 1, 3)),
    **dict.fromkeys(("PivotGisError", "MissingLibraryError", "CancelledError"), (0,)),
    "refuse": (2, 3),
    "error": (-2, -1),
    "located": (1,),
}


def called(node):
    return getattr(node.func, "id", getattr(node.func, "attr", "")) if isinstance(node, ast.Call) else None


def literals(node, scopes):
    """The texts that an argument can be. Text that is pieced together, and so has no translation, comes as a node."""
    if isinstance(node, ast.Constant):
        return [node.value] if node.value else []
    if isinstance(node, ast.IfExp | ast.BoolOp):
        options = [node.body, node.orelse] if isinstance(node, ast.IfExp) else node.values
        return [text for option in options for text in literals(option, scopes)]
    if isinstance(node, ast.Name):
        values = [
            step.value
            for step in scopes
            if isinstance(step, ast.Assign | ast.AugAssign)
            and ast.unparse(step.targets[0] if isinstance(step, ast.Assign) else step.target) == node.id
        ]
        return [text for value in values for text in literals(value, [])]
    return [node] if isinstance(node, ast.JoinedStr | ast.BinOp) or called(node) in ("format", "join") else []


def texts_in(source):
    """The template of every Message(...), Doubt(...) and say(...), and every text that is given to an error."""
    tree = ast.parse(source)
    for scope in [*tree.body, *(node for one in tree.body if isinstance(one, ast.ClassDef) for node in one.body)]:
        nodes = [] if isinstance(scope, ast.ClassDef) else list(ast.walk(scope))
        for node in nodes:
            if called(node) in ("Message", "Doubt", "say") and isinstance(node.args[0], ast.Constant):
                yield node.args[0].value
            elif positions := ERRORS.get(called(node)):
                shown = [node.args[index] for index in positions if index < len(node.args)]
                shown += [word.value for word in node.keywords if word.arg in ("cause", "remedy", "place")]
                yield from (text for argument in shown for text in literals(argument, [*tree.body, *nodes]))


def texts():
    paths = sorted([*ROOT.glob("pivot_gis/**/*.py"), *ROOT.glob("qgis_plugin/**/*.py")])
    return [(path, text) for path in paths for text in texts_in(path.read_text(encoding="utf-8"))]


def templates():
    return {"m of head", *(text for _, text in texts() if isinstance(text, str) and has_words(text))}


def test_portuguese_has_every_text_and_error_and_no_other():
    assert set(catalogue("pt")) == templates()


def test_no_error_is_pieced_together_or_spells_out_an_option():
    found = texts()
    assert [f"{path.name}:{text.lineno}" for path, text in found if not isinstance(text, str)] == []
    assert [
        text
        for _, text in found
        if isinstance(text, str) and has_words(text) and re.search(r"(?<![{\w])--(?!help)[a-z]", text)
    ] == []


@pytest.mark.parametrize(
    "source",
    [
        'raise InputError("it is new", "Correct it")',
        'raise InputError(f"{x} is negative", "Correct it")',
        'def f(x):\n cause = "it is " + x\n raise section.error("key", cause, "Correct it")',
        'table.refuse(wrong, "flow", "{cell} is negative", "Correct it" if x else "Try again")',
        'raise OutputError("there is no CRS", "Correct it", place=f"row {n}")',
    ],
)
def test_an_error_without_portuguese_is_caught(source):
    assert [text for text in texts_in(source) if text not in catalogue("pt")]


def test_translations_keep_their_placeholders_and_options():
    for english, portuguese in catalogue("pt").items():
        names = [set(re.findall(r"\{([\w/-]+)|(<<)", text)) for text in (english, portuguese)]
        assert names[0] == names[1], english


def test_portuguese_has_decimal_commas_and_mca():
    assert [Wording("pt")(Amount(8.25, kind, 2)) for kind in ("head", "length")] == ["8,25 mca", "8,25 m"]
