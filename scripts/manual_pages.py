"""The manual as web pages, which the plugin carries so that its Help buttons need no network and no public address.

The plugin is built with nothing but Python, so this converts just the Markdown that the manual uses. A test holds
each page to what a full converter makes of it.
"""

import html
import re
from collections.abc import Iterator
from pathlib import Path

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; max-width: 60rem; margin: 1rem auto; padding: 0 1rem }}
table {{ border-collapse: collapse; margin: 1rem 0 }}
th, td {{ border: 1px solid #ccc; padding: .25rem .6rem; text-align: left; vertical-align: top }}
pre {{ background: #f4f4f4; padding: .6rem; overflow-x: auto }}
img {{ max-width: 100% }}
a {{ color: #0072b2 }}
</style></head>
<body><nav><a href="index.html#manual">Pivot GIS: all pages</a></nav>
<main>
{body}
</main></body></html>
"""
_BLOCK = re.compile(r"(?ms)^```\w*\n(?P<code>.*?)^```$|^(?P<text>[^\n]+(?:\n[^\n]+)*)")
_SPAN = re.compile(
    r"`(?P<code>[^`]+)`|(?P<picture>!?)\[(?P<label>(?:`[^`]*`|[^][`])+)\]\((?P<target>[^)]+)\)"
    r"|\*\*(?P<strong>[^*]+)\*\*|\*(?P<em>[^*\s][^*]*)\*"
)
_ITEM = re.compile(r"(?m)^(?:-|\d+\.) ")


def pages(root: Path) -> Iterator[tuple[Path, bytes]]:
    """The manual's files, by their paths in its folder. The README is its first page."""
    for source in (root / "README.md", *sorted((root / "docs").glob("*.md"))):
        text = source.read_text(encoding="utf-8")
        page = _PAGE.format(title=html.escape(text.partition("\n")[0].lstrip("# ")), body=body_of(text))
        yield Path(address_of(source.name)), page.encode()
    for picture in sorted((root / "docs" / "images").glob("*.png")):
        yield Path("images", picture.name), picture.read_bytes()


def address_of(target: str) -> str:
    """Where a link in the sources leads from the plugin's manual, beside which the sample is called `example`."""
    target = target.removeprefix("../").removeprefix("docs/")
    if target.startswith("sample_dem/"):
        return f"../example/{target.removeprefix('sample_dem/')}"
    return re.sub(r"\.md\b", ".html", target.replace("README.md", "index.md"))


def body_of(markdown: str) -> str:
    """A page's content as HTML."""
    return "\n".join(
        _block(match["text"]) if match["text"] else f"<pre><code>{html.escape(match['code'])}</code></pre>"
        for match in _BLOCK.finditer(markdown)
    )


def _block(text: str) -> str:
    if heading := re.fullmatch(r"(#+) (.*)", text):
        level, anchor = len(heading[1]), re.sub(r"[^\w -]", "", heading[2].lower()).replace(" ", "-")
        return f'<h{level} id="{anchor}">{_spans(heading[2])}</h{level}>'
    if text.startswith("<img"):
        return text.replace('src="docs/', 'src="')
    if text.startswith("|"):
        header, _, *rows = text.splitlines()
        return f"<table><thead>{_row(header, 'th')}</thead><tbody>{''.join(_row(row, 'td') for row in rows)}</tbody></table>"
    if _ITEM.match(text):
        tag = "ul" if text.startswith("-") else "ol"
        return f"<{tag}>{''.join(f'<li>{_spans(item)}</li>' for item in _ITEM.split(text)[1:])}</{tag}>"
    return f"<p>{_spans(text)}</p>"


def _row(line: str, tag: str) -> str:
    return f"<tr>{''.join(f'<{tag}>{_spans(cell.strip())}</{tag}>' for cell in line.split('|')[1:-1])}</tr>"


def _spans(text: str) -> str:
    def tagged(match: re.Match[str]) -> str:
        if match["code"]:
            return f"<code>{match['code']}</code>"
        if match["picture"]:
            return f'<img src="{address_of(match["target"])}" alt="{match["label"]}">'
        if match["label"]:
            return f'<a href="{address_of(match["target"])}">{_SPAN.sub(tagged, match["label"])}</a>'
        tag = "strong" if match["strong"] else "em"
        return f"<{tag}>{_SPAN.sub(tagged, match[tag])}</{tag}>"

    return _SPAN.sub(tagged, html.escape(text))
