"""The Time window dock."""

from PySide6.QtWidgets import QWidget

from app.errors import InputError
from app.models.records.item import SelectionItem
from app.models.trees.item import Branch, TreeItem
from app.models.windows.item import WindowItem
from widgets.common.choices import Choice
from widgets.common.item_panel import ItemPanel, Makers
from widgets.common.labels import button, heading, hint, row
from widgets.session import Session


class WindowPanel(ItemPanel[WindowItem]):
    title = "Time window"
    kind = WindowItem

    @classmethod
    def makers(cls) -> Makers:
        return {"Time &window": _new_window}

    def build(self) -> None:
        self.target, self.apply_button = Choice("Apply to"), button("Apply", self._apply)
        about = hint(
            "A curve gets a subset of the recommended years; an initiating event takes their rate. Both follow "
            "later changes."
        )
        self.add(self.form, heading("Use the window for"), row(self.target, self.apply_button, stretch=0), about)

    def show_item(self, item: WindowItem) -> None:
        study = self.session.study
        targets = {(curve.id, ""): f"The curve “{curve.name}”" for curve in study.of_kind(SelectionItem)}
        targets |= {
            (tree.id, branch.id): f"{tree.name}: {branch.label}"
            for tree in study.of_kind(TreeItem)
            for branch in tree.rows
            if not branch.depth
        }
        self.target.offer(targets | {("", ""): "A new event tree"})

    def _apply(self) -> None:
        from app.models.records.splitting import by_window

        item_id, row_id = self.target.value
        target, link = self.session.study.find(item_id), self.item.id
        if isinstance(target, SelectionItem):
            self.session.add(by_window(target, link), text="Apply the window")
        elif isinstance(target, TreeItem):
            rows = tuple(
                branch.changed(link=link, link_part="") if branch.id == row_id else branch for branch in target.rows
            )
            self.session.edit("Apply the window", lambda study: study.replacing(target.changed(rows=rows)), target.id)
        else:
            self.session.add(TreeItem(name="Event tree", rows=(Branch(label="Accident", link=link),)))


def _new_window(_: QWidget, session: Session) -> WindowItem:
    if not (records := session.nearest(SelectionItem)):
        raise InputError("A time window needs casualty records, or a table of year, ships and accidents. Import one.")
    return WindowItem(name="Time window", records=records.id)
