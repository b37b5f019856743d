"""The findings that arise only where a curve meets a criterion."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from app.core.findings import Detail, Finding, Stake, caveat, note
from app.core.items.consequences import INJURIES
from app.core.items.item import Item
from app.core.results.findings import RATES_OF_FLEET
from app.core.results.result import Result
from app.core.results.verdicts import Overall, Verdict
from app.core.values.units import FATALITIES
from app.errors import Place
from app.models.fits.item import FitItem
from app.models.options.detail import DecisionDetail
from app.models.trees.findings import FRACTION_OF_A_DEATH
from app.risk.criterion import REGIONS, Region, judge
from app.risk.curve import Curve, total
from app.study.study import Study
from app.text import number

TOO_FEW_RECORDS = caveat(
    "verdict.too_few_records",
    "too few records",
    Stake.HIGHER,
    "The records are too few to show that “{curve}” meets “{criterion}” {extent}.",
    "Estimate the risk of large accidents with a model, such as an event tree.",
)
ENOUGH_RECORDS = note(
    "verdict.enough_records",
    "The records are enough to show that “{criterion}” is met, up to the largest N that is taken as possible.",
)
NO_VERDICT = caveat(
    "verdict.none", "no verdict", Stake.UNJUDGED, "It gives no verdict on {curves}: {reason}.", "Choose one that fits."
)
BORDER_ENDS = caveat(
    "verdict.border_ends",
    "a curve that goes on past its border",
    Stake.UNJUDGED,
    "It ends at N = {last}, and gives no verdict on the part beyond. {curves} {curves:reaches|reach} N = {largest}.",
)
BORDER_EXTENDED = caveat(
    "verdict.border_extended",
    "a border that is extended",
    Stake.EITHER,
    "It was derived for at most N = {last}. Its line is extended to N = {largest} for {curves}.",
)
FOR_INSTALLATIONS = caveat(
    "verdict.for_installations",
    "a criterion that is not for ships",
    Stake.EITHER,
    "It is set per installation-year, not for ships: its verdict is for comparison only.",
)

MILDER_FIT = caveat(
    "verdict.milder_fit",
    "a fit that is judged more mildly",
    Stake.HIGHER,
    "By {criteria}, it has a milder verdict than the records that it is fitted to.",
    "Rely on the verdict on the records, unless you can show that their worst accidents are rarer than recorded.",
)
LESS_THAN_ONE_DEATH = caveat(
    "verdict.less_than_one_death",
    "outcomes of less than one death",
    Stake.HIGHER,
    "Lives are judged from N = 1, so outcomes of less than one death are not on the F-N curve. If such an outcome is "
    "the chance of one death, the verdict on {curves} is graver than shown.",
    "Write it as one death with that probability. An option should then lower the probability, not the deaths.",
)

TURNED_BY_MEAN = caveat(
    "verdict.turned_by_mean",
    "another verdict at the mean",
    Stake.EITHER,
    "The verdict on “{curve}” is not firm: {turn}.",
    "Rely on the graver verdict, or find better evidence for the inputs that drive the result.",
)

_IN_WORDS = {"intolerable": "intolerable", "alarp": "in the ALARP region", "negligible": "negligible"}

Noticed = Iterator[tuple[Finding, list[str]]]  # Each with the ids of the curves whose verdicts it concerns.


def verdict_findings(
    study: Study, results: Mapping[str, Result], overall: Mapping[str, Overall], mains: Sequence[Item]
) -> Noticed:
    """One for each cause, however many curves it concerns. `mains` are the curves that the study concludes on."""
    by_criterion: dict[str, list[Verdict]] = {}
    for judged in overall.values():
        for verdict in judged.every:
            by_criterion.setdefault(verdict.criterion.id, []).append(verdict)
    for criterion_id, verdicts in by_criterion.items():
        yield from _unjudged(criterion_id, verdicts, results)
        yield from _outside_its_range(criterion_id, [verdict for verdict in verdicts if verdict.judgement], results)
    yield from _rates_of_fleets(study, results, overall)
    yield from _milder_fits(study, overall)
    yield from _turned_by_mean(overall, mains)
    yield from _less_than_one_death(results, overall)
    yield from _sparse_records(study, results, [verdict for its in by_criterion.values() for verdict in its], mains)


def _ids(verdicts: Sequence[Verdict]) -> list[str]:
    return [verdict.curve.id for verdict in verdicts]


def _titles(verdicts: Sequence[Verdict]) -> list[str]:
    return [verdict.title for verdict in verdicts]


def _unjudged(criterion_id: str, verdicts: Sequence[Verdict], results: Mapping[str, Result]) -> Noticed:
    """A curve that must not be judged at all has its own finding."""
    by_reason: dict[str, list[Verdict]] = {}
    for verdict in verdicts:
        if verdict.reason and not results[verdict.curve.id].no_verdict and not _lacks_exposure(verdict, results):
            by_reason.setdefault(verdict.reason, []).append(verdict)
    for reason, alike in by_reason.items():
        yield NO_VERDICT(item=criterion_id, curves=_titles(alike), reason=reason), _ids(alike)


def _lacks_exposure(verdict: Verdict, results: Mapping[str, Result]) -> bool:
    """Whether the criterion would judge the curve, if that were one of a ship and not of a fleet."""
    curve, units = results[verdict.curve.id], results[verdict.criterion.id].units
    per_ship = curve.units.changed(exposure=units.exposure)
    return curve.of_fleet and not units.can_judge(curve.units) and units.can_judge(per_ship)


def _rates_of_fleets(study: Study, results: Mapping[str, Result], overall: Mapping[str, Overall]) -> Noticed:
    by_records: dict[str, list[str]] = {}
    for curve_id, judged in overall.items():
        if any(_lacks_exposure(verdict, results) for verdict in judged.verdicts):
            fleets = sorted(key for key in (curve_id, *results[curve_id].basis.builds_on) if results[key].of_fleet)
            records = study.item(min(fleets, key=lambda key: len(results[key].basis.builds_on)), Item)
            by_records.setdefault(records.parent_id or records.id, []).append(curve_id)
    for records_id, curve_ids in by_records.items():
        yield RATES_OF_FLEET(Place("exposure"), item=records_id), curve_ids


def _milder_fits(study: Study, overall: Mapping[str, Overall]) -> Noticed:
    for fit in (fit for fit in study.of_kind(FitItem) if fit.id in overall):
        recorded = {verdict.criterion.id: verdict.region for verdict in overall[fit.records].verdicts}
        if criteria := [
            verdict.criterion.name
            for verdict in overall[fit.id].verdicts
            if verdict.region
            and REGIONS.index(verdict.region) < REGIONS.index(recorded.get(verdict.criterion.id) or verdict.region)
        ]:
            yield MILDER_FIT(item=fit.id, criteria=criteria), [fit.id]


def _turned_by_mean(overall: Mapping[str, Overall], mains: Sequence[Item]) -> Noticed:
    """One caveat stands for all such verdicts, since they mostly have one cause. A main curve comes first."""
    curve_ids = dict.fromkeys([*(item.id for item in mains), *overall])
    if turns := [(key, turn) for key in curve_ids for turn in _turns(overall[key])]:
        (first, turn), *others = turns
        details = [Detail(f"{overall[key].name}: {other}") for key, other in others]
        finding = TURNED_BY_MEAN(item=first, details=details, curve=overall[first].name, turn=turn)
        yield finding, [key for key, _ in turns]


def _turns(judged: Overall) -> list[str]:
    """The verdicts that differ at the mean of the draws, the gravest first."""

    def regions(state: Overall) -> dict[str, Region | None]:
        return {f"the individual risk of {risk.group} is": risk.region for risk in state.individual} | {
            f"by “{verdict.criterion.name}”, its curve{f' of {verdict.other.in_words}' if verdict.other else ''} is": (
                verdict.region
            )
            for verdict in state.every
        }

    means = regions(judged.at_mean) if judged.at_mean else {}
    turns = [(what, point, mean) for what, point in regions(judged).items() if point and (mean := means.get(what))]
    return [
        f"{what} {_IN_WORDS[point]} at the point values, and {_IN_WORDS[mean]} at the mean of the draws"
        for what, point, mean in sorted(turns, key=lambda turn: -REGIONS.index(turn[2]))
        if point != mean
    ]


def _below_one(result: Result) -> float:
    return lives.curve.pll - lives.judged_curve.pll if (lives := result.losses.get(FATALITIES)) else 0.0


def _chances_of_a_death(result: Result, results: Mapping[str, Result]) -> float:
    """How often one person dies, if each outcome below 1 is the chance of that. Injuries alone are no such chance."""
    losses, ship, below_one = result.losses, result.basis.ship, _below_one(result)
    models = (result, *(results[key] for key in result.basis.builds_on))
    if below_one and not any(finding.type is FRACTION_OF_A_DEATH for model in models for finding in model.findings):
        weights = zip(INJURIES, (ship.severe_weight, ship.minor_weight), strict=True)
        of_injuries = sum(weight * losses[key].curve.pll for key, weight in weights if key in losses)
        return max(below_one - of_injuries * (1 + 1e-6), 0.0)
    return below_one


def _is_graver_with(chances: float, result: Result, judged: Overall, results: Mapping[str, Result]) -> bool:
    """Whether the verdict would be graver with so many more single deaths."""
    if not chances or not judged.region:
        return False
    curve = total([result.losses[FATALITIES].judged_curve, Curve.from_outcomes([1], [chances])])
    return any(
        REGIONS.index(judge(curve, criterion).region) > REGIONS.index(judged.region)
        for verdict in judged.every
        if verdict.judgement and (verdict.other or result.main).key == FATALITIES
        if (criterion := results[verdict.criterion.id].criterion)
    )


def _less_than_one_death(results: Mapping[str, Result], overall: Mapping[str, Overall]) -> Noticed:
    """Only where they could change a verdict. It is listed at the first model that has such outcomes."""
    chances = {curve_id: _chances_of_a_death(results[curve_id], results) for curve_id in overall}
    by_model: dict[str, list[str]] = {}
    for curve_id, judged in overall.items():
        if _is_graver_with(chances[curve_id], results[curve_id], judged, results):
            models = sorted(filter(chances.get, (curve_id, *results[curve_id].basis.builds_on)))
            by_model.setdefault(min(models, key=lambda key: len(results[key].basis.builds_on)), []).append(curve_id)
    for model_id, curve_ids in by_model.items():
        yield LESS_THAN_ONE_DEATH(item=model_id, curves=[overall[key].name for key in curve_ids]), curve_ids
    said = {curve_id for curve_ids in by_model.values() for curve_id in curve_ids}
    for key, result in results.items():
        if isinstance(decision := result.detail, DecisionDetail) and said.isdisjoint(result.basis.builds_on):
            yield from _less_than_one_death_in_sets(key, decision, results)


def _less_than_one_death_in_sets(item_id: str, decision: DecisionDetail, results: Mapping[str, Result]) -> Noticed:
    """Options can take an outcome below 1 together, although none of them does so alone."""
    sets, before = [], _below_one(decision.valuation.before)
    for names, (after, judged) in decision.left_by_sets.items():
        chances = max(_chances_of_a_death(after, results), _below_one(after) - before)
        if _is_graver_with(chances, after, judged, results):
            sets.append(" + ".join(names))
    if sets:
        yield LESS_THAN_ONE_DEATH(item=item_id, curves=sets), [item_id]


def _outside_its_range(criterion_id: str, verdicts: Sequence[Verdict], results: Mapping[str, Result]) -> Noticed:
    borders = results[criterion_id]
    assert borders.criterion is not None
    upper, derived_for = borders.criterion.upper, borders.criterion.derived_for

    def largest(verdict: Verdict) -> float:
        return float((verdict.other or results[verdict.curve.id].main).curve.n.max(initial=0))

    def beyond(last: float | None) -> list[Verdict]:
        return [verdict for verdict in verdicts if last and largest(verdict) > last]

    if longer := beyond(upper.last if upper.last > upper.first else None):
        reach = max(map(largest, longer))
        yield BORDER_ENDS(item=criterion_id, last=upper.last, curves=_titles(longer), largest=reach), _ids(longer)
    elif longer := beyond(derived_for):
        reach = max(map(largest, longer))
        finding = BORDER_EXTENDED(item=criterion_id, last=derived_for, curves=_titles(longer), largest=reach)
        decided = [verdict for verdict in longer if _is_decided_beyond(verdict, derived_for or 0)]
        yield finding if decided else finding.as_note(), _ids(decided)
    if ships := [verdict for verdict in verdicts if borders.units.borrowed_for(results[verdict.curve.id].units)]:
        yield FOR_INSTALLATIONS(item=criterion_id), _ids(ships)


def _is_decided_beyond(verdict: Verdict, n: float) -> bool:
    """Whether the curve comes closest to the border, or lies furthest above it, at a larger N."""
    return bool(verdict.judgement and (verdict.judgement.upper.worst_n or 0) > n)


def _sparse_records(
    study: Study, results: Mapping[str, Result], verdicts: Sequence[Verdict], mains: Sequence[Item]
) -> Noticed:
    by_records: dict[str, list[Verdict]] = {}
    for verdict in verdicts:
        band, shown = results[verdict.curve.id].band, verdict.shown_up_to
        if shown is None or not band or verdict.region == "intolerable":
            continue
        if shown < band.upper.n[-1]:
            by_records.setdefault(_sparsest_records(study, results, verdict.curve.id), []).append(verdict)
        else:
            yield ENOUGH_RECORDS(item=verdict.curve.id, criterion=verdict.criterion.name), []
    main_ids = {item.id for item in mains}
    for records_id, doubtful in by_records.items():
        first, *others = sorted(
            doubtful,
            key=lambda it: (it.curve.id not in main_ids, it.curve.id != records_id, it.shown_up_to, it.curve.id),
        )
        curve = results[first.curve.id].main.curve
        weight = float(curve.f @ (curve.n * (curve.n > (first.shown_up_to or 0)))) / curve.pll if curve.pll else 1.0
        details = [Detail(f"{other.title}, by {other.criterion.name}: {_extent(other)}") for other in others]
        names: dict[str, Any] = {"curve": first.curve.name, "criterion": first.criterion.name, "extent": _extent(first)}
        yield TOO_FEW_RECORDS(None, item=records_id, details=details, weight=weight, **names), _ids(doubtful)


def _extent(verdict: Verdict) -> str:
    return f"beyond N = {number(verdict.shown_up_to)}" if verdict.shown_up_to else "at any N"


def _sparsest_records(study: Study, results: Mapping[str, Result], curve_id: str) -> str:
    """Of the records that a curve builds on, those with the least exposure. A subset stands for its records."""
    counted = {key for key in (curve_id, *results[curve_id].basis.builds_on) if results[key].unseen}
    sources = (key for key in sorted(counted) if counted.isdisjoint(results[key].basis.builds_on))
    sparsest = study.item(max(sources, key=lambda key: results[key].unseen or 0), Item)
    return sparsest.parent_id or sparsest.id
