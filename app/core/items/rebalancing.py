"""How probabilities that must add up to 1 make up for an option's change of one of them.

They are given as texts, by their places, and the new texts come back in the same way.
"""

from __future__ import annotations

from collections.abc import Mapping

from app.core.items.changes import Edit
from app.core.values.notation import is_rest
from app.core.values.reader import Reader
from app.core.values.syntax import operand, scaled_text
from app.errors import InputError
from app.risk.uncertain.values import Exact
from app.text import exact

Texts = Mapping[int, str]


def changed(texts: Texts, place: int, edit: Edit) -> dict[int, str]:
    """A “rest” is changed by changing the other probabilities beside it."""
    if not is_rest(texts[place]):
        # A value that is set to what it is must still look changed, or `balanced` would move it.
        new = edit.text(texts[place])
        return {place: f"{new} " if new == texts[place] else new}
    siblings = {one: text for one, text in texts.items() if one != place}
    if len(siblings) == 1:
        return {one: f"1 - {operand(edit.text(f'1 - {operand(text)}'))}" for one, text in siblings.items()}
    others = sum(edit.values.read(text, "probability").value.point for text in siblings.values())
    if not others:
        raise InputError(
            "The other probabilities beside this one are all 0, so they cannot be scaled to keep the sum at 1. "
            "Change one of them instead."
        )
    factor = (1 - edit.values.read(exact(edit.number(max(1 - others, 0))), "probability").value.point) / others
    return {one: scaled_text(text, exact(factor)) for one, text in siblings.items()}


def balanced(before: Texts, old: Reader, after: Texts, new: Reader, keys: Texts) -> dict[int, str]:
    """With no rest, the values that have not changed make up for those that have, in proportion.

    `keys` decide between equals, so that their order does not.
    """
    if any(map(is_rest, after.values())):
        return {}
    try:
        was = {one: old.read(text, "probability").value for one, text in before.items()}
        now = {one: new.read(text, "probability").value for one, text in after.items()}
    except InputError:
        return {}  # The model itself will say what is wrong, and where.
    if now == was:
        return {}
    untouched = [one for one in after if after[one] == before[one] and now[one] == was[one]]
    still = [one for one in untouched if now[one].point]
    if not still:
        return {untouched[0]: "rest"} if len(untouched) == 1 else {}
    spare = sum(now[one].point for one in still)
    left = 1 + spare - sum(value.point for value in now.values())
    if left < -1e-12:
        return {}
    changes = {one: scaled_text(after[one], exact(max(left, 0) / spare)) for one in still if abs(left - spare) > 1e-12}
    uncertain = [value for value in now.values() if not isinstance(value, Exact)]
    drawn_together = all(getattr(value, "counts", None) for value in uncertain) and len(uncertain) > 1
    if uncertain and not drawn_together:
        # Scaled siblings add up to 1 at the point values only. The largest of them keeps the sum everywhere.
        changes[max(still, key=lambda one: (now[one].point, keys[one]))] = "rest"
    return changes
