"""`report.html`: a region on one page, which needs no other file."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ...messages import Message
from ..report import Page, image, link
from ..wording import Wording
from .rows import Mapped

WORST = 20
_LISTED_FAILURES = 100  # of one reason


def report_page(
    name: str,
    lines: Sequence[str],
    results: list[Mapped],
    picture: bytes,
    thumbnails: Sequence[bytes | None],
    files: Iterable[str],
    wording: Wording,
) -> str:
    """The `lines`, the `picture`, the worst pivots with their `thumbnails`, the failures by reason, and the `files`."""
    page = Page(name, wording)
    page.add_lines(lines)
    body, tag = page.body, page.tag
    body.append(image(picture, wording.say("The pivots on a map, and how many are in each class")))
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
            doubts = [tag("p", Message("Warning: {note}", note=row["warnings"]))] if row["warnings"] else []
            cells = (
                row["rank"],
                ranks,
                link(f"pivots/{row['folder']}/", row["id"]),
                image(thumbnail, row["id"]),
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
    page.add_files(files)
    return str(page)


def failures_by_reason(results: Iterable[Mapped]) -> list[list[Mapped]]:
    """The commonest first."""
    groups = defaultdict(list)
    for result in results:
        if result.reason:
            groups[result.reason].append(result)
    return sorted(groups.values(), key=len, reverse=True)
