"""The pages of the report that belong to no one item."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from app import __version__
from app.core.pages.page import Fact, Page, Table, Value
from app.models.catalogue import KINDS
from app.models.options.item import DecisionItem
from app.study import conclusions
from app.study.causes import Cause
from app.study.checklist import DEFAULT, Point, checklist
from app.study.evaluation import Evaluation
from app.study.pages.caveats import MOST_NAMED, accepted_caveats, caveats_table, spelt_out
from app.study.pages.items import setting_facts
from app.study.pages.overview import alarms, verdict_sentences
from app.study.study import Study
from app.text import counted, quoted

_STEPS = ("hazards", "risk analysis", "risk control options", "cost and benefit", "recommendations")
_MOST_VERDICTS, _MOST_LOSSES = 3, 8  # So that the summary keeps to one page.
_SIGNED = ("project", "revision", "date", "author", "checker", "approver")


def in_step(page: Page, number: int) -> Page:
    return replace(page, step=(number, _STEPS[number - 1])) if number else page


def options_tables(evaluation: Evaluation, decision: DecisionItem) -> list[Table]:
    """Its table of options, if it has a result."""
    is_alone = len(evaluation.study.of_kind(DecisionItem)) == 1
    tables = (table for table in evaluation.pages[decision.id].tables if table.key == "options")
    return [table if is_alone else replace(table, title=f"Options of {decision.name}") for table in tables]


def summary(evaluation: Evaluation, options: Sequence[Table] = ()) -> Page:
    study, page = evaluation.study, evaluation.overview
    verdicts, caveats = verdict_sentences(evaluation), evaluation.open_caveats
    advice = [
        text
        for item in evaluation.advisers
        if not evaluation.results[item.id].obstacle
        for text in evaluation.kind_pages[item.id].sentences
    ]
    gravest = [f"Caveat {cause.number}. {spelt_out(cause)}" for cause in caveats[:MOST_NAMED]]
    if len(caveats) > MOST_NAMED:
        gravest.append(f"The sheet “Assumptions” has {counted(len(caveats) - MOST_NAMED, 'lesser caveat')}.")
    if len(verdicts) > _MOST_VERDICTS:
        verdicts[_MOST_VERDICTS:] = ["The table below has the other verdicts."]
    losses = [
        Fact(f"{result.units.loss_name}, {item.name}", result.curve.pll, result.units.loss)
        for item in study.items
        if item.visible and (result := evaluation.results[item.id]).curve
    ]
    return replace(
        page,
        sentences=[*filter(None, [study.report.texts.summary]), *alarms(evaluation), *verdicts, *advice, *gravest],
        facts=losses[:_MOST_LOSSES],
        settings=[
            replace(fact, note="") for fact in setting_facts(study, study.about, [*filter(study.about.get, _SIGNED)])
        ],
        tables=[*page.tables[:1], *options],
    )


def problem(study: Study) -> Page:
    about = study.about
    sentences = [
        f"{about.explain(field).label}: {getattr(about, field) or 'not stated.'}"
        for field in ("problem", "ship", "background", "review")
    ]
    sentences += [f"Team: {about.team}"] if about.team else []
    texts = study.report.texts
    sentences += [
        f"{texts.explain(field).label}: {text}"
        for field in ("hazards", "risk", "options", "costs", "recommendations")
        if (text := getattr(texts, field))
    ]
    return Page("Problem and background", about.title, sentences)


def method(study: Study) -> Page:
    used = {type(item) for item in study.items}
    sentences = [
        *filter(None, [study.report.texts.method]),
        (
            "F(N) is the frequency of accidents with at least N fatalities, and PLL the sum of N f(N). Check "
            "columns redo the values by live formulas. A preview or Protected View does not calculate, and shows "
            "KeelRisk's own values there: enable editing in Excel, or choose Recalculate Hard in LibreOffice."
        ),
        (
            "f(N) is the frequency of exactly N fatalities. PLL: potential loss of life. ALARP: as low as reasonably "
            "practicable. GCAF and NCAF: the gross and the net cost of averting a fatality. CATS: the cost of "
            "averting a tonne of oil spilt. Dotted lines around a "
            "curve are the edges of its band."
        ),
        *(f"{kind.item.title}: {kind.method}" for kind in KINDS if kind.item in used),
    ]
    return Page("Method", "After the five steps of the IMO's Formal Safety Assessment", sentences)


def recommendations(evaluation: Evaluation) -> Page:
    sentences = conclusions.recommendations(evaluation)
    return in_step(Page("Recommendations", sentences=sentences, tables=evaluation.overview.tables[1:]), 5)


def assumptions(evaluation: Evaluation) -> Page:
    """Of every item, whether or not its sheet was chosen."""
    study = evaluation.study
    sentences = [f"Assumptions: {study.about.assumptions or 'none stated for the whole study.'}"]
    if left_out := [item.name for item in study.items if item.id in study.report.left_out]:
        sentences.append(f"The sheets of {quoted(left_out, 100)} were left out of this report.")
    sentences += accepted_caveats(evaluation)
    notes: dict[str, list[str]] = {}
    for item in study.items:
        notes.setdefault(item.note, []).append(item.name)
    sentences += [f"{quoted(names, 4)}. {text}" for text, names in notes.items() if text]
    # The other errors and notes stand on their items' own sheets.
    sentences += [
        spelt_out(cause)
        for cause in evaluation.causes
        if cause.finding.kind != "caveat" and cause.item_id in study.report.left_out
    ]
    tables = [*caveats_table(evaluation), *checklist_tables(evaluation), *left_out_tables(evaluation)]
    return Page("Assumptions", "With every caveat, the checklist, and every record left out", sentences, tables=tables)


def _point_text(point: Point, caveat: Cause | None) -> str:
    """A caveat is spelt out elsewhere, and only named here."""
    if not caveat:
        return point.text
    return f"{f'Caveat {caveat.number}' if caveat.number else 'Among the assumptions'}: {caveat.finding.type.title}."


def _state(point: Point) -> str:
    return "open" if not point.acceptance else "confirmed" if point.topic == DEFAULT else "accepted"


def checklist_tables(evaluation: Evaluation) -> list[Table]:
    causes = {cause.key: cause for cause in evaluation.causes if cause.finding.kind == "caveat"}
    rows = [
        (point.topic, point.owner, _point_text(point, causes.get(point.key)), _state(point))
        for point in checklist(evaluation)
    ]
    note = "A point is “accepted” or “confirmed” if the author has looked at it, and takes responsibility for it."
    table = Table.of_rows("Points for a reviewer", ("Topic", "Item", "Point", "State"), rows)
    return [replace(table, note=note)] if rows else []


def left_out_tables(evaluation: Evaluation) -> list[Table]:
    rows: list[tuple[Value, ...]] = []
    for item in evaluation.study.items:
        for table in item.data_tables().values():
            rows += [(item.name, table.row_label(omission.row), omission.reason) for omission in table.omissions]
        rows += [(item.name, *row) for row in evaluation.kind_pages[item.id].uncounted]
    return [Table.of_rows("Left out", ("Item", "Row in its file", "Reason"), rows)] if rows else []


def provenance(study: Study) -> Page:
    sources = [
        f"“{item.name}”: {source.label}, SHA-256 {source.sha256}"
        for item in study.items
        for table in item.data_tables().values()
        for source in table.source.every
    ]
    sources += [f"“{item.name}”: {origin}" for item in study.items if (origin := getattr(item, "origin", ""))]
    facts = [
        Fact("KeelRisk version", __version__),
        Fact("Written", f"{dt.datetime.now():%Y-%m-%d %H:%M}"),
        Fact("Draws", "Latin hypercube" if study.latin else "Plain random"),
        Fact("Seed", study.seed, note="The same study and seed give the same numbers.", style="year"),
    ]
    return Page("Provenance", "What this report was made with", sources, settings=facts)
