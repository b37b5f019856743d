"""An option's appraisal in sentences, facts and tables."""

from __future__ import annotations

from app.core.items.consequences import COST, SPILL
from app.core.pages.page import Column, Fact, Table
from app.core.results.result import Result
from app.core.values.unit_names import TONNES
from app.models.options.appraisal import Appraisal
from app.models.options.costs import Costs
from app.models.options.valuation import SPILL_COST, Effects
from app.risk.cost_benefit import annuity, renewals
from app.text import listed, number

NO_RATIO = "none"


def _sum(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else number(value, 3)


def appraisal_sentences(name: str, found: Appraisal, effects: Effects) -> list[str]:
    (gross, net), money, lives = effects.ratio_names, effects.decision.currency, effects.before.units.of_lives
    if found.gcaf is not None and found.ncaf is not None:
        fall = found.falls[effects.measure]
        against = f", against {found.threshold:,.0f}" if found.threshold else ""
        with_net = f" and {net if lives else 'the net cost'} {_sum(found.ncaf)}" if found.counted else ""
        sentences = [
            (
                f"“{name}” lowers {'PLL' if lives else 'the expected loss'} by {number(fall)} "
                f"({fall / effects.pll:.1%}) "
                f"and {found.conclusion}: {gross if lives else 'the gross cost'} is {_sum(found.gcaf)}{with_net} "
                f"{effects.ratio_unit}{against}."
            )
        ]
        if found.ncaf < 0:
            sentences.append(
                f"Its {net if lives else 'net cost'} is negative: it pays for itself. That figure does not rank "
                "options."
            )
    elif found.raises_risk or not (found.counted or found.tonnes > 0):
        sentences = [f"“{name}” {found.conclusion}, so it has no {gross}."]
    else:
        sentences = [
            (
                f"“{name}” {found.conclusion}: its benefits are {found.counted:,.0f} {money}, for a cost of "
                f"{found.cost:,.0f}. It averts no {effects.before.main.in_words}, so it has no {gross}."
            )
        ]
    if found.cats is not None and effects.measure != SPILL:
        sentences.append(
            f"It averts {number(found.tonnes)} tonnes of oil, at a CATS of {found.cats:,.0f} {money} a tonne."
        )
    price, decision = effects.ship.spill_price, effects.decision
    is_flat = SPILL_COST in effects.prices and price and price.exponent == 1
    if (
        price
        and is_flat
        and found.cats
        and found.cats <= price.factor
        and found.worth < 0
        and not decision.discount_lives
    ):
        sentences.append("Its CATS is below the price of a tonne, but later spills are discounted, and CATS is not.")
    if found.endangered and not found.raises_risk:
        sentences.append(f"It raises the individual risk of {listed(found.endangered)}.")
    return sentences


def uncounted(found: Appraisal, effects: Effects) -> list[str]:
    """A sentence if the models' losses fall, and the assessment leaves that aside."""
    money = effects.decision.currency
    sums = [
        f"{value:,.0f} {money} in {what}"
        for value, what in ((found.model_benefit, "cost"), (found.spill_benefit, "the cost of spills"))
        if value and not (what != "cost" and SPILL in effects.prices)
    ]
    if effects.decision.count_losses or not sums:
        return []
    return [
        (
            f"The models' own losses fall by {listed(sums)}, which is not counted: “Count the models' losses” is off. "
            "Switch it on, unless you have typed that benefit in already."
        )
    ]


def appraisal_facts(costs: Costs, found: Appraisal, effects: Effects) -> list[Fact]:
    units, decision, money, option = effects.before.units, effects.decision, effects.decision.currency, costs.option
    (gross, net), fall = effects.ratio_names, found.falls[effects.measure]

    def ratio(label: str, value: float | None, unit: str, note: str, key: str, check: str) -> Fact:
        return Fact(
            label,
            NO_RATIO if value is None else value,
            unit,
            note,
            key,
            check=check * (value is not None),
            style="auto" if effects.measure == COST else "money",
        )

    def present(label: str, value: float, note: str, key: str, check: str = "") -> Fact:
        return Fact(label, value, money, note, key, check, "money")

    def counts(*keys: str) -> str:
        return "Present value." if any(key in effects.prices for key in keys) else "Present value; not counted."

    # A sum that follows the option's own changes differs from the one among its settings.
    as_set = all(reading.value.point == option.get(field) for field, reading in costs.sums.items())
    renews = "renewal_years" in option.settings()
    cost_check = "{set_cost}+{set_upkeep}*{annuity}" + "+{set_renewal}*{renewals}" * renews
    facts = [
        Fact(f"{units.loss_name} before", effects.pll, units.loss, key="before"),
        Fact(f"Fall in {units.loss_name}", fall, units.loss, key="fall", check="{before}-{pll}" if fall else ""),
        Fact(
            "Present value of 1 a year",
            annuity(decision.rate / 100, option.life),
            key="annuity",
            check="IF({rate}>0,(1-(1+{rate}/100)^(-{set_years}))/({rate}/100),{set_years})",
        ),
    ]
    if renews:
        each = renewals(decision.rate / 100, option.life, option.renewal_years)
        facts.append(Fact("Present value of 1 at each renewal", each, key="renewals"))
    facts += [
        Fact(
            "Risk reduction",
            found.reduction,
            units.consequence,
            "Over the years of service.",
            "reduction",
            "{fall}*" + ("{annuity}" if decision.discount_lives else "{set_years}"),
        ),
        present("Cost", found.cost, "Present value.", "cost", cost_check * as_set),
        present(
            "Benefit",
            found.benefit,
            "Present value of the one that you typed.",
            "benefit",
            "{set_benefit}*{annuity}" * as_set,
        ),
    ]
    if effects.in_its_currency(COST):
        facts.append(present("Averted cost", found.model_benefit, counts(COST), "model_benefit"))
    if effects.in_its_currency(SPILL_COST) or SPILL in effects.prices:
        facts.append(present("Averted cost of spills", found.spill_benefit, counts(SPILL, SPILL_COST), "spill_benefit"))
    facts += [
        present("Benefits counted", found.counted, f"All that {net} takes off the cost.", "counted"),
        ratio(gross, found.gcaf, effects.ratio_unit, "Cost over risk reduction.", "gcaf", "{cost}/{reduction}"),
        ratio(
            net,
            found.ncaf,
            effects.ratio_unit,
            "The same, less the benefits.",
            "ncaf",
            "({cost}-{counted})/{reduction}",
        ),
    ]
    if found.cats is not None and effects.measure != SPILL:
        limit = decision.spill_threshold
        judged = f" {'Within' if found.cats <= limit else 'Above'} the threshold of {limit:,.0f}." if limit else ""
        facts += [
            Fact("Spill averted", found.tonnes, TONNES, "Over the years of service.", "tonnes"),
            ratio("Cost a tonne averted", found.cats, f"{money} a tonne", f"CATS.{judged}", "cats", "{cost}/{tonnes}"),
        ]
    if found.threshold and found.reduction > 0:
        note = f"At which {gross} meets the threshold; the benefits are left aside."
        facts.append(
            present("Break-even cost", found.threshold * found.reduction, note, "break_even", "{threshold}*{reduction}")
        )
    if found.can_judge:
        check = ("{threshold}*{reduction}+" if found.threshold else "") + "{counted}-{cost}"
        facts.append(present("Net worth", found.worth, "All that it averts and brings, less its cost.", "worth", check))
    return facts


def averted_tables(after: Result, found: Appraisal, effects: Effects) -> list[Table]:
    before = effects.before
    rows = [
        (loss.name, loss.curve.pll, after.losses[key].curve.pll, found.falls[key], loss.units.loss)
        for key, loss in before.losses.items()
        if key in found.falls
    ]
    if before.spill_cost is not None and after.spill_cost is not None:
        unit = f"{effects.ship.currency} {before.units.frequency}"
        rows.append(("Cost of spills", before.spill_cost, after.spill_cost, found.falls[SPILL_COST], unit))
    headings = ("Consequence", "Before", "After", "Averted", "Unit")
    return [Table.of_rows("What it averts", headings, rows, "averted")] if len(rows) > 1 else []


def rate_tables(costs: Costs, found: Appraisal, effects: Effects) -> list[Table]:
    if found.reduction <= 0:
        return []
    rates, money = sorted({0.0, 2.5, 5.0, 7.5, 10.0, effects.decision.rate}), effects.decision.currency
    every = [Appraisal.of(costs, effects, found.falls, rate) for rate in rates]
    columns = [
        Column("Discount rate", rates, "%"),
        Column(effects.ratio_names[0], [one.gcaf for one in every], money, style="money"),
        *([Column(effects.ratio_names[1], [one.ncaf for one in every], money, style="money")] if found.counted else []),
    ]
    for limit in [effects.threshold * times for times in (0.5, 1, 2)] if effects.threshold else ():
        verdicts = ["worth it" if one.ncaf is not None and one.ncaf <= limit else "not worth it" for one in every]
        columns.append(Column(f"At {limit:,.0f}", verdicts))
    return [Table("Effect of the discount rate and the threshold", columns, note="The benefits are counted.")]
