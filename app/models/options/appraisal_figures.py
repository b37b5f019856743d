"""The appraisal of one option in figures and tables."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from app.core.items.consequences import COST, SPILL
from app.core.pages.page import Column, Fact, Style, Table
from app.core.results.result import Result
from app.core.units.reader import TONNES
from app.models.options.appraisal import Appraisal
from app.models.options.detail import OptionDetail, Switch
from app.models.options.interval import Intervals
from app.models.options.item import OptionItem
from app.models.options.ratio_names import NO_RATIO, ratio_names, ratio_unit
from app.models.options.valuation import SPILL_COST, Valuation
from app.risk.cost_benefit import annuity, renewals
from app.text import number


def appraisal_facts(option: OptionItem, appraisal: Appraisal) -> Iterator[Fact]:
    valuation, decision, before = appraisal.valuation, appraisal.valuation.decision, appraisal.valuation.before
    units, money, threshold, rate = before.units, decision.currency, valuation.threshold, decision.rate / 100
    (gross, net), fall, each = ratio_names(valuation), appraisal.falls[valuation.measure], ratio_unit(valuation)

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


def interval_facts(spread: Intervals, valuation: Valuation) -> Iterator[Fact]:
    ends = [f"{number(100 * (1 - spread.alpha))}% {end}" for end in ("low", "high")]
    if spread.varying_reduction:
        for end, value in zip(ends, spread.varying_reduction.interval(spread.alpha), strict=True):
            yield Fact(f"Risk reduction, {end}", value, valuation.before.units.consequence)
    if valuation.can_judge and not math.isclose(*spread.worth.interval(spread.alpha)):
        note = "An outer bound, which may be too wide: the judged inputs are varied separately for each consequence."
        note = "" if spread.worth.exact else note
        for end, value in zip(ends, spread.worth.interval(spread.alpha), strict=True):
            yield Fact(f"Net worth, {end}", value, valuation.decision.currency, note, style="money")


def averted_tables(after: Result, appraisal: Appraisal) -> list[Table]:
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


def rates_table(appraisal: Appraisal) -> Table:
    valuation, rates = appraisal.valuation, sorted({0.0, 2.5, 5.0, 7.5, 10.0, appraisal.rate})
    (gross, net), money = ratio_names(valuation), valuation.decision.currency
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


def switching_table(detail: OptionDetail) -> Table:
    appraisal, valuation, ncaf = detail.appraisal, detail.appraisal.valuation, detail.appraisal.ncaf
    rows = [Switch(f"Cost, as a present value ({valuation.decision.currency})", appraisal.cost, appraisal.cost_switch)]
    if valuation.threshold and ncaf is not None:
        rows.append(Switch(f"Threshold ({ratio_unit(valuation)})", valuation.threshold, ncaf if ncaf > 0 else None))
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
