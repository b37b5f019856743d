"""The offline manual, and the check of the installation."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCharFormat, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QTextBrowser, QWidget

from app import RESOURCES
from app.core.items.item import Item
from app.models.catalogue import kind_of
from app.progress import Progress
from widgets.common import file_kinds
from widgets.common.dialogs import Dialog, ask_file
from widgets.common.labels import button, row
from widgets.session import Session

_FOLDER = RESOURCES / "manual"
CONTENTS, PARAMETERS = "README.md", "parameters.md"
_SCREEN_DOTS = 96 / 0.0254  # A metre.


def anchor(heading: str) -> str:
    """What a link calls a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class Manual(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(1000, 540)
        self.document().setDocumentMargin(14)
        self.sourceChanged.connect(self._dress)
        self.go_to(CONTENTS)

    def go_to(self, page: str) -> None:
        name, _, heading = page.partition("#")
        address = QUrl.fromLocalFile(_FOLDER / name)
        if heading:
            address.setFragment(heading)
        self.setSource(address)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """A picture has the size that its resolution gives, if that fits. The browser would scale it coarsely."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture, ratio = QImage(str(_FOLDER / QUrl(name).fileName())), self.devicePixelRatio()
        natural_width = picture.width() * _SCREEN_DOTS / max(picture.dotsPerMeterX(), _SCREEN_DOTS)
        picture = picture.scaledToWidth(
            round(min(natural_width, self.minimumWidth() - 60) * ratio), Qt.TransformationMode.SmoothTransformation
        )
        picture.setDevicePixelRatio(ratio)
        return picture

    def _dress(self, address: QUrl) -> None:
        """Qt's Markdown pads no table, and gives headings neither room nor anchors."""
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setCellPadding(4)
                frame.setFormat(look)
        block = self.document().begin()
        while block.isValid():
            if (spacing := block.blockFormat()).headingLevel() > 1:
                cursor, mark = QTextCursor(block), QTextCharFormat()
                spacing.setTopMargin(16)
                cursor.setBlockFormat(spacing)
                mark.setAnchor(True)
                mark.setAnchorNames([anchor(block.text())])
                cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
                cursor.mergeCharFormat(mark)
            block = block.next()
        if address.hasFragment():
            self.scrollToAnchor(address.fragment())


def page_for(item: Item | None, parameters_in_front: bool) -> str:
    return PARAMETERS if parameters_in_front else kind_of(item).manual if item else CONTENTS


def show_manual(parent: QWidget, page: str = CONTENTS) -> None:
    """There is one manual, which turns to the page if it is open already."""
    manual = next((browser for browser in parent.findChildren(Manual) if browser.isVisible()), None)
    if manual is None:
        manual = Manual()
        buttons = row(button("Contents", manual.home), button("Back", manual.backward))
        dialog = Dialog(parent, "KeelRisk manual", buttons, manual)
        dialog.hide()
        dialog.setModal(False)  # To be read beside the work.
        dialog.show()
    manual.go_to(page)
    manual.window().raise_()
    manual.window().activateWindow()


def verify_installation(parent: QWidget, session: Session) -> None:
    def start(path: Path) -> None:
        def work(progress: Progress) -> tuple[bool, str]:
            from app.verification.validation import verify

            return verify(path, progress)

        def done(outcome: tuple[bool, str]) -> None:
            (session.told if outcome[0] else session.complained).emit(f"{outcome[1]} The workbook is {path}.")

        session.write(path, work, done)

    ask_file(parent, "Save the validation workbook", file_kinds.WORKBOOKS, start, "KeelRisk validation.xlsx")
