"""Judges every curve of a study against every ticked criterion."""

from __future__ import annotations

from collections.abc import Mapping

from app.core.results.result import Result
from app.core.results.verdicts import Overall, overall
from app.models.criteria.item import CriterionItem
from app.study.study import Study


def judged(study: Study, results: Mapping[str, Result]) -> dict[str, Overall]:
    criteria = [(item, results[item.id]) for item in study.of_kind(CriterionItem) if item.visible]
    return {
        item.id: overall(item, results[item.id], criteria) for item in study.items if results[item.id].curve is not None
    }
