"""The appraisal of one option in sentences: what it raises, what it is worth, and how sure that is."""

from __future__ import annotations

import math
from collections.abc import Iterator

from app.core.items.consequences import SPILL
from app.core.values.units import FATALITIES
from app.models.options.appraisal import Appraisal
from app.models.options.detail import OptionDetail
from app.models.options.interval import Intervals
from app.models.options.ratio_names import ratio_names, ratio_unit
from app.models.options.valuation import SPILL_COST
from app.text import listed, number, rounded, span

_SKEWED = (
    "Its point value lies outside that interval. The point value takes each random input at its mean, and a very "
    "skewed input, or a count of 0, can put that far from most draws."
)


def endangered_in_words(appraisal: Appraisal) -> str:
    return listed(f"{group} by {rise:.0%}" for group, rise in appraisal.endangered.items())


def _money(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else number(value, 3)


def _money_span(low: float, high: float) -> str:
    return span(low, high) if round(low) == round(high) else span(round(low), round(high))


def rise_sentences(name: str, appraisal: Appraisal) -> Iterator[str]:
    """What it raises outside its curve, or without a price. That is said before all else."""
    rises, curve = appraisal.rises, appraisal.valuation.curve.name
    if counted := [rise.in_words for rise in rises if rise.is_counted]:
        outweighs = appraisal.raises_risk and appraisal.harm.of(FATALITIES)
        effect = "In all, it costs more lives than it saves" if outweighs else "Its figures include that"
        yield f"Outside “{curve}”, “{name}” raises {listed(counted, 4)}. {effect}."
    if outside := [rise.in_words for rise in rises if rise.model and not rise.is_counted]:
        yield f"Outside “{curve}”, “{name}” raises {listed(outside, 4)}. Its figures do not include that."
    if unpriced := [rise.in_words for rise in rises if not rise.model]:
        yield f"“{name}” raises {listed(unpriced, 4)}. That has no price here, so its figures do not include it."


def mean_sentence(name: str, at_points: Appraisal, at_mean: Appraisal) -> str:
    def outcome(appraisal: Appraisal) -> str:
        ratio, figure = appraisal.ncaf, ratio_names(appraisal.valuation)[bool(appraisal.counted)]
        shown = (
            f"net worth {_money(appraisal.worth)}"
            if ratio is None
            else f"{figure} {_money(rounded(ratio, ratio / 100))}"
        )
        return f"{appraisal.conclusion} ({shown})"

    return (
        f"For “{name}” the conclusion is not firm. At the point values it {outcome(at_points)}. At the mean of the "
        f"draws it {outcome(at_mean)}."
    )


def appraisal_sentences(name: str, appraisal: Appraisal) -> Iterator[str]:
    valuation, conclusion, cats = appraisal.valuation, appraisal.conclusion, appraisal.cats
    (gross, net), decision, main = ratio_names(valuation), valuation.decision, valuation.before.main
    lives, money = main.units.of_lives, decision.currency
    if appraisal.gcaf is not None and appraisal.ncaf is not None:
        fall = appraisal.falls[valuation.measure]
        against = f", against {valuation.threshold:,.0f}" if valuation.threshold else ""
        with_net = f" and {net if lives else 'the net cost'} {_money(appraisal.ncaf)}" if appraisal.counted else ""
        yield (
            f"“{name}” lowers {'PLL' if lives else 'the expected loss'} by {number(fall)} "
            f"({fall / main.curve.pll:.1%}) and {conclusion}: {gross if lives else 'the gross cost'} is "
            f"{_money(appraisal.gcaf)}{with_net} {ratio_unit(valuation)}{against}."
        )
        if appraisal.ncaf < 0:
            ratio = net if lives else "net cost"
            yield f"Its {ratio} is negative: it pays for itself. That figure does not rank options."
    elif appraisal.raises_risk or not (appraisal.counted or appraisal.tonnes > 0):
        yield f"“{name}” {conclusion}, so it has no {gross}."
    else:
        yield (
            f"“{name}” {conclusion}: its benefits are {appraisal.counted:,.0f} {money}, for a cost of "
            f"{appraisal.cost:,.0f}. It averts no {main.in_words}, so it has no {gross}."
        )
    if cats is not None and valuation.measure != SPILL:
        yield f"It averts {number(appraisal.tonnes)} tonnes of oil, at a CATS of {cats:,.0f} {money} a tonne."
    price = valuation.ship.spill_price if SPILL_COST in valuation.prices else None
    seems_to_pay = price and price.exponent == 1 and cats and cats <= price.factor
    if seems_to_pay and appraisal.worth < 0 and not decision.discount_lives:
        yield "Its CATS is below the price of a tonne, but later spills are discounted, and CATS is not."
    if appraisal.endangered:
        yield f"It raises the individual risk of {endangered_in_words(appraisal)}."


def _averts(low: float, high: float, unit: str) -> str:
    if high <= 0:
        return f"it adds {span(abs(high), -low)} {unit} over its years of service"
    if low < 0:
        return f"it may avert up to {number(high)} {unit} over its years of service, or add up to {number(-low)}"
    return f"it averts {span(low, high)} {unit} over its years of service"


def _ranges(spread: Intervals, appraisal: Appraisal) -> Iterator[str]:
    """Only of the figures that vary."""
    alpha, valuation, money = spread.alpha, appraisal.valuation, appraisal.valuation.decision.currency
    if spread.varying_reduction:
        yield _averts(*spread.varying_reduction.interval(alpha), valuation.before.units.consequence)
    if not math.isclose(*(ends := spread.cost.interval(alpha))):
        yield f"it costs {_money_span(*ends)} {money}"
    least, most = spread.gross_ratio(appraisal.reduction)
    if appraisal.cost and least is not None and not (most and math.isclose(least, most, rel_tol=1e-8)):
        gross = "GCAF" if valuation.before.units.of_lives else ratio_names(valuation)[0].lower()
        yield f"its {gross} is {f'{least:,.0f} or more' if most is None else _money_span(least, most)}"
    if appraisal.is_weighed and appraisal.counted and not math.isclose(*(ends := spread.worth.interval(alpha))):
        yield f"its net worth is {_money_span(*ends)} {money}"


def interval_sentences(spread: Intervals, appraisal: Appraisal) -> Iterator[str]:
    if spread.only_seems_firm:
        yield "Most of what it averts has no band, so no interval is given."
        return
    if ranges := list(_ranges(spread, appraisal)):
        holds = f"the conclusion {'holds' if spread.is_firm else 'does not hold'} across that range"
        texts = [f"at {number(100 * (1 - spread.alpha))}% confidence {ranges[0]}", *ranges[1:]]
        yield " ".join(f"{text[0].upper()}{text[1:]}." for text in texts + [holds] * appraisal.is_weighed)
    if spread.varying_reduction:
        low, high = spread.varying_reduction.interval(spread.alpha)
        if not low - 1e-9 * abs(low) <= appraisal.reduction <= high + 1e-9 * abs(high):
            yield _SKEWED


def switching_sentences(detail: OptionDetail) -> Iterator[str]:
    named = [("its cost", detail.appraisal.cost_switch, "")]
    named += [(f"“{switch.name}”", switch.turns_at, switch.unit) for switch in detail.switches or ()]
    if turning := [f"{name} is {number(value)} {unit}".strip() for name, value, unit in named if value is not None]:
        yield f"The conclusion changes if {', or if '.join(turning[:2])}."
    if detail.switches is None:
        yield "The switching values of its parameters are not computed yet."
