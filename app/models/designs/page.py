"""The page of a design, and the words for how it stands to the reference."""

from __future__ import annotations

import math

from app.core.pages.changes import changed_curve_facts, changes_tables
from app.core.pages.curves import steps_table
from app.core.pages.page import Column, Fact, Page, Plot, Table
from app.core.results.result import Result
from app.models.designs.analysis import DesignDetail
from app.models.designs.contrast import Contrast, Contrasts
from app.models.designs.item import DesignItem
from app.text import listed, number, span


def describe(item: DesignItem, result: Result) -> Page:
    detail, facts = result.detail_as(DesignDetail), changed_curve_facts(item, result)
    tables = [*changes_tables(detail.applied), steps_table(result.main.curve, result.units, result.band)]
    if not detail.contrasts:
        sentences = ["This is the reference design."] if detail.reference_id == item.id else []
        return Page(sentences=sentences, facts=facts, tables=tables, leads=True)
    return Page(
        sentences=contrast_sentences(item.name, detail.reference_name, detail.contrasts),
        settings=[Fact("Measured on", detail.applied.curve.name), Fact("Reference", detail.reference_name)],
        facts=facts,
        tables=[_contrast_table(detail.contrasts), *tables],
        leads=True,
        data={"comparison": contrast_data(detail.contrasts)},
    )


def plot(item: DesignItem, result: Result) -> Plot:
    detail = result.detail_as(DesignDetail)
    return Plot(draws_band=False, drawn_with=detail.reference_id if detail.contrasts else detail.applied.curve.id)


def higher_in_words(contrast: Contrast) -> str:
    """The values of N at which the design's curve lies above that of the reference."""
    if contrast.design.judged_curve.whole and contrast.reference.judged_curve.whole and contrast.design.units.of_lives:
        return listed((span(low + 1, high) for low, high in contrast.higher), 6)
    return listed((f"{f'over {number(low)} ' if low else ''}up to {number(high)}" for low, high in contrast.higher), 6)


def confidence_in_words(contrast: Contrast) -> str:
    if not contrast.confidence:
        return "nothing is uncertain" if contrast.is_certain else "not known"
    # Rounded down, so that it never seems to reach a level that it misses.
    return " to ".join(dict.fromkeys(f"{math.floor(1000 * share + 1e-6) / 10:g}%" for share in contrast.confidence))


def contrast_sentences(name: str, reference: str, contrasts: Contrasts) -> list[str]:
    if contrasts.is_new:
        return [f"“{name}” changes nothing yet, so there is nothing to compare."]
    main = contrasts.main
    loss = f"{'PLL' if main.design.units.of_lives else 'expected loss'} is {number(main.design.curve.pll)}"
    if not math.isnan(main.ratio):
        loss += f", {number(main.ratio, 3 if abs(main.ratio - 1) > 0.01 else 6)} times as much"
    sentences = [f"Compared with “{reference}”, “{name}” {contrasts.conclusion}: its {loss}."]
    if main.confidence:
        sentences.append(
            f"The confidence that it is no worse is {confidence_in_words(main)}, and {contrasts.needed:.0%} is needed."
        )
    elif main.is_certain:
        sentences.append("No input is uncertain, so this holds for the point values alone.")
    else:
        sentences.append("The confidence is not known, since the two sides are not made of the same parts.")
    if main.higher and main.difference <= 0:
        sentences.append(f"Its F is higher where N is {higher_in_words(main)}.")
    if contrasts.worse_groups:
        sentences.append(f"The individual risk of {listed(contrasts.worse_groups)} is higher.")
    others = (contrast for contrast in contrasts.by_key.values() if contrast is not main)
    if worse := [contrast.design.in_words for contrast in others if contrast.difference > 0]:
        sentences.append(f"It is worse in {listed(worse)}.")
    return sentences


def contrast_data(contrasts: Contrasts) -> dict[str, object]:
    return {
        "at_least_as_safe": contrasts.is_as_safe,
        "conclusion": contrasts.conclusion,
        "consequences": {
            contrast.design.json_key: {
                "ratio": contrast.ratio,
                "difference": contrast.difference,
                "confidence": contrast.confidence,
                "higher": contrast.higher,
            }
            for contrast in contrasts.by_key.values()
        },
    }


def _contrast_table(contrasts: Contrasts) -> Table:
    rows = list(contrasts.by_key.values())
    columns = [
        Column("Consequence", [row.design.name for row in rows]),
        Column("Reference", [row.reference.curve.pll for row in rows]),
        Column("This design", [row.design.curve.pll for row in rows]),
        Column("Unit", [row.design.units.loss for row in rows]),
        Column("Ratio", [row.ratio for row in rows]),
        Column("Difference", [row.difference for row in rows]),
        Column("Confidence that it is no worse", [confidence_in_words(row) for row in rows]),
        Column("F is higher for N", [higher_in_words(row) for row in rows]),
    ]
    note = (
        "Where a confidence is a range, its low end holds for all values of the judged (epistemic) inputs, and its "
        "high end only for some of them."
    )
    return Table("Against the reference", columns, "contrast", note)
