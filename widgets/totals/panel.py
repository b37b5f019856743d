"""The Total dock."""

from app.models.totals.item import TotalItem
from widgets.common.choices import CheckList
from widgets.common.item_panel import ItemPanel, Makers, ready
from widgets.common.labels import hint


class TotalPanel(ItemPanel[TotalItem]):
    title = "Total"
    kind = TotalItem

    @classmethod
    def makers(cls) -> Makers:
        return {"Tot&al": ready(TotalItem, name="Total")}

    def build(self) -> None:
        self.parts = CheckList({})
        self.parts.setAccessibleName("Curves to add")
        self.parts.edited.connect(lambda: self.change("Choose the parts", parts=tuple(self.parts.ticked())))
        self.add(
            hint("Tick the curves to add. They must have the same units, and cover different accidents."),
            self.parts,
            self.form,
        )

    def show_item(self, item: TotalItem) -> None:
        curves = self.session.study.choices((), item.id)
        self.parts.offer(curves | {part: "(a deleted item)" for part in item.parts if part not in curves}, item.parts)
