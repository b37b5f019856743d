"""Brings Open-PSA files into the open study."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from app.progress import Progress
from widgets.common import file_kinds
from widgets.common.dialogs import ask_files
from widgets.session import Session

if TYPE_CHECKING:
    from app.formats.openpsa.reader import OpenPsaModel


def import_open_psa(session: Session, *paths: Path) -> None:
    """The files make one model."""

    def read(progress: Progress) -> OpenPsaModel:
        from app.formats.openpsa.reader import read_model

        return read_model(paths, progress)

    def add(model: OpenPsaModel) -> None:
        if session.edit("Import from Open-PSA", model.added_to, model.items[0].id) and model.event_trees:
            session.told.emit("The event trees come without consequences. Give them before you use their curves.")

    session.jobs.start("import", read, add)


def ask_for_open_psa(parent: QWidget, session: Session) -> None:
    filters = file_kinds.OPEN_PSA + file_kinds.ANY
    ask_files(parent, "Import the files of one model", filters, partial(import_open_psa, session))
