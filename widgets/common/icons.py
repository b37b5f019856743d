"""Icons, drawn in any colour from the outlines in the resources. Those of items are named by their kinds."""

import json
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from app import RESOURCES

_ON_ANY_GROUND = "#4a86c0"


@cache
def outlines() -> dict[str, str]:
    return dict(json.loads((RESOURCES / "icons" / "outlines.json").read_text(encoding="utf-8")))


@cache
def icon(name: str, colour: str = _ON_ANY_GROUND) -> QIcon:
    made = QIcon()
    for mode, ink in ((QIcon.Mode.Normal, colour), (QIcon.Mode.Selected, "white")):
        renderer = QSvgRenderer(
            f'<svg viewBox="0 0 24 24"><path d="{outlines()[name]}" fill="none" stroke="{ink}" stroke-width="2.2" '
            'stroke-linecap="round" stroke-linejoin="round"/></svg>'.encode()
        )
        for size in (16, 32):
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                renderer.render(painter)
            made.addPixmap(pixmap, mode)
    return made
