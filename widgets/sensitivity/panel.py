"""The Sensitivity dock."""

from app.core.results.result import Result
from app.models.sensitivity.item import SensitivityItem
from widgets.common.dialogs import Dialog
from widgets.common.input_picker import InputPicker, input_title
from widgets.common.item_panel import ItemPanel, Makers
from widgets.common.labels import button, heading, hint, label, row
from widgets.sensitivity.new_analysis import new_analysis


class SensitivityPanel(ItemPanel[SensitivityItem]):
    title = "Sensitivity"
    kind = SensitivityItem

    @classmethod
    def makers(cls) -> Makers:
        return {"Se&nsitivity analysis": lambda parent, session: new_analysis(session)}

    def build(self) -> None:
        self.swept = label()
        self.choose_button = button("Choose…", self._choose)
        self.strongest_button = button("The strongest", lambda: self.change("Choose the swept input", swept=None))
        self.add(
            heading("Swept input"),
            self.swept,
            row(self.choose_button, self.strongest_button),
            hint("The Charts tab has the sweep, and a tornado chart of all the parameters that the result depends on."),
            self.form,
        )

    def show_item(self, item: SensitivityItem) -> None:
        self.swept.setText(input_title(self.session, item.swept) if item.swept else "The strongest parameter")
        self.strongest_button.setEnabled(item.swept is not None)

    def show_result(self, result: Result | None) -> None:
        if result:  # A fit's inputs are known only from its result.
            self.show_item(self.item)

    def _choose(self) -> None:
        picker = self.picker = InputPicker(self.session)

        def accepted() -> None:
            self.change("Choose the swept input", swept=picker.chosen().target)

        Dialog(self, "Sweep an input", picker, accepted=accepted)
