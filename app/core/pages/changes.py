"""What the pages of options and designs share."""

from collections.abc import Sequence

from app.core.items.changes import ChangedItem
from app.core.pages.curves import curve_facts
from app.core.pages.page import Fact, Table
from app.core.results.changed_curve import AppliedChanges
from app.core.results.result import ChangedPlace, Result
from app.text import quoted


def changed_curve_facts(item: ChangedItem, result: Result) -> list[Fact]:
    return [*curve_facts(item, result.main.curve, result.units), *(Fact(*index) for index in result.indices)]


def changes_tables(applied: AppliedChanges) -> list[Table]:
    rows = [
        (changed.owner, changed.label, f"{'scaled by' if change.how == 'scale' else 'set to'} {change.value}")
        for changed, change in applied.changes
    ]
    changes = Table.of_rows("Changes", ("Model", "Input", "Change"), rows, "changes")
    return [changes] if applied.places is None else [changes, _places_table(applied.places)]


def _places_table(places: Sequence[ChangedPlace]) -> Table:
    rows = [
        (
            *place[:3],
            f"follows {quoted(place.follows)}" if place.follows else place.after,
            "yes" if place.counts else "no",
        )
        for place in places
    ]
    note = "A change has no effect in a place that the chosen risk does not depend on. Criteria are not changed."
    return Table.of_rows("Places changed", ("Model", "Input", "Before", "After", "Counts"), rows, "places", note)
