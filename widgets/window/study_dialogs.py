"""The study's details, and the choice of what goes into its report."""

from PySide6.QtWidgets import QWidget

from app.study.study import About, SectionTexts
from widgets.common.choices import CheckList
from widgets.common.dialogs import Dialog
from widgets.common.form import Form
from widgets.common.item_panel import ScrollingPanel
from widgets.common.labels import hint
from widgets.session import Session


def _form(session: Session, paths: list[str]) -> Form:
    def apply(path: str, value: object) -> None:
        after = session.study.put(path, value)
        session.edit(f"Change {after.explain(path).label.lower()}", lambda _: after)

    form = Form(apply)
    form.show_fields(session.study, paths)
    return form


def edit_details(parent: QWidget, session: Session) -> None:
    panel = ScrollingPanel()
    form = _form(session, [*(f"about.{name}" for name in About.model_fields), "seed", "latin"])
    panel.add(form)
    panel.setMinimumSize(560, 500)
    Dialog(parent, "Study details", panel)
    form.go_to("about.title")


def edit_texts(parent: QWidget, session: Session) -> None:
    panel = ScrollingPanel()
    panel.add(_form(session, [f"report.texts.{name}" for name in SectionTexts.model_fields]))
    panel.setMinimumSize(640, 500)
    about = hint("Each text opens its section of the report. A line that begins with a dash becomes a bullet.")
    Dialog(parent, "Report text", about, panel)


def choose_contents(parent: QWidget, session: Session) -> None:
    names = {item.id: item.name for item in session.study.items}
    sheets = CheckList(names, set(names) - set(session.study.report.left_out))

    def apply() -> None:
        left_out = tuple(name for name in names if name not in sheets.ticked())
        session.edit("Choose the report's sheets", lambda study: study.put("report.left_out", left_out))

    sheets.edited.connect(apply)
    about = hint("The items that get a section or a sheet. Verdicts, assumptions and warnings are always included.")
    Dialog(
        parent,
        "Report contents",
        about,
        sheets,
        _form(session, ["report.template", "report.all_charts", "report.imported_rows"]),
    )
