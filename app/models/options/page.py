"""The page of an option: its appraisal, how sure that is, and what it changes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from app.core.items.consequences import COST, SPILL
from app.core.pages.changes import changed_curve_facts, changes_tables
from app.core.pages.curves import steps_table
from app.core.pages.page import Column, Fact, Page, Plot, Style, Table
from app.core.results.result import Result
from app.core.units.reader import TONNES
from app.core.values.units import FATALITIES
from app.models.options.appraisal import Appraisal
from app.models.options.detail import OptionDetail, Switch
from app.models.options.elsewhere import Rise
from app.models.options.interval import Intervals
from app.models.options.item import OptionItem
from app.models.options.valuation import SPILL_COST, Valuation
from app.risk.cost_benefit import annuity, renewals
from app.text import listed, number, rounded, span

NO_RATIO = "none"
_SKEWED = (
    "Its point value lies outside that interval. The point value takes each random input at its mean, and a very "
    "skewed input, or a count of 0, can put that far from most draws."
)


def describe(item: OptionItem, result: Result) -> Page:
    detail = result.detail_as(OptionDetail)
    appraisal, spread, valuation = detail.appraisal, detail.intervals, detail.appraisal.valuation
    settings = [
        Fact("Risk to lower", valuation.curve.name),
        Fact("Discount rate", valuation.decision.rate, "%", key="rate"),
    ]
    if valuation.threshold:
        settings.append(Fact("Threshold", valuation.threshold, _ratio_unit(valuation), key="threshold", style="money"))
    return Page(
        sentences=[
            *rise_sentences(item.name, appraisal),
            *_appraisal_sentences(item.name, appraisal),
            *([mean_sentence(item.name, appraisal, detail.at_mean)] if detail.at_mean else []),
            *(_interval_sentences(spread, appraisal) if spread else ()),
            *(_switching_sentences(detail) if appraisal.is_weighed else ()),
        ],
        settings=settings,
        facts=[
            *_appraisal_facts(item, appraisal),
            *(_interval_facts(spread, valuation) if spread else ()),
            *changed_curve_facts(item, result),
        ],
        tables=[
            *_averted_tables(result, appraisal),
            *changes_tables(detail.applied),
            *([_rates_table(appraisal)] if appraisal.reduction > 0 else []),
            *([_switching_table(detail)] if appraisal.is_weighed else []),
            steps_table(result.main.curve, result.units, result.band),
        ],
        leads=True,
        key_facts=[
            Fact(appraisal.conclusion.capitalize() + " (not firm)" * bool(detail.at_mean), None),
            *(
                Fact(name, ratio, _ratio_unit(valuation), style="auto" if abs(ratio) < 1000 else "money")
                for name, ratio in zip(_ratio_names(valuation), (appraisal.gcaf, appraisal.ncaf), strict=True)
                if ratio is not None
            ),
        ],
        data=_data(detail),
    )


def plot(item: OptionItem, result: Result) -> Plot:
    return Plot(draws_band=False, drawn_with=result.detail_as(OptionDetail).applied.curve.id)


def _ratio_unit(valuation: Valuation) -> str:
    return f"{valuation.decision.currency} a {_unit_averted(valuation)}"


def _unit_averted(valuation: Valuation) -> str:
    return {FATALITIES: "fatality", SPILL: "tonne"}.get(valuation.measure, valuation.before.units.consequence)


def _ratio_names(valuation: Valuation) -> tuple[str, str]:
    each = _unit_averted(valuation)
    return ("GCAF", "NCAF") if valuation.before.units.of_lives else (f"Gross cost a {each}", f"Net cost a {each}")


def short_ratio_names(valuation: Valuation) -> tuple[str, str]:
    """For the headings of columns."""
    return ("GCAF", "NCAF") if valuation.before.units.of_lives else ("Gross ratio", "Net ratio")


def endangered_in_words(appraisal: Appraisal) -> str:
    return listed(f"{group} by {rise:.0%}" for group, rise in appraisal.endangered.items())


def _money(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else number(value, 3)


def _money_span(low: float, high: float) -> str:
    return span(low, high) if round(low) == round(high) else span(round(low), round(high))


def rise_sentences(name: str, appraisal: Appraisal) -> Iterator[str]:
    """What it raises outside its curve, or without a price. That is said before all else."""

    def in_words(rise: Rise) -> str:
        what = "PLL" if rise.loss.key == FATALITIES else rise.loss.in_words
        return f"the {what}{f' of “{rise.model}”' * bool(rise.model)} by {number(rise.amount)} {rise.loss.units.loss}"

    rises, curve = appraisal.rises, appraisal.valuation.curve.name
    if counted := [in_words(rise) for rise in rises if rise.is_counted]:
        outweighs = appraisal.raises_risk and appraisal.harm.of(FATALITIES)
        effect = "In all, it costs more lives than it saves" if outweighs else "Its figures include that"
        yield f"Outside “{curve}”, “{name}” raises {listed(counted, 4)}. {effect}."
    if outside := [in_words(rise) for rise in rises if rise.model and not rise.is_counted]:
        yield f"Outside “{curve}”, “{name}” raises {listed(outside, 4)}. Its figures do not include that."
    if unpriced := [in_words(rise) for rise in rises if not rise.model]:
        yield f"“{name}” raises {listed(unpriced, 4)}. That has no price here, so its figures do not include it."


def mean_sentence(name: str, at_points: Appraisal, at_mean: Appraisal) -> str:
    def outcome(appraisal: Appraisal) -> str:
        ratio, figure = appraisal.ncaf, _ratio_names(appraisal.valuation)[bool(appraisal.counted)]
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


def _appraisal_sentences(name: str, appraisal: Appraisal) -> Iterator[str]:
    valuation, conclusion, cats = appraisal.valuation, appraisal.conclusion, appraisal.cats
    (gross, net), decision, main = _ratio_names(valuation), valuation.decision, valuation.before.main
    lives, money = main.units.of_lives, decision.currency
    if appraisal.gcaf is not None and appraisal.ncaf is not None:
        fall = appraisal.falls[valuation.measure]
        against = f", against {valuation.threshold:,.0f}" if valuation.threshold else ""
        with_net = f" and {net if lives else 'the net cost'} {_money(appraisal.ncaf)}" if appraisal.counted else ""
        yield (
            f"“{name}” lowers {'PLL' if lives else 'the expected loss'} by {number(fall)} "
            f"({fall / main.curve.pll:.1%}) and {conclusion}: {gross if lives else 'the gross cost'} is "
            f"{_money(appraisal.gcaf)}{with_net} {_ratio_unit(valuation)}{against}."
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


def _interval_sentences(spread: Intervals, appraisal: Appraisal) -> Iterator[str]:
    alpha, valuation, parts = spread.alpha, appraisal.valuation, []
    money = valuation.decision.currency
    if spread.reduction and any(ends := spread.reduction.interval(alpha)):
        parts.append(f"it averts {span(*ends)} {valuation.before.units.consequence} over its years of service")
    if len(set(ends := spread.cost.interval(alpha))) > 1:
        parts.append(f"it costs {_money_span(*ends)} {money}")
    least, most = spread.gross_ratio(appraisal.reduction)
    if parts and appraisal.cost and least is not None and not (most and math.isclose(least, most)):
        endless = f"{least:,.0f} upwards, since it may not lower the risk at all"
        parts.append(f"{_ratio_names(valuation)[0]} from {endless if most is None else _money_span(least, most)}")
    if appraisal.is_weighed and appraisal.counted:
        parts.append(f"its net worth is {_money_span(*spread.worth.interval(alpha))} {money}")
    if parts:
        holds = f": the conclusion {'holds' if spread.is_firm else 'does not hold'} across that range"
        yield f"At {number(100 * (1 - alpha))}% confidence {', and '.join(parts)}{holds * appraisal.is_weighed}."
    if spread.reduction:
        low, high = spread.reduction.interval(alpha)
        if not low - 1e-9 * abs(low) <= appraisal.reduction <= high + 1e-9 * abs(high):
            yield _SKEWED


def _interval_facts(spread: Intervals, valuation: Valuation) -> Iterator[Fact]:
    ends = [f"{number(100 * (1 - spread.alpha))}% {end}" for end in ("low", "high")]
    if spread.reduction:
        for end, value in zip(ends, spread.reduction.interval(spread.alpha), strict=True):
            yield Fact(f"Risk reduction, {end}", value, valuation.before.units.consequence)
    if valuation.can_judge:
        note = "An outer bound, which may be too wide: the judged inputs are varied separately for each consequence."
        note = "" if spread.worth.exact else note
        for end, value in zip(ends, spread.worth.interval(spread.alpha), strict=True):
            yield Fact(f"Net worth, {end}", value, valuation.decision.currency, note, style="money")


def _switching_sentences(detail: OptionDetail) -> Iterator[str]:
    named = [("its cost", detail.appraisal.cost_switch, "")]
    named += [(f"“{switch.name}”", switch.turns_at, switch.unit) for switch in detail.switches or ()]
    if turning := [f"{name} is {number(value)} {unit}".strip() for name, value, unit in named if value is not None]:
        yield f"The conclusion changes if {', or if '.join(turning[:2])}."
    if detail.switches is None:
        yield "The switching values of its parameters are not computed yet."


def _switching_table(detail: OptionDetail) -> Table:
    appraisal, valuation, ncaf = detail.appraisal, detail.appraisal.valuation, detail.appraisal.ncaf
    rows = [Switch(f"Cost, as a present value ({valuation.decision.currency})", appraisal.cost, appraisal.cost_switch)]
    if valuation.threshold and ncaf is not None:
        rows.append(Switch(f"Threshold ({_ratio_unit(valuation)})", valuation.threshold, ncaf if ncaf > 0 else None))
    rows += detail.switches or ()
    turns = ["no value" if row.turns_at is None else row.turns_at for row in rows]
    columns = [
        Column("Input", [f"{row.name} ({row.unit})" if row.unit else row.name for row in rows], key="input"),
        Column("Now", [row.now for row in rows], key="now"),
        Column("The conclusion turns at", turns, key="turns"),
        Column(
            "Change", [None if row.turns_at is None else row.turns_at / row.now - 1 for row in rows], style="percent"
        ),
    ]
    note = "Each input is changed alone, with the others at their point values, until the net worth is 0."
    return Table("Switching values", columns, "switching", note)


def _appraisal_facts(option: OptionItem, appraisal: Appraisal) -> Iterator[Fact]:
    valuation, decision, before = appraisal.valuation, appraisal.valuation.decision, appraisal.valuation.before
    units, money, threshold, rate = before.units, decision.currency, valuation.threshold, decision.rate / 100
    (gross, net), fall, each = _ratio_names(valuation), appraisal.falls[valuation.measure], _ratio_unit(valuation)

    def ratio(label: str, value: float | None, unit: str, note: str, key: str, check: str) -> Fact:
        style: Style = "auto" if valuation.measure == COST else "money"
        return Fact(label, NO_RATIO if value is None else value, unit, note, key, check * (value is not None), style)

    def present(label: str, value: float, note: str, key: str, check: str = "") -> Fact:
        return Fact(label, value, money, note, key, check, "money")

    def counts(*keys: str) -> str:
        return "Present value." if any(key in valuation.prices for key in keys) else "Present value; not counted."

    # A sum that follows the option's own changes differs from the one among its settings.
    as_set = all(reading.value.point == option.get(field) for field, reading in appraisal.costs.sums.items())
    renews = "renewal_years" in option.settings()
    yield Fact(f"{units.loss_name} before", before.main.curve.pll, units.loss, key="before")
    if harm := appraisal.harm.of(valuation.measure):
        yield Fact(f"Rise outside “{valuation.curve.name}”", harm, units.loss, key="harm")
    check = "{before}-{pll}" + "-{harm}" * bool(harm)
    yield Fact(f"Fall in {units.loss_name}", fall, units.loss, key="fall", check=check if fall else "")
    check = "PV({rate}/100,{set_years},-1)"
    yield Fact("Present value of 1 a year", annuity(rate, option.life), key="annuity", check=check)
    if renews:
        renewed = renewals(rate, option.life, option.renewal_years)
        yield Fact("Present value of 1 at each renewal", renewed, key="renewals")
    note, check = "Over the years of service.", "{fall}*" + ("{annuity}" if decision.discount_lives else "{set_years}")
    yield Fact("Risk reduction", appraisal.reduction, units.consequence, note, "reduction", check)
    check = "{set_cost}+{set_upkeep}*{annuity}" + "+{set_renewal}*{renewals}" * renews
    yield present("Cost", appraisal.cost, "Present value.", "cost", check * as_set)
    note = "Present value of the one that you typed."
    yield present("Benefit", appraisal.benefit, note, "benefit", "{set_benefit}*{annuity}" * as_set)
    if valuation.in_its_currency(COST):
        yield present("Averted cost", appraisal.averted_money(COST), counts(COST), "model_benefit")
    if valuation.has_cost_of_spills:
        averted = appraisal.averted_money(SPILL_COST)
        yield present("Averted cost of spills", averted, counts(SPILL, SPILL_COST), "spill_benefit")
    yield present("Benefits counted", appraisal.counted, f"All that {net} takes off the cost.", "counted")
    yield ratio(gross, appraisal.gcaf, each, "Cost over risk reduction.", "gcaf", "{cost}/{reduction}")
    yield ratio(net, appraisal.ncaf, each, "The same, less the benefits.", "ncaf", "({cost}-{counted})/{reduction}")
    if (cats := appraisal.cats) is not None and valuation.measure != SPILL:
        limit = decision.spill_threshold
        judged = f" {'Within' if cats <= limit else 'Above'} the threshold of {limit:,.0f}." if limit else ""
        yield Fact("Spill averted", appraisal.tonnes, TONNES, "Over the years of service.", "tonnes")
        yield ratio("Cost a tonne averted", cats, f"{money} a tonne", f"CATS.{judged}", "cats", "{cost}/{tonnes}")
    if threshold and appraisal.reduction > 0:
        note = f"At which {gross} meets the threshold; the benefits are left aside."
        yield present("Break-even cost", threshold * appraisal.reduction, note, "break_even", "{threshold}*{reduction}")
    if valuation.can_judge:
        check = ("{threshold}*{reduction}+" if threshold else "") + "{counted}-{cost}"
        yield present("Net worth", appraisal.worth, "All that it averts and brings, less its cost.", "worth", check)


def _averted_tables(after: Result, appraisal: Appraisal) -> list[Table]:
    before, falls = appraisal.valuation.before, appraisal.falls
    rows = [
        (loss.name, loss.curve.pll, after.losses[key].curve.pll, falls[key], loss.units.loss)
        for key, loss in before.losses.items()
        if key in falls
    ]
    if before.spill_cost is not None and after.spill_cost is not None:
        unit = f"{appraisal.valuation.ship.currency} {before.units.frequency}"
        rows.append(("Cost of spills", before.spill_cost, after.spill_cost, falls[SPILL_COST], unit))
    note = "What is averted is net of the rise in other models." * bool(appraisal.harm.counted)
    headings = ("Consequence", "Before", "After", "Averted", "Unit")
    return [Table.of_rows("What it averts", headings, rows, "averted", note)] if len(rows) > 1 else []


def _rates_table(appraisal: Appraisal) -> Table:
    valuation, rates = appraisal.valuation, sorted({0.0, 2.5, 5.0, 7.5, 10.0, appraisal.rate})
    (gross, net), money = _ratio_names(valuation), valuation.decision.currency
    rows = [replace(appraisal, rate=rate) for rate in rates]
    columns = [
        Column("Discount rate", rates, "%"),
        Column(gross, [row.gcaf for row in rows], money, style="money"),
        *([Column(net, [row.ncaf for row in rows], money, style="money")] if appraisal.counted else []),
    ]
    for limit in [valuation.threshold * times for times in (0.5, 1, 2)] if valuation.threshold else ():
        verdicts = ["worth it" if row.ncaf is not None and row.ncaf <= limit else "not worth it" for row in rows]
        columns.append(Column(f"At {limit:,.0f}", verdicts))
    return Table("Effect of the discount rate and the threshold", columns, note="The benefits are counted.")


def _data(detail: OptionDetail) -> dict[str, object]:
    appraisal, spread, valuation = detail.appraisal, detail.intervals, detail.appraisal.valuation
    keys = {key: loss.json_key for key, loss in valuation.before.losses.items()}
    data: dict[str, object] = {
        **{key: getattr(appraisal, key) for key in ("reduction", "cost", "benefit", "gcaf", "ncaf", "cats")},
        "averted": {keys.get(key, key): fall for key, fall in appraisal.falls.items()},
        "model_benefit": appraisal.averted_money(COST),
        "spill_benefit": appraisal.averted_money(SPILL_COST),
        "net_worth": appraisal.worth if valuation.can_judge or appraisal.is_worthwhile else None,
        "conclusion": appraisal.conclusion.value,
        "reduction_interval": spread and spread.reduction and list(spread.reduction.interval(spread.alpha)),
        "reduction_interval_exact": spread and spread.reduction and spread.reduction.exact,
    }
    data["raises"] = [
        {"model": rise.model or None, "consequence": rise.loss.json_key, "by": rise.amount, "counted": rise.is_counted}
        for rise in appraisal.rises
    ]
    if detail.at_mean:
        data["at_mean"] = {key: getattr(detail.at_mean, key) for key in ("conclusion", "reduction", "gcaf", "ncaf")}
    if spread and valuation.can_judge:
        data["net_worth_interval"] = spread.worth.interval(spread.alpha)
    if appraisal.is_weighed:
        parameters = {switch.name: switch.turns_at for switch in detail.switches or ()}
        data["switching"] = {"cost": appraisal.cost_switch, "parameters": parameters}
    return data
