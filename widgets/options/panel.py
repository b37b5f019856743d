"""The Option dock, and that of the assessment."""

from app.core.results.result import Result
from app.models.options.advice_wording import drafted_advice
from app.models.options.detail import DecisionDetail
from app.models.options.item import DecisionItem, OptionItem
from widgets.common.changes_panel import ChangesPanel
from widgets.common.choices import CheckList
from widgets.common.form import Form
from widgets.common.item_panel import ItemPanel, Makers
from widgets.common.labels import button, heading, row
from widgets.options.new_items import add_option, new_decision


class OptionPanel(ChangesPanel[OptionItem]):
    title = "Option"
    kind = OptionItem
    rarely_needed = ("renewal", "renewal_years", "benefit", "years")

    @classmethod
    def makers(cls) -> Makers:
        return {"Risk control &option": lambda parent, session: add_option(session)}

    def build(self) -> None:
        super().build()
        self.excludes = CheckList({})
        self.excludes.setAccessibleName("Cannot go with")
        self.excludes.setMaximumHeight(110)
        self.excludes.edited.connect(lambda: self.change("Exclude options", excludes=tuple(self.excludes.ticked())))
        self.add(heading("Cannot go with"), self.excludes)

    def show_item(self, item: OptionItem) -> None:
        super().show_item(item)
        others = [
            other
            for other in self.session.study.of_kind(OptionItem)
            if other.decision == item.decision and other.id != item.id
        ]
        self.excludes.offer({other.id: other.name for other in others}, item.excludes)


class DecisionPanel(ItemPanel[DecisionItem]):
    title = "Decision"
    kind = DecisionItem
    rarely_needed = ("count_losses", "spill_threshold", "currency", "price_year", "discount_lives", "switching")

    @classmethod
    def makers(cls) -> Makers:
        return {"Cost-&benefit assessment": lambda parent, session: new_decision(session)}

    def build(self) -> None:
        self._advice, self.words = "", Form(self.put)
        self.forms.append(self.words)
        self.draft_button = button(
            "Edit the drafted words", lambda: self.change("Draft the recommendation", recommendation=self._advice)
        )
        self.add(
            row(button("Add option", lambda: add_option(self.session))), self.form, self.words, row(self.draft_button)
        )

    def show_item(self, item: DecisionItem) -> None:
        self.words.show_fields(item, ("recommendation",))

    def show_result(self, result: Result | None) -> None:
        detail = result.detail_if(DecisionDetail) if result else None
        self._advice = drafted_advice(detail) if detail else ""
        self.draft_button.setEnabled(bool(self._advice))
