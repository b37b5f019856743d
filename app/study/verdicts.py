"""Judges every curve of a study against every ticked criterion."""

from __future__ import annotations

from collections.abc import Mapping

from app.core.result import Result
from app.core.verdicts import Verdict, verdict
from app.study.study import Study


def verdicts(study: Study, results: Mapping[str, Result]) -> list[Verdict]:
    criteria = [item for item in study.items if item.visible and results[item.id].criterion]
    found = []
    for item in study.items:
        if results[item.id].curve is None:
            continue
        own = [verdict(item, results[item.id], criterion, results[criterion.id]) for criterion in criteria]
        # A study may hold lives and spills side by side; a mismatch matters only where it leaves a curve unjudged.
        found += [one for one in own if one.judgement] or own
    return found
