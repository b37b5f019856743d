"""How probabilities that must add up to 1 make up for an option's change of one of them.

They are given as texts, by their places, and the new texts come back in the same way.
"""

from __future__ import annotations

from collections.abc import Mapping

from app.core.items.changes import Edit
from app.core.values.notation import is_rest
from app.core.values.reader import Reader
from app.core.values.syntax import operand
from app.errors import InputError
from app.risk.uncertain.values import Exact
from app.text import exact

Texts = Mapping[int, str]


def changed(texts: Texts, place: int, edit: Edit) -> dict[int, str]:
    """The new texts after an edit at `place`. A “rest” is changed through the other probabilities beside it."""
    if not is_rest(texts[place]):
        # A value that is set to what it is must still look changed, or `balanced` would move it.
        new = edit.text(texts[place])
        return {place: f"{new} " if new == texts[place] else new}
    siblings = {sibling: text for sibling, text in texts.items() if sibling != place}
    if len(siblings) == 1:
        return {sibling: f"1 - {operand(edit.text(f'1 - {operand(text)}'))}" for sibling, text in siblings.items()}
    others = sum(edit.values.read(text, "probability").value.point for text in siblings.values())
    if not others:
        raise InputError(
            "The other probabilities beside this one are all 0, so they cannot be scaled to keep the sum at 1. "
            "Change one of them instead."
        )
    factor = (1 - edit.values.read(exact(edit.number(max(1 - others, 0))), "probability").value.point) / others
    return {sibling: edit.values.scaled(text, exact(factor)) for sibling, text in siblings.items()}


def balanced(before: Texts, old: Reader, after: Texts, new: Reader, keys: Texts) -> dict[int, str]:
    """With no rest, the values that have not changed make up for those that have, in proportion.

    `keys` decide between equals, so that their order does not.
    """
    if any(map(is_rest, after.values())):
        return {}
    try:
        was = {place: old.read(text, "probability").value for place, text in before.items()}
        now = {place: new.read(text, "probability").value for place, text in after.items()}
    except InputError:
        return {}  # The model itself will say what is wrong, and where.
    if now == was:
        return {}
    untouched = [place for place in after if after[place] == before[place] and now[place] == was[place]]
    still = [place for place in untouched if now[place].point]
    if not still:
        return {untouched[0]: "rest"} if len(untouched) == 1 else {}
    spare = sum(now[place].point for place in still)
    left = 1 + spare - sum(value.point for value in now.values())
    if left < -1e-12:
        return {}
    changes = {
        place: new.scaled(after[place], exact(max(left, 0) / spare)) for place in still if abs(left - spare) > 1e-12
    }
    uncertain = [value for value in now.values() if not isinstance(value, Exact)]
    drawn_together = all(getattr(value, "counts", None) for value in uncertain) and len(uncertain) > 1
    if uncertain and not drawn_together:
        # Scaled siblings add up to 1 at the point values only. The largest of them keeps the sum everywhere.
        changes[max(still, key=lambda place: (now[place].point, keys[place]))] = "rest"
    return changes
