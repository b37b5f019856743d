"""Whom a total's individual risks are for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.core.items.consequences import GROUPS
from app.core.items.item import CurveItem
from app.core.items.people import People
from app.core.results.individual import individual_risks, summed
from app.core.results.result import Context, Result
from app.core.values.units import FATALITIES
from app.models.totals.findings import PARTS, PEOPLE_DIFFER
from app.models.totals.item import TotalItem
from app.models.totals.parts import Addend, LeafCurve


def _by_leaf(item: CurveItem, context: Context) -> dict[str, People]:
    """A total's own people stand in for those of its parts. They follow an option on a part's persons on board."""
    if not isinstance(item, TotalItem):
        return {item.id: context.result(item.id).people or People()}
    parts = {
        key: people for part in item.parts for key, people in _by_leaf(context.item(part, CurveItem), context).items()
    }
    earlier = context.earlier(item.id)
    follows = earlier and isinstance(before := earlier.basis.item, CurveItem) and before.people == item.people

    def of_total(leaf_id: str) -> People:
        old, new = context.earlier(leaf_id), context.result(leaf_id)
        return (
            item.people.resized(new.persons / old.persons)
            if follows and old and old.persons and new.persons
            else item.people
        )

    return {key: of_total(key).over(people) for key, people in parts.items()}


def with_people(
    result: Result,
    item: TotalItem,
    leaves: Sequence[LeafCurve],
    added: Mapping[str, Sequence[Addend]],
    context: Context,
) -> Result:
    """Where the parts differ in their people, each has its own individual risks, and those are added."""
    pll = {
        key: {leaf: loss for addend in added.get(key, ()) for leaf, loss in addend.losses.items()}
        for key in (FATALITIES, *GROUPS)
    }
    by_group = {
        item.id: {**result.pll_by_group, **{group: pll[group][item.id] for group in GROUPS if item.id in pll[group]}}
        for item, result in leaves
    }
    every = _by_leaf(item, context)
    given = Counter(people for key, people in every.items() if people.given and key in pll[FATALITIES])
    # A part with nobody of its own takes the fewest, which is the cautious choice.
    usual = min(given, key=lambda people: (people.on_board, repr(people)), default=item.people)
    groups = [group for group in GROUPS if any(group in deaths for deaths in by_group.values())]
    result = replace(
        result,
        people=usual,
        pll_by_group={group: sum(deaths.get(group, 0.0) for deaths in by_group.values()) for group in groups},
        of_fleet=any(leaf.result.of_fleet for leaf in leaves),
    )
    if len(given) < 2:
        return result
    risks = (
        risk
        for key, deaths in pll[FATALITIES].items()
        for risk in individual_risks(every[key] if every[key].given else usual, deaths, by_group[key])
    )
    return replace(result, summed_risks=summed(risks), findings=[*result.findings, PEOPLE_DIFFER(PARTS)])
