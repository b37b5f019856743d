"""The findings of a whole study: each cause once, where it arises, with the conclusions that it could change."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from app.core.fields import derived_id
from app.core.findings import PARAMETERS, Finding, Stake
from app.core.items.item import Item
from app.core.results.result import Result
from app.core.results.verdicts import Overall
from app.models.catalogue import kind_of
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from app.study.acceptances import acceptance_of
from app.study.format_2_warnings import format_2_warnings
from app.study.study import Acceptance, Study
from app.study.verdict_findings import verdict_findings

_KINDS = ("error", "question", "caveat", "note")
_ON_THE_RISK = (Stake.HIGHER, Stake.EITHER, Stake.LOWER)
_FIRST_STEP_OF_ADVICE = 3


@dataclass(frozen=True)
class Cause:
    finding: Finding
    item_id: str  # Where it can be mended.
    owner: str  # The name of that item.
    key: str  # What an acceptance is saved under. It changes with the finding's values, and so opens the caveat again.
    affects: Sequence[str] = ()  # The ids of the items whose conclusions it could change, or that it leaves with none.
    acceptance: Acceptance | None = None
    number: int = 0  # An open caveat's place in their ranking, from 1.

    @property
    def is_first_step(self) -> bool:
        return self.finding.stops_result and not self.finding.is_error

    @property
    def is_open_caveat(self) -> bool:
        return self.finding.kind == "caveat" and not self.acceptance


@dataclass
class _Sighting:
    """One cause, with every item that has noticed it."""

    finding: Finding
    item_id: str
    noticed_by: set[str] = field(default_factory=set)
    spreads: bool = True  # Whether it also concerns all that builds on those items.


def study_causes(
    study: Study,
    results: Mapping[str, Result],
    overall: Mapping[str, Overall],
    mains: Sequence[Item],
    of_parameters: Iterable[Finding],
) -> list[Cause]:
    """Errors first, then caveats with the gravest first, then notes. `mains` are the curves that matter most."""
    sightings = _merged({PARAMETERS: list(of_parameters), **_item_findings(study, results)}, results)
    known = {(sighting.item_id, sighting.finding.fingerprint) for sighting in sightings}
    sightings += [
        _Sighting(finding, finding.item or PARAMETERS, set(curve_ids), spreads=False)
        for finding, curve_ids in verdict_findings(study, results, overall, mains)
        if (finding.item, finding.fingerprint) not in known
    ]
    reach, names = _Reach(study, results, overall, mains), {item.id: item.name for item in study.items}
    causes, ids = [], _ids_by_name(study, overall)
    for sighting in sightings:
        finding, affects = sighting.finding, reach.affected(sighting)
        if finding.kind == "caveat" and not reach.could_change_something(sighting, affects):
            finding, affects = finding.as_note(), []
        key = derived_id(sighting.item_id, _with_ids(finding, ids).fingerprint)
        cause = Cause(finding, sighting.item_id, names.get(sighting.item_id, "Parameters"), key, affects)
        if finding.kind == "caveat":
            earlier = format_2_warnings(finding, study, results, cause.item_id)
            cause = replace(cause, acceptance=acceptance_of(study, key, ("Open warning", "No model"), earlier))
        causes.append(cause)
    causes.sort(key=lambda cause: (_KINDS.index(cause.finding.kind), reach.rank(cause)))
    numbers = iter(range(1, len(causes) + 1))
    return [replace(cause, number=next(numbers)) if cause.is_open_caveat else cause for cause in causes]


def _ids_by_name(study: Study, overall: Mapping[str, Overall]) -> dict[str, str]:
    others = (verdict for judged in overall.values() for verdict in judged.others)
    titles = {verdict.title: f"{verdict.curve.id} {verdict.other and verdict.other.key}" for verdict in others}
    return titles | {item.name: item.id for item in study.items}


def _with_ids(finding: Finding, ids: Mapping[str, str]) -> Finding:
    """With ids in place of the names of items, so that an acceptance outlasts a renaming."""

    def identified(value: object) -> object:
        if isinstance(value, list | tuple):
            return [*map(identified, value)]
        return ids.get(value, value) if isinstance(value, str) else value

    return replace(finding, values={name: identified(value) for name, value in finding.values.items()})


def _item_findings(study: Study, results: Mapping[str, Result]) -> dict[str, list[Finding]]:
    findings = {}
    for item in study.items:
        sharing = kind_of(item).sharing
        remarks = sharing.remarks(item, study.contents) if sharing and sharing.remarks else []
        findings[item.id] = [*results[item.id].findings, *remarks]
    return findings


def _merged(findings: Mapping[str, Sequence[Finding]], results: Mapping[str, Result]) -> list[_Sighting]:
    """Each item is taken after those that it builds on, so that a cause stays with the first to notice it."""
    sightings: dict[tuple[str, str], _Sighting] = {}
    by_fingerprint: dict[str, list[_Sighting]] = {}
    order = sorted(findings, key=lambda key: len(results[key].basis.builds_on) if key in results else -1)
    for item_id in order:
        builds_on = results[item_id].basis.builds_on if item_id in results else frozenset()
        for noticed in findings[item_id]:
            owner = noticed.item if noticed.item is not None and noticed.item in findings else item_id
            finding = noticed
            if owner != item_id and noticed.stops_result:
                # It only waits for another item. If that one has no such trouble, a change has brought it about.
                if any(other.stops_result for other in findings[owner]):
                    continue
                owner = item_id
            elif owner != item_id:
                # The owner's own account stands for all, as when a subset has only some of its records' unknown cells.
                same = (other for other in findings[owner] if _is_same_trouble(other, noticed))
                finding = next(same, noticed)
            alike = by_fingerprint.setdefault(finding.fingerprint, [])
            sighting = next((other for other in alike if not builds_on.isdisjoint(other.noticed_by)), None)
            if sighting is None or finding.stops_result:
                identity = owner, f"{finding.fingerprint} {finding.place}"
                if identity not in sightings:
                    sightings[identity] = _Sighting(finding, owner)
                    alike.append(sightings[identity])
                sighting = sightings[identity]
            sighting.noticed_by.add(item_id)
    return list(sightings.values())


def _is_same_trouble(finding: Finding, other: Finding) -> bool:
    """Whether the first can stand for the second. It cannot if the second names cells that it lacks."""
    if (finding.key, finding.place.field, finding.place.column) != (other.key, other.place.field, other.place.column):
        return False
    return {detail.text for detail in other.details if detail.place} <= {detail.text for detail in finding.details}


class _Reach:
    """Which conclusions a cause can reach, and how much of them."""

    def __init__(
        self, study: Study, results: Mapping[str, Result], overall: Mapping[str, Overall], mains: Sequence[Item]
    ) -> None:
        self._results, self._overall, self._mains = results, overall, {item.id for item in mains}
        self._advisers = {item.id for item in study.items if kind_of(item).step >= _FIRST_STEP_OF_ADVICE}
        self._whole = self._advisers | {item.id for item in mains if isinstance(item, TotalItem)}
        self._priced = {item.id for item in study.items if isinstance(item, OptionItem | DecisionItem)}
        self._rests_on = {
            item.id: self._sources(item.id)
            for item in study.items
            if item.id in self._advisers or (kind_of(item).step == 2 and not results[item.id].criterion)
        }

    def _sources(self, item_id: str) -> set[str]:
        """The item, the criteria that judge it, and all that those build on."""
        verdicts = self._overall[item_id].every if item_id in self._overall else ()
        direct = {item_id, *(verdict.criterion.id for verdict in verdicts if verdict.judgement)}
        return direct.union(*(self._results[key].basis.builds_on for key in direct))

    def affected(self, sighting: _Sighting) -> list[str]:
        finding, noticed_by = sighting.finding, sighting.noticed_by
        if finding.stops_result:
            return [key for key in self._results if self._waits_for(key, sighting.item_id)]
        if finding.kind == "note":
            return []
        # A doubt on advice that no adviser has raised is one on a price, and designs are compared without prices.
        advisers = self._priced if self._advisers.isdisjoint(noticed_by) else self._advisers
        return [
            key
            for key, sources in self._rests_on.items()
            if not self._results[key].obstacle and (finding.type.stake is not Stake.ADVICE or key in advisers)
            if key in noticed_by or (self._passes_on(sighting, key) and not sources.isdisjoint(noticed_by))
        ]

    def _passes_on(self, sighting: _Sighting, item_id: str) -> bool:
        """A doubt on one curve's verdict reaches the advice on that curve, but not another curve's verdict."""
        return sighting.spreads or (item_id in self._advisers and item_id not in self._overall)

    def _waits_for(self, item_id: str, origin: str) -> bool:
        for _ in self._results:  # No chain of items is longer.
            obstacle = self._results[item_id].obstacle if item_id in self._results else None
            if item_id == origin or not obstacle or obstacle.item is None:
                break
            item_id = obstacle.item
        return item_id == origin

    def could_change_something(self, sighting: _Sighting, affects: Sequence[str]) -> bool:
        stake, origin = sighting.finding.type.stake, self._results.get(sighting.item_id)
        if not affects:
            return not (stake is Stake.ADVICE or (origin and origin.criterion))
        # A verdict at one end of the scale cannot be pushed further that way. Advice can always change.
        end = {Stake.HIGHER: "intolerable", Stake.LOWER: "negligible"}.get(stake or Stake.EITHER)
        return not end or not all(self._is_wholly(key, end) for key in affects)

    def _is_wholly(self, item_id: str, region: str) -> bool:
        """Whether each of an item's conclusions is a verdict in this region. An attained index is not."""
        if item_id in self._advisers or item_id not in self._overall or self._results[item_id].indices:
            return False
        judged = self._overall[item_id]
        return judged.region == region and {verdict.region for verdict in judged.every} == {region}

    def rank(self, cause: Cause) -> tuple[object, ...]:
        """First what reaches a total or an advice, then what reaches another main curve. Doubts on the risk go by how
        much of it they concern.
        """
        if (stake := cause.finding.type.stake) is None:
            return ()
        distance = min(
            (0 if key in self._whole else 1 if key in self._mains else 2 for key in cause.affects), default=0
        )
        tier = Stake.HIGHER if stake in _ON_THE_RISK else stake
        return distance, tier, -round(cause.finding.weight * self._share(cause), 6), stake, cause.key

    def _share(self, cause: Cause) -> float:
        """The largest share of a main curve that comes from its item. A criterion or a cause concerns all of it."""
        origin = self._results.get(cause.item_id)
        if not origin or not origin.losses:
            return 1.0
        wholes = (self._results[key].losses.get(origin.measure) for key in cause.affects if key in self._mains)
        shares = [min(origin.main.curve.pll / whole.curve.pll, 1) for whole in wholes if whole and whole.curve.pll]
        return max(shares, default=1.0)
