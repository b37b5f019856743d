"""How format 2 worded the warnings that are now caveats. Its ticks in the checklist are hashes of these texts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from app.core.findings import Finding, worded
from app.core.results.result import Result
from app.study.study import Study

# By a finding's key, where the text was not its message and its remedy. `owner` is the name of the finding's item.
_TEMPLATES: dict[str, str] = {
    "band.point_value_only": "Only the point value is used of {values:listed}, since one number is needed there. No "
    "band or interval includes that uncertainty; a sensitivity analysis shows its effect.",
    "people.group_not_counted": "It has deaths among the {group}, but their number is not given, so their individual "
    "risk is not compared with its limit. Give that number.",
    "verdict.too_few_records": "The casualty records that “{curve}” uses are too few to show that “{criterion}” is met "
    "{extent}. An accident of up to N = {reach} is possible, even if none is recorded. Estimate the risk of large "
    "accidents with a model, such as an event tree.",
    "verdict.none": "{curves} has no verdict from “{owner}”: {reason}.",
    "verdict.border_ends": "The curve reaches N = {largest}, but “{owner}” ends at {last} and gives no verdict on the "
    "part beyond.",
    "verdict.border_extended": "The curve reaches N = {largest}, but “{owner}” was derived for at most {last}. Its "
    "line is extended.",
    "verdict.for_installations": "“{owner}” is set per installation-year, not for ships: its verdict is for "
    "comparison only.",
}


def format_2_texts(finding: Finding, study: Study, results: Mapping[str, Result], item_id: str) -> Iterator[str]:
    yield finding.for_author
    if template := _TEMPLATES.get(finding.key):
        owner = study.find(item_id)
        bands = (results[item.id].band for item in study.items if item.name == finding.values.get("curve"))
        reach = next((float(band.upper.n[-1]) for band in bands if band), 0)
        yield worded(template, {"owner": owner.name if owner else "", "reach": reach, **finding.values})
