"""Small pieces that the workbench's parts share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QFrame, QHBoxLayout, QLabel, QMenu, QPushButton, QScrollArea, QToolButton

# Each has its own text colour, so that it reads in a dark theme too.
ASSUMED = ("#fff4d6", "#6b4e00")
BAD = ("#fde0dd", "#a50f15")
ASSUMED_STYLE, BAD_STYLE = (f"background: {ground}; color: {text}" for ground, text in (ASSUMED, BAD))


def tool_button(tip: str, action: Callable[[], object] | Any, icon: str = "") -> Any:
    """One of QGIS's icons, or else the tip as text, which calls a function or opens a menu."""
    button = QToolButton()
    button.setText(f"{tip} ")
    if icon:
        button.setIcon(QgsApplication.getThemeIcon(f"/{icon}.svg"))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    button.setAutoRaise(True)
    if isinstance(action, QMenu):
        button.setMenu(action)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    else:
        button.clicked.connect(lambda: action())
    return button


def push_button(text: str, action: Callable[[], object], tip: str = "") -> Any:
    """A button with words."""
    button = QPushButton(text)
    button.setToolTip(tip)
    button.clicked.connect(lambda: action())
    return button


def plain_label(text: str = "") -> Any:
    """Text that wraps, and is never taken for markup."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


def narrow_box() -> Any:
    """A list whose long entries do not widen the dock."""
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(6)
    return box


def row_of(*widgets: Any) -> Any:
    """Side by side."""
    row = QHBoxLayout()
    row.setSpacing(3)
    for widget in widgets:
        row.addWidget(widget)
    return row


def scrolling(widget: Any) -> Any:
    """So that a small screen never makes the window too tall."""
    area = QScrollArea()
    area.setWidget(widget)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    return area
