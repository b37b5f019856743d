"""What the editor of event trees offers to do with a branch: join it with an event, or make its outcome a fork."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.core.items.consequences import GROUPS
from app.core.items.contents import Contents
from app.core.items.item import Item
from app.core.items.outline import has_children
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.core.values.units import FATALITIES
from app.models.trees.item import Branch, TreeItem
from app.models.trees.shared_events import (
    BranchNamesake,
    joined_rows,
    joining,
    namesakes,
    occurring,
    separating,
    subject,
)
from app.models.trees.single_deaths import chances, with_forks
from app.study.study import Study
from widgets.common.labels import button, label, row
from widgets.session import Session


class Offer(NamedTuple):
    rows: frozenset[str]  # The ids of the branches that it is about.
    text: str
    answers: Mapping[str, Callable[[], Contents]]
    refusal: str = ""  # The answer that leaves everything as it is.


def _on_events(tree: TreeItem, contents: Contents) -> Iterator[Offer]:
    """A stage repeats a branch in many places, and one answer holds for them all."""
    joined: dict[tuple[str, str, str], list[int]] = {}
    for index in joined_rows(tree, contents):
        other = contents.item(tree.rows[index].link, Item).name
        joined.setdefault((subject(tree.rows[index]), other, ", which gives its value"), []).append(index)
    for index, model, _ in occurring(tree, contents):
        joined.setdefault((subject(tree.rows[index]), model.name, ". The branch keeps its own value"), []).append(index)
    for (name, other, value), rows in joined.items():
        text = f"“{name}” is one event here and in “{other}”{value}."
        answers = {"Separate them": partial(separating, contents, tree, rows)}
        yield Offer(frozenset(tree.rows[index].id for index in rows), text, answers, "Keep as one")
    apart: dict[tuple[str, str, str], list[BranchNamesake]] = {}
    for match in namesakes(tree, contents):
        apart.setdefault((subject(tree.rows[match.row]), match.other.name, match.remedy), []).append(match)
    for (name, other, remedy), matches in apart.items():
        rows, event = [match.row for match in matches], matches[0].event
        value = f", with the value {event.value}" if event and event.value.strip() else ""
        text = f"“{name}” is also in “{other}”{value}. Is that the same event?"
        answers = {} if remedy else {"Join them": partial(joining, contents, tree, matches)}
        answers["Keep separate"] = partial(separating, contents, tree, rows)
        yield Offer(frozenset(tree.rows[index].id for index in rows), f"{text} {remedy}".strip(), answers)


def _on_outcomes(tree: TreeItem, contents: Contents, indices: Sequence[int]) -> Iterator[Offer]:
    values = Reader(Scope(contents.parameters))
    if rows := [tree.rows[i] for i in indices if not has_children(tree.rows, i) and chances(tree.rows[i], values)]:
        ids, texts = [branch.id for branch in rows], chances(rows[0], values).values()
        chance = f"the probability {' + '.join(texts)}" if len(rows) == 1 else "that probability"
        text = f"Less than one death is no fatal accident on the F-N curve. Do you mean one death, with {chance}?"
        answers = {"Make it a fork": partial(with_forks, contents, tree.id, ids, values)}
        yield Offer(frozenset(ids), text, answers, "Keep the outcome")


class BranchOffers(QWidget):
    """Asks after an edit that gives rise to an offer, and shows the offer again whenever its branch is selected."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.text, self._offer = session, label(), Offer(frozenset(), "", {})
        self.buttons = [button("", partial(self._clicked, place)) for place in range(2)]
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.text)
        layout.addWidget(row(*self.buttons))
        session.edited.connect(self._ask)

    def show_branches(self, tree: TreeItem, indices: Sequence[int]) -> None:
        contents, ids = self.session.study.contents, {tree.rows[index].id for index in indices}
        offers = (*_on_events(tree, contents), *_on_outcomes(tree, contents, indices))
        self._offer = next((offer for offer in offers if offer.rows & ids), Offer(frozenset(), "", {}))
        self.text.setText(self._offer.text)
        for made, text in zip(self.buttons, [*self._offer.answers, "", ""], strict=False):
            made.setText(text)
            made.setVisible(bool(text))
        self.setVisible(bool(self._offer.text))

    def _clicked(self, place: int) -> None:
        self._answer(*list(self._offer.answers.items())[place])

    def _answer(self, text: str, make: Callable[[], Contents]) -> None:
        """The user has decided, so nothing more is asked."""
        self.session.edited.disconnect(self._ask)
        self.session.edit(text, lambda study: study.changed(items=make().items))
        self.session.edited.connect(self._ask)

    def _ask(self, before: Study, after: Study) -> None:
        known, contents = before.contents, after.contents
        for tree in contents.of_kind(TreeItem):
            earlier = known.find(tree.id)
            earlier = earlier if isinstance(earlier, TreeItem) else TreeItem()
            asked = {key for offer in _on_events(earlier, known) for key in offer.rows}
            offers = [offer for offer in _on_events(tree, contents) if offer.rows - asked]
            # An outcome that is only copied or handed on to a new branch has been asked about before.
            old = {branch.id: branch for branch in earlier.rows} if earlier is not tree else {}
            edited = [i for i, branch in enumerate(tree.rows) if old.get(branch.id, branch) is not branch]
            edited = [i for i in edited if _deaths(tree.rows[i]) != _deaths(old[tree.rows[i].id])]
            for offer in (*offers, *_on_outcomes(tree, contents, edited)):
                answers = {text: partial(self._answer, text, make) for text, make in offer.answers.items()}
                self.session.asked.emit(offer.text, answers | ({offer.refusal: lambda: None} if offer.refusal else {}))
                return


def _deaths(branch: Branch) -> list[str]:
    return [branch.cell(field) for field in (FATALITIES, *GROUPS)]
