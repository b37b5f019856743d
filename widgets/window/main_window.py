"""The main window: the panels, with their menus."""

from __future__ import annotations

from widgets.window.menus import build_menus
from widgets.window.workbench import Workbench


class MainWindow(Workbench):
    def __init__(self) -> None:
        super().__init__()
        build_menus(self)
        self.begin()
