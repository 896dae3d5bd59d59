"""The result in words."""

from __future__ import annotations

import html

from qgis.PyQt.QtWidgets import QTextBrowser

from ..host import say
from .session import Session
from .widgets import ASSUMED_STYLE, BAD_STYLE
from .words import explained


def _paragraph(text: str, style: str = "") -> str:
    return f'<p style="margin: 0 0 2px 0; {style}">{html.escape(text)}</p>'


class Verdict(QTextBrowser):
    """Or the error that stands in its way. Its height is fixed, or the sliders would move under the mouse."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.document().setDocumentMargin(2)
        self.setFixedHeight(6 * self.fontMetrics().lineSpacing() + 10)
        self.zoomOut(1)
        session.solved.connect(self.refresh)

    def refresh(self) -> None:
        """Follow the session."""
        state = self.session.state
        if state.error:
            self.setText(_paragraph(explained(state.error, self.session.wording), BAD_STYLE))
        elif not state.view:
            self.setText(_paragraph(say("Working…")))
        else:
            outcome = state.view.outcome
            first, *rest = outcome.lines
            tried, count = outcome.record.get("what_if"), len(state.checked.draft.assumed) if state.checked else 0
            parts = [
                *([_paragraph(say("Trying: {changes}", changes=tried), "color: #0072b2")] if tried else []),
                *(
                    [_paragraph(say("Values that are assumed: {count}. See “Machine”.", count=count), ASSUMED_STYLE)]
                    if count
                    else []
                ),
                _paragraph(first, "font-weight: bold"),
                *(_paragraph(f"⚠ {note}", ASSUMED_STYLE) for note in outcome.warnings),
                *map(_paragraph, rest),
            ]
            self.setText("".join(parts))


class Notes(QTextBrowser):
    """The verdict in full, with the warnings, what was assumed, and any credit."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        session.solved.connect(self.refresh)

    def refresh(self) -> None:
        """Follow the session."""
        view, pivot = self.session.state.view, self.session.pivot
        if not (view and pivot):
            self.clear()
            return
        outcome = view.outcome
        sections = {
            say("Calibrate from gauge readings"): pivot.notes,
            say("Warnings"): outcome.warnings,
            say("Verdict"): outcome.lines,
            say("Assumed"): [
                *outcome.assumptions,
                *(say("Terrain credit: {credit}", credit=one) for one in outcome.credits),
            ],
        }
        self.setText(
            "".join(
                _paragraph(title, "font-weight: bold; margin-top: 6px") + "".join(map(_paragraph, lines))
                for title, lines in sections.items()
                if lines
            )
        )
