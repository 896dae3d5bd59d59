"""What the dock shows while it has no pivot."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QFormLayout, QLineEdit, QWidget

from ..host import say
from .starts import Starts
from .widgets import plain_label, push_button


class StartPage(QWidget):
    """How to begin, and the two ways that need no map."""

    def __init__(self, starts: Starts) -> None:
        super().__init__()
        self.position, self.length = QLineEdit(), QLineEdit()
        self.position.setPlaceholderText(say("like {example}", example="21.1404S 44.9094W"))
        self.length.setPlaceholderText(say("like {example}", example="400 m; 1320 ft"))
        self.go_button = push_button(
            say("Map it"), lambda: starts.at_position(self.position.text(), self.length.text())
        )
        self.example_button = push_button(say("Load the example"), starts.example)
        self.length.returnPressed.connect(self.go_button.click)
        advice = say(
            "Choose “Draw a pivot”, press on its centre in the map, and drag to the end of the pipe. A machine is "
            "assumed, for you to correct.\n\nWith no image to draw on, paste its position from a phone or a web map:"
        )
        form = QFormLayout(self)
        form.setVerticalSpacing(10)
        form.addRow(plain_label(advice))
        form.addRow(say("Pivot point"), self.position)
        form.addRow(say("Length"), self.length)
        form.addRow(self.go_button)
        form.addRow(plain_label(say("Or look round with no files of your own:")))
        form.addRow(self.example_button)
