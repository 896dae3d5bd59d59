"""A job's results on one web page, which needs no other file to be read."""

from __future__ import annotations

import base64
import html
from collections.abc import Iterable, Sequence
from urllib.parse import quote

from ..messages import Message
from ..storage import qml
from .wording import Wording

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; max-width: 70em; margin: 2em auto; padding: 0 1em }
h1, p, td, li { overflow-wrap: anywhere } img { max-width: 100% } td img { width: 96px; max-width: none; display: block }
table { border-collapse: collapse; width: 100% } th { text-align: left } tr { break-inside: avoid }
th, td { border-bottom: 1px solid #ddd; padding: .3em .6em } td:nth-child(-n+3) { min-width: 4.5em }
"""


class Page:
    """HTML in a reader's `wording`. Whatever text it is given stays text."""

    def __init__(self, title: str, wording: Wording) -> None:
        self.title, self.wording = title, wording
        self.body = [self.tag("h1", title)]

    def tag(self, element: str, text: object) -> str:
        """One element."""
        return f"<{element}>{html.escape(self.wording(text))}</{element}>"

    def add_lines(self, lines: Sequence[str]) -> None:
        """Sentences, with the first in bold; a table keeps its columns."""
        for number, line in enumerate(lines):
            block, text = "pre" if "\n" in line else "p", html.escape(self.wording(line))
            self.body.append(f"<{block}>{text if number else self.tag('strong', line)}</{block}>")

    def add_list(self, heading: Message, entries: Iterable[str]) -> None:
        """Entries that are HTML already, under a heading, if there are any."""
        if items := "".join(f"<li>{entry}</li>" for entry in entries):
            self.body += [self.tag("h2", heading), f"<ul>{items}</ul>"]

    def add_files(self, names: Iterable[str]) -> None:
        """Links to the files beside the page, but for styles, which nobody opens."""
        self.add_list(Message("Files"), (link(name, name) for name in sorted(names) if not name.endswith(qml.SUFFIX)))

    def __str__(self) -> str:
        head = f'<meta charset="utf-8"><meta name="generator" content="pivot_gis">{self.tag("title", self.title)}'
        opening = f'<html lang="{self.wording.language}"><head>{head}<style>{_STYLE}</style></head><body>'
        return "\n".join(["<!DOCTYPE html>", opening, *self.body, "</body></html>\n"])


def link(path: str, text: str) -> str:
    """To a path relative to the page."""
    return f'<a href="{quote(path, errors="replace")}">{html.escape(text)}</a>'


def image(png: bytes | None, text: str) -> str:
    """A picture inside the page."""
    return (
        f'<img alt="{html.escape(text)}" src="data:image/png;base64,{base64.b64encode(png).decode()}">' if png else ""
    )
