"""The offline manual, and the check of the installation."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument, QTextTable
from PySide6.QtWidgets import QTextBrowser, QWidget

from app import RESOURCES
from app.progress import Progress
from widgets.common import file_kinds
from widgets.common.dialogs import Dialog, ask_file
from widgets.common.labels import button, row
from widgets.session import Session

_FOLDER = RESOURCES / "manual"


class Manual(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(1000, 540)
        self.document().setDocumentMargin(14)
        self.sourceChanged.connect(self._dress)
        self.setSource(QUrl.fromLocalFile(_FOLDER / "README.md"))

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Pictures are scaled here, since the browser would do it coarsely."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture, ratio = QImage(str(_FOLDER / QUrl(name).fileName())), self.devicePixelRatio()
        picture = picture.scaledToWidth(
            round((self.minimumWidth() - 60) * ratio), Qt.TransformationMode.SmoothTransformation
        )
        picture.setDevicePixelRatio(ratio)
        return picture

    def _dress(self) -> None:
        """Markdown cannot pad a table."""
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setCellPadding(4)
                frame.setFormat(look)


def show_manual(parent: QWidget) -> None:
    manual = Manual()
    dialog = Dialog(
        parent, "KeelRisk manual", row(button("Contents", manual.home), button("Back", manual.backward)), manual
    )
    dialog.hide()
    dialog.setModal(False)  # To be read beside the work.
    dialog.show()


def verify_installation(parent: QWidget, session: Session) -> None:
    def start(path: Path) -> None:
        def work(progress: Progress) -> tuple[bool, str]:
            from app.verification.validation import verify

            return verify(path, progress)

        def done(found: tuple[bool, str]) -> None:
            (session.told if found[0] else session.complained).emit(f"{found[1]} The workbook is {path}.")

        session.write(path, work, done)

    ask_file(parent, "Save the validation workbook", file_kinds.WORKBOOKS, start, "KeelRisk validation.xlsx")
