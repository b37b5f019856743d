"""The whole study on one page."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from app.core.findings import worded
from app.core.pages.page import Chart, Column, Page, Table
from app.core.pages.verdicts import (
    REGION_NAMES,
    as_a_whole,
    individual_alarms,
    ranges_above,
    region_name,
    verdict_sentence,
)
from app.core.results.result import Result
from app.core.results.verdicts import Overall, Verdict, gravest_first
from app.study.computed import Computed
from app.study.pages.caveats import caveats_beside
from app.study.study import Study
from app.text import quoted


def verdict_table(verdicts: Sequence[Verdict], overall: Mapping[str, Overall]) -> Table:
    wholes = [overall[verdict.curve.id] for verdict in verdicts]
    individual = [REGION_NAMES[whole.individual_region] if whole.individual_region else "" for whole in wholes]
    uppers = [verdict.judgement and verdict.judgement.upper for verdict in verdicts]
    bands = [" to ".join(dict.fromkeys(map(region_name, verdict.band_regions or ()))) for verdict in verdicts]
    return Table(
        "Verdicts",
        [
            Column("Curve", [verdict.title for verdict in verdicts]),
            Column("Criterion", [verdict.criterion.name for verdict in verdicts]),
            Column("Verdict", [region_name(verdict.region) for verdict in verdicts]),
            Column("Least allowance ratio", [upper.ratio if upper else None for upper in uppers]),
            Column("At N", [upper.worst_n if upper else None for upper in uppers]),
            Column("Above the upper border for N", [ranges_above(verdict.judgement) for verdict in verdicts]),
            Column("Verdict on the band", bands),
            Column("Steepest slope", [verdict.steepest for verdict in verdicts]),
            *([Column("Individual risk", individual)] if any(individual) else []),
            Column("Overall verdict", [region_name(whole.region) for whole in wholes]),
        ],
        note="The allowance ratio is the upper border divided by F(N). Below 1 is intolerable. The steepest slope is "
        "that of a line through the anchor which still contains the curve.",
    )


def _ticked_verdicts(computed: Computed) -> list[Overall]:
    return [computed.overall[item.id] for item in computed.study.items if item.visible and item.id in computed.overall]


def alarms(computed: Computed) -> list[str]:
    """What no summary may leave out. An item that only waits for another is named with that one."""
    names, sentences = {item.id: item.name for item in computed.study.items}, dict[str, str]()
    empty = [cause for cause in computed.causes if cause.is_first_step]
    if owners := list(dict.fromkeys(cause.owner for cause in empty)):
        waiting = [*dict.fromkeys(names[key] for cause in empty for key in cause.affects if names[key] not in owners)]
        template = "{owners} {owners:is|are} not filled in yet" + ", so {waiting} {waiting:has|have} no result" * bool(
            waiting
        )
        sentences["empty"] = worded(f"{template}.", {"owners": owners, "waiting": waiting})
    for cause in computed.causes:
        if cause.finding.is_error and (failed := [names[key] for key in cause.affects]):
            origin = "" if failed == [cause.owner] else f"In “{cause.owner}”: "
            verb = "has" if len(failed) == 1 else "have"
            sentences.setdefault(cause.item_id, f"{quoted(failed)} {verb} no result. {origin}{cause.finding.message}")
    return [*sentences.values(), *(text for judged in _ticked_verdicts(computed) for text in individual_alarms(judged))]


def verdict_sentences(computed: Computed) -> list[str]:
    """Of the ticked curves. The gravest is said first."""
    ticked = _ticked_verdicts(computed)
    verdicts = gravest_first(verdict for judged in ticked for verdict in judged.every)
    sentences, intolerable = (
        [*map(verdict_sentence, verdicts)],
        sum(verdict.region == "intolerable" for verdict in verdicts),
    )
    sentences[intolerable:intolerable] = [text for judged in ticked for text in as_a_whole(judged)]
    return sentences


def _consequences(study: Study, results: Mapping[str, Result]) -> list[Table]:
    """Every curve's expected values side by side, if there is more than one kind of them."""
    curves = {item.name: result for item in study.items if (result := results[item.id]).losses}
    if all(len(result.losses) == 1 for result in curves.values()):
        return []
    kinds = {(key, loss.units.key): loss for result in curves.values() for key, loss in result.losses.items()}
    columns = [
        Column(
            shown.name,
            [
                loss.curve.pll if (loss := result.losses.get(key)) and loss.units.key == units else None
                for result in curves.values()
            ],
            shown.units.loss,
        )
        for (key, units), shown in kinds.items()
    ]
    return [Table("Expected consequences", [Column("Curve", list(curves)), *columns])]


def overview_page(computed: Computed, charts: Sequence[Chart]) -> Page:
    study, results, verdicts = computed.study, computed.results, computed.verdicts
    curves = [(item, results[item.id], curve) for item in study.items if (curve := results[item.id].curve)]
    table = Table(
        "Curves",
        [
            Column("Curve", [item.name for item, _, _ in curves]),
            Column("PLL or expected loss", [curve.pll for _, _, curve in curves]),
            Column("Unit", [result.units.loss for _, result, _ in curves]),
            Column("Frequency of any death or loss", [result.main.judged_curve.frequency for _, result, _ in curves]),
            Column("Largest N", [None if curve.empty else float(curve.n[-1]) for _, _, curve in curves]),
            Column("Sigma", [curve.sigma for _, _, curve in curves]),
        ],
    )

    return Page(
        "Summary",
        study.about.title,
        [*alarms(computed), *verdict_sentences(computed), *caveats_beside(computed.open_caveats)],
        charts=charts,
        tables=([verdict_table(verdicts, computed.overall)] if verdicts else [])
        + ([table] if curves else [])
        + _consequences(study, results),
    )
