"""`report.html`: a region on one page, which needs no other file."""

from __future__ import annotations

import base64
import html
from collections import defaultdict
from collections.abc import Iterable, Sequence
from urllib.parse import quote

from ...messages import Message
from ..wording import Wording
from .rows import Mapped

WORST = 20
_LISTED_FAILURES = 100  # of one reason
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; max-width: 70em; margin: 2em auto; padding: 0 1em }
h1, p, td, li { overflow-wrap: anywhere } img { max-width: 100% } td img { width: 96px; max-width: none; display: block }
table { border-collapse: collapse; width: 100% } th { text-align: left } tr { break-inside: avoid }
th, td { border-bottom: 1px solid #ddd; padding: .3em .6em } td:nth-child(-n+3) { min-width: 4.5em }
"""


def report_page(
    name: str,
    lines: Sequence[str],
    results: list[Mapped],
    picture: bytes,
    thumbnails: Sequence[bytes | None],
    wording: Wording,
) -> str:
    """The `lines`, the `picture`, the worst pivots with their `thumbnails`, and the failures by reason."""

    def tag(element: str, text: object) -> str:
        return f"<{element}>{html.escape(wording(text))}</{element}>"

    body = [tag("h1", name), *(tag("p", line) for line in lines)]
    body.append(_image(picture, wording.say("The pivots on a map, and how many are in each class")))
    if thumbnails:
        header = (Message("Rank"), Message("Could be"), Message("Pivot"), Message("Where"), Message("Verdict"))
        body += [
            tag("h2", Message("The worst pivots")),
            tag(
                "p",
                Message(
                    "Ranks within “Could be” cannot be told apart, given the terrain's error. "
                    "The small maps have north up, and the colours of the picture above; darker grey is within that error."
                ),
            ),
            f"<table><tr>{''.join(tag('th', title) for title in header)}</tr>",
        ]
        for result, thumbnail in zip(results, thumbnails, strict=False):
            row = result.row
            ranks = "–".join(map(str, dict.fromkeys((row["rank_best"], row["rank_worst"]))))
            link = f'<a href="pivots/{quote(row["folder"])}/">{html.escape(row["id"])}</a>'
            doubts = [tag("p", Message("Warning: {note}", note=row["warnings"]))] if row["warnings"] else []
            cells = (
                row["rank"],
                ranks,
                link,
                _image(thumbnail, row["id"]),
                "".join([tag("p", row["message"]), *doubts]),
            )
            body.append(f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>")
        body.append("</table>")
    if groups := failures_by_reason(results):
        body.append(tag("h2", Message("Failures, by reason")))
    for group in groups:
        listed = [tag("li", f"{one.row['id']}: {one.row['message']}") for one in group[:_LISTED_FAILURES]]
        if rest := len(group) - len(listed):
            listed.append(tag("li", Message("pivots.csv has {count} more.", count=rest)))
        heading = tag(
            "summary",
            Message(
                "{count} × as for {name}: {reason}",
                count=len(group),
                name=group[0].row["id"],
                reason=group[0].row["message"],
            ),
        )
        body.append(f"<details>{heading}<ul>{''.join(listed)}</ul></details>")
    head = (
        f'<meta charset="utf-8"><meta name="generator" content="pivot_gis">{tag("title", name)}<style>{_STYLE}</style>'
    )
    return "\n".join(
        ["<!DOCTYPE html>", f'<html lang="{wording.language}"><head>{head}</head><body>', *body, "</body></html>\n"]
    )


def failures_by_reason(results: Iterable[Mapped]) -> list[list[Mapped]]:
    """The commonest first."""
    groups = defaultdict(list)
    for result in results:
        if result.reason:
            groups[result.reason].append(result)
    return sorted(groups.values(), key=len, reverse=True)


def _image(png: bytes | None, text: str) -> str:
    return (
        f'<img alt="{html.escape(text)}" src="data:image/png;base64,{base64.b64encode(png).decode()}">' if png else ""
    )
