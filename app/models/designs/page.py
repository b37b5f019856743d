"""The page of a design, and the words for how it stands to the reference."""

from __future__ import annotations

import math
from collections.abc import Iterator

from app.core.pages.changes import changed_curve_facts, changes_tables
from app.core.pages.curves import steps_table
from app.core.pages.page import Column, Fact, Page, Plot, Table
from app.core.results.result import Result
from app.models.designs.analysis import DesignDetail
from app.models.designs.contrast import Contrast, Contrasts
from app.models.designs.item import DesignItem
from app.risk.confidence import MOST_DRAWS
from app.text import listed, number, quoted, rough, span


def describe(item: DesignItem, result: Result) -> Page:
    detail, facts = result.detail_as(DesignDetail), changed_curve_facts(item, result)
    tables = [*changes_tables(detail.applied), steps_table(result.main.curve, result.units, result.band)]
    scope = replacement_sentences(item.name, result)
    if not detail.contrasts:
        sentences = ["This is the reference design."] if detail.reference_id == item.id else []
        return Page(sentences=sentences + scope, facts=facts, tables=tables, leads=True)
    return Page(
        sentences=contrast_sentences(item.name, detail.reference_name, detail.contrasts) + scope,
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


def _percentage(share: float, needed: float) -> str:
    """In whole points, which is what the draws support. Rounding never takes it across the needed level."""
    points = round(100 * share)
    if (points / 100 >= needed) != (share >= needed):
        return f"just {'over' if share >= needed else 'under'} {100 * needed:g}%"
    return "over 99%" if points == 100 and share < 1 else "under 1%" if share and not points else f"{points}%"


def confidence_in_words(contrast: Contrast, needed: float) -> str:
    if not (confidence := contrast.confidence):
        return "nothing is uncertain"
    shares = dict.fromkeys((confidence.low, confidence.high))
    if not confidence.is_precise:
        rounded = (f"{5 * round(20 * share)}%" if 0.025 < share < 0.975 else _percentage(share, 0) for share in shares)
        text = " to ".join(dict.fromkeys(rounded))
        return f"about {text}" if text[0].isdigit() else text
    words = [_percentage(share, needed) for share in shares]
    if confidence.draws >= MOST_DRAWS and confidence.reaches(needed) is None:
        words[0] = f"about {100 * needed:g}%"
    return " to ".join(dict.fromkeys(words))


def replacement_sentences(name: str, result: Result) -> list[str]:
    """What a design's own model stands for, if it has one."""
    if not (detail := result.detail_if(DesignDetail)) or not detail.replaced:
        return []
    model, part, whole = detail.replaced
    if part == whole:
        return [f"In “{name}”, “{model}” replaces all of “{whole}”."]
    return [f"In “{name}”, “{model}” replaces “{part}”. The rest of “{whole}” is counted on both sides."]


def _harm_sentences(name: str, contrasts: Contrasts) -> Iterator[str]:
    if rises := [rise.in_words for rise in contrasts.harm.rises]:
        outweighs = ", which is more than it saves" * (contrasts.is_less_safe and contrasts.main.difference < 0)
        yield f"Outside “{contrasts.compared_name}”, “{name}” raises {listed(rises, 4)}{outweighs}."


def _doubt_sentences(contrasts: Contrasts) -> Iterator[str]:
    """Why the figures in the compared risk may not hold."""
    main = contrasts.main

    def in_words(difference: float, figure: str) -> str:
        return f"{'higher' if difference > 0 else 'lower'} by {figure}" if difference else "the same"

    if contrasts.harm.rises:
        yield "For figures that include the rise, compare the designs on a total of the whole ship."
    if models := contrasts.missing_injuries:
        injuries = listed(dict.fromkeys(words for missing in models.values() for words in missing))
        yield (
            f"The two are not alike: the reference's PLL includes {injuries}, and there are no figures for them in "
            f"{quoted(models, 4)}. Give the injuries on both sides, or on neither."
        )
    if mean := contrasts.turning_mean:
        yield (
            f"The conclusion is not firm. At the point values its {_loss_name(main)} is "
            f"{in_words(main.difference, number(abs(main.difference), 3))}. At the mean of the draws it is "
            f"{in_words(mean.pll, rough(abs(mean.pll), mean.error))} {main.design.units.loss}."
        )


def _loss_name(contrast: Contrast) -> str:
    return "PLL" if contrast.design.units.of_lives else "expected loss"


def contrast_sentences(name: str, reference: str, contrasts: Contrasts) -> list[str]:
    if contrasts.is_new:
        return [f"“{name}” changes nothing yet, so there is nothing to compare."]
    main = contrasts.main
    loss = f"{_loss_name(main)} is {number(main.design.curve.pll)}"
    if not math.isnan(main.ratio):
        loss += f", {number(main.ratio, 3 if abs(main.ratio - 1) > 0.01 else 6)} times as much"
    sentences = list(_harm_sentences(name, contrasts))
    link = f". In “{contrasts.compared_name}” alone, its" if sentences else ": its"
    sentences.append(f"Compared with “{reference}”, “{name}” {contrasts.conclusion}{link} {loss}.")
    sentences += _doubt_sentences(contrasts)
    if main.confidence:
        sentences.append(
            f"The confidence that it is no worse is {confidence_in_words(main, contrasts.needed)}, and "
            f"{100 * contrasts.needed:g}% is needed."
        )
        if main.confidence.reaches(contrasts.needed) is None:
            sentences.append(f"Even {main.confidence.draws:,} draws cannot tell whether it is reached.")
    else:
        sentences.append("No input is uncertain, so this holds for the point values alone.")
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
                "confidence": contrast.confidence and contrast.confidence[:2],
                "draws": contrast.confidence and contrast.confidence.draws,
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
        Column("Confidence that it is no worse", [confidence_in_words(row, contrasts.needed) for row in rows]),
        Column("F is higher for N", [higher_in_words(row) for row in rows]),
    ]
    note = (
        "Where a confidence is a range, its low end holds for all values of the judged (epistemic) inputs, and its "
        "high end only for some of them. The confidence that decides is known to within 1 point, and the others to "
        "within about 3."
    )
    return Table("Against the reference", columns, "contrast", note)
