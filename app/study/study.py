"""The study: an immutable list of items. Every edit returns a new one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any, Self

from pydantic import Field, model_validator

from app.core.fields import Frozen, new_id, setting
from app.core.items.contents import Contents
from app.core.items.item import CurveItem, Item, ItemType
from app.core.tables.table import ReadingNote
from app.core.values.parameters import Parameter
from app.errors import InputError
from app.models.catalogue import AnyItem, kind_of
from app.models.ship.item import ShipItem
from app.models.trees.shared_events import joining_twins
from app.risk.uncertain.sampling import Sampler, mixing


class About(Frozen):
    title: str = setting("", "Title", "Heads the report.")
    project: str = setting("", "Project", "Its number or its name.")
    revision: str = setting("", "Revision", "Of the report.")
    date: str = setting("", "Date", "Of this revision.", blank="the day of the export")
    team: str = setting("", "Team", "One person on each line, with their expertise.", editor="paragraph")
    author: str = setting("", "Prepared by", "Who is responsible for the study.")
    checker: str = setting("", "Checked by", "Who has checked it.")
    approver: str = setting("", "Approved by", "Who has approved it.")
    problem: str = setting("", "Problem", "What is to be decided.", editor="paragraph")
    ship: str = setting("", "Ship", "Its type, size, route and persons on board.", editor="paragraph")
    background: str = setting("", "Background", "Rules, casualties and earlier studies.", editor="paragraph")
    assumptions: str = setting(
        "", "Assumptions", "Of the whole study; each item has a note for its own.", editor="paragraph"
    )
    review: str = setting("", "Review of the criteria", "The date by which they are to be looked at again.")


def _own_text(label: str, explanation: str) -> Any:
    return setting("", label, explanation, editor="paragraph")


class SectionTexts(Frozen):
    """The user's own words. Each stands at the head of its section, before what KeelRisk writes there."""

    summary: str = _own_text("Summary", "Keep it short. The verdict and the options follow it.")
    method: str = _own_text("Method", "How the team worked, and where its data came from.")
    hazards: str = _own_text("Step 1, hazards", "How the hazards were found and ranked.")
    risk: str = _own_text("Step 2, risk analysis", "Why these models were chosen.")
    options: str = _own_text("Step 3, options", "How the risk control options were chosen.")
    costs: str = _own_text("Step 4, cost and benefit", "Where the costs come from.")
    recommendations: str = _own_text("Step 5, recommendations", "What the team recommends, and why.")

    def of_step(self, step: int) -> str:
        return (self.hazards, self.risk, self.options, self.costs, self.recommendations)[step - 1]


class ReportContents(Frozen):
    texts: SectionTexts = Field(default_factory=SectionTexts)
    template: str = setting("", "Word template", "The path of your company's dotx or docx file.", blank="none")
    left_out: tuple[str, ...] = ()  # The ids of the items that get no sheet.
    all_charts: bool = setting(True, "All charts", "Otherwise only each item's first.")
    imported_rows: bool = setting(True, "Imported rows", "Every row of every imported table; slow for very large ones.")

    @property
    def template_path(self) -> str:
        """Windows puts quotes around a path that it copies."""
        return self.template.strip().strip('"')


class Acceptance(Frozen):
    """The author has looked at a caveat, a default or another point of the checklist, and takes responsibility."""

    key: str
    reason: str = ""
    from_format_2: bool = False  # Its key is then a hash of the point's text in that format.


class Correlation(Frozen):
    """Between two random parameters, by their ids."""

    first: str
    second: str
    rank: float = Field(title="Rank correlation", ge=-1, le=1)


class Study(Frozen):
    about: About = Field(default_factory=About)
    report: ReportContents = Field(default_factory=ReportContents)
    seed: int = setting(1, "Seed", "The same seed gives the same random draws.", editor="whole", ge=0, lt=2**53)
    latin: bool = setting(False, "Latin hypercube", "Spreads each input's draws evenly. Bands vary less with the seed.")
    parameters: tuple[Parameter, ...] = ()
    correlations: tuple[Correlation, ...] = ()
    parameter_files: tuple[str, ...] = ()  # Those that were imported, so that nothing is written over them.
    parameter_notes: tuple[ReadingNote, ...] = ()  # From reading those files.
    items: tuple[AnyItem, ...] = ()
    acceptances: tuple[Acceptance, ...] = ()
    kept_colours: Mapping[str, int] = Field(default_factory=dict)  # Of the curves that outlived another, by id.
    upgrade_notes: tuple[str, ...] = ()  # From opening a study of an older format, until the user clears them.

    @model_validator(mode="after")
    def _items_are_distinct(self) -> Self:
        if len({item.id for item in self.items}) < len(self.items):
            raise ValueError("Two items have the same id")
        names = [item.name for item in self.items]
        if len(set(names)) < len(names):
            raise ValueError(f"Another item is named “{max(names, key=names.count)}”; choose a different name")
        if len({parameter.id for parameter in self.parameters}) < len(self.parameters):
            raise ValueError("Two parameters have the same id")
        first: dict[str, Parameter] = {}
        for parameter in self.parameters:
            if first.setdefault(parameter.key, parameter) is not parameter:
                raise ValueError(f"Another parameter is named “{first[parameter.key].name}”; choose a different name")
        if self.correlations:
            mixing(tuple((pair.first, pair.second, pair.rank) for pair in self.correlations))
        return self

    @property
    def sampler(self) -> Sampler:
        return Sampler(self.seed, self.latin, tuple((pair.first, pair.second, pair.rank) for pair in self.correlations))

    def correlating(self, first: str, second: str, rank: float) -> Study:
        """A rank of 0 makes them independent again."""
        if first == second:
            raise InputError("Choose two different parameters.")
        others = tuple(other for other in self.correlations if {other.first, other.second} != {first, second})
        pair = Correlation(first=first, second=second, rank=0).changed(rank=rank)
        return self.changed(correlations=(*others, pair) if rank else others)

    @property
    def contents(self) -> Contents:
        return Contents(self.items, self.parameters)

    def find(self, item_id: str) -> Item | None:
        return next((item for item in self.items if item.id == item_id), None)

    def item(self, item_id: str, kind: type[ItemType]) -> ItemType:
        return self.contents.item(item_id, kind)

    def of_kind(self, kind: type[ItemType]) -> list[ItemType]:
        return self.contents.of_kind(kind)

    @property
    def ship(self) -> ShipItem | None:
        return next(iter(self.of_kind(ShipItem)), None)

    @property
    def colours(self) -> dict[str, int]:
        """Each curve's place in the palette. It stays when others are unticked or deleted."""
        free = (colour for colour in count() if colour not in self.kept_colours.values())
        kept = self.kept_colours
        return {item.id: kept[item.id] if item.id in kept else next(free) for item in self.of_kind(CurveItem)}

    def choices(self, kinds: tuple[str, ...], asking_id: str = "") -> dict[str, str]:
        """The names, by id, of the other items of some kinds; of all curves if no kind is named."""
        curves = not kinds or "*" in kinds
        fitting = [item for item in self.items if item.kind in kinds or (curves and isinstance(item, CurveItem))]
        return {item.id: item.name for item in fitting if item.id != asking_id}

    def free_name(self, wanted: str) -> str:
        taken = {item.name for item in self.items}
        candidates = (wanted if number == 1 else f"{wanted} ({number})" for number in range(1, len(taken) + 2))
        return next(name for name in candidates if name not in taken)

    def adding(self, *items: Item) -> Study:
        study = self
        for item in items:
            named = item.changed(name=study.free_name(item.name))
            study = study.changed(items=(*study.items, named)).settling(named, None)
        return study

    def replacing(self, *items: Item) -> Study:
        study = self
        for item in items:
            if earlier := study.find(item.id):
                study = study.changed(items=study.contents.replacing(item).items).settling(item, earlier)
        return study

    def settling(self, item: Item, earlier: Item | None) -> Study:
        """With what `item` shares with the rest of the study brought into line."""
        if not (sharing := kind_of(item).sharing):
            return self
        contents = sharing.settle(item, earlier, self.contents)
        contents = joining_twins(contents) if item.kind in ("tree", "faulttree") else contents
        return self.changed(items=contents.items, parameters=contents.parameters)

    def removing(self, item_ids: Iterable[str]) -> Study:
        """Without these items and those listed under them."""
        gone = set(item_ids)
        while more := {item.id for item in self.items if item.parent_id in gone} - gone:
            gone |= more
        kept = {item_id: colour for item_id, colour in self.colours.items() if item_id not in gone}
        return self.changed(
            items=tuple(item for item in self.items if item.id not in gone),
            kept_colours={} if list(kept.values()) == list(range(len(kept))) else kept,
        )

    def duplicating(self, item_id: str) -> Study:
        item = self.item(item_id, Item)
        return self.adding(item.changed(id=new_id(), name=f"{item.name}, copy"))
