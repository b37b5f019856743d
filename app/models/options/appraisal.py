"""Whether an option is worth its cost."""

from __future__ import annotations

from dataclasses import dataclass

from app.core.description import Column, Fact, Table
from app.models.options.effects import TONNES, Effects, present_cost
from app.models.options.item import OptionItem
from app.risk.cost_benefit import annuity, cost_of_averting
from app.text import number

NO_RATIO = "none"
COST_EFFECTIVE = "is cost-effective"
ONLY_WITH_BENEFIT = "is cost-effective only with its benefit"


@dataclass(frozen=True)
class Appraisal:
    """`fall` is in a year's PLL; the others are over the years of service, and sums are present values."""

    fall: float
    reduction: float
    cost: float
    benefit: float
    threshold: float | None
    is_firm: bool = True  # Across the interval of its risk reduction.

    @classmethod
    def of(cls, option: OptionItem, effects: Effects, fall: float) -> Appraisal:
        rate = effects.decision.rate
        return cls(
            fall,
            fall * effects.service(option.years),
            present_cost(option, rate),
            option.benefit * annuity(rate / 100, option.years),
            effects.threshold,
        )

    @property
    def gcaf(self) -> float | None:
        return cost_of_averting(self.cost, self.reduction)

    @property
    def ncaf(self) -> float | None:
        return cost_of_averting(self.cost - self.benefit, self.reduction)

    @property
    def conclusion(self) -> str:
        if self.gcaf is None or self.ncaf is None:
            return "raises the risk" if self.fall < 0 else "does not lower the risk"
        if not self.cost:
            return "has no cost yet"
        if self.threshold is None:
            return "has no threshold"
        if self.gcaf <= self.threshold:
            return COST_EFFECTIVE
        return ONLY_WITH_BENEFIT if self.ncaf <= self.threshold else "is not cost-effective"


def appraisal_sentences(option: OptionItem, found: Appraisal, effects: Effects) -> list[str]:
    gross, net = effects.ratio_names
    if found.gcaf is None or found.ncaf is None:
        return [f"“{option.name}” {found.conclusion}, so it has no {gross}."]
    lives = effects.before.units.of_lives
    against = f", against {found.threshold:,.0f}" if found.threshold else ""
    sentences = [
        (
            f"“{option.name}” lowers {'PLL' if lives else 'the expected loss'} by {number(found.fall)} "
            f"({found.fall / effects.pll:.1%}) and {found.conclusion}: {gross if lives else 'the gross cost'} is "
            f"{found.gcaf:,.0f} "
            f"{effects.ratio_unit}{against}."
        )
    ]
    if found.ncaf < 0:
        sentences.append(
            f"Its {net if lives else 'net cost'} is negative: it pays for itself. That figure does not rank options."
        )
    return sentences


def appraisal_facts(option: OptionItem, found: Appraisal, effects: Effects) -> list[Fact]:
    units, decision, money = effects.before.units, effects.decision, effects.decision.currency
    gross, net = effects.ratio_names

    def ratio(label: str, value: float | None, note: str, check: str) -> Fact:
        if value is None:
            return Fact(label, NO_RATIO, effects.ratio_unit, note, style="money")
        return Fact(label, value, effects.ratio_unit, note, check=check, style="money")

    facts = [
        Fact(f"{units.loss_name} before", effects.pll, units.loss, key="before"),
        Fact(
            f"Fall in {units.loss_name}",
            found.fall,
            units.loss,
            key="fall",
            check="{before}-{pll}" if found.fall else "",
        ),
        Fact(
            "Present value of 1 a year",
            annuity(decision.rate / 100, option.years),
            key="annuity",
            check="IF({rate}>0,(1-(1+{rate}/100)^(-{set_years}))/({rate}/100),{set_years})",
        ),
        Fact(
            "Risk reduction",
            found.reduction,
            units.consequence,
            "Over the years of service.",
            "reduction",
            "{fall}*" + ("{annuity}" if decision.discount_lives else "{set_years}"),
        ),
        Fact("Cost", found.cost, money, "Present value.", "cost", "{set_cost}+{set_upkeep}*{annuity}", "money"),
        Fact("Benefit", found.benefit, money, "Present value.", "benefit", "{set_benefit}*{annuity}", "money"),
        ratio(gross, found.gcaf, "Cost over risk reduction.", "{cost}/{reduction}"),
        ratio(net, found.ncaf, "The same, less the benefit.", "({cost}-{benefit})/{reduction}"),
    ]
    if found.threshold and found.reduction > 0:
        most, check = found.threshold * found.reduction, "{threshold}*{reduction}"
        facts.append(
            Fact(
                "Break-even cost",
                most,
                money,
                "At which GCAF meets the threshold; the benefit is left aside.",
                check=check,
                style="money",
            )
        )
    return facts


def spill_facts(tonnes: float, cost: float, effects: Effects) -> list[Fact]:
    """For a curve of lives whose models also carry a spill."""
    if tonnes <= 0:
        return []
    limit = effects.decision.spill_threshold
    judged = f"{'Within' if cost / tonnes <= limit else 'Above'} the threshold of {limit:,.0f}." if limit else ""
    return [
        Fact("Spill averted", tonnes, TONNES),
        Fact("Cost a tonne averted", cost / tonnes, f"{effects.decision.currency} a tonne", judged, style="money"),
    ]


def sensitivity_tables(option: OptionItem, fall: float, effects: Effects) -> list[Table]:
    if fall <= 0:
        return []
    rates = sorted({0.0, 2.5, 5.0, 7.5, 10.0, effects.decision.rate})
    ratios = [present_cost(option, rate) / (fall * effects.service(option.years, rate)) for rate in rates]
    columns = [
        Column("Discount rate", rates, "%"),
        Column(effects.ratio_names[0], ratios, effects.decision.currency, style="money"),
    ]
    for limit in [effects.threshold * times for times in (0.5, 1, 2)] if effects.threshold else ():
        columns.append(
            Column(f"At {limit:,.0f}", ["worth it" if ratio <= limit else "not worth it" for ratio in ratios])
        )
    return [Table("Effect of the discount rate and the threshold", columns, note="The economic benefit is left aside.")]
