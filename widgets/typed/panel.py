"""The Typed curve dock."""

from app.models.typed.item import TypedCurveItem
from widgets.common.item_panel import ItemPanel, Makers, ready
from widgets.common.labels import hint


class TypedCurvePanel(ItemPanel[TypedCurveItem]):
    title = "Typed curve"
    kind = TypedCurveItem

    @classmethod
    def makers(cls) -> Makers:
        return {"&Typed curve": ready(TypedCurveItem, name="Typed curve")}

    def build(self) -> None:
        self.rows = self.grid("rows", "Rows")
        self.rows.setMinimumHeight(200)
        self.add(hint("Type the rows, or paste two columns from Excel."), self.rows, self.form)

    def show_item(self, item: TypedCurveItem) -> None:
        self.rows.show_rows(item.headings, item.rows)
