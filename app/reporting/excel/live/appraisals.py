"""An option's cost, its benefits, and its cost of averting a fatality, as formulas."""

from __future__ import annotations

from app.core.items.consequences import COST, SPILL
from app.core.items.ship import SERVICE_LIFE
from app.core.values.units import FATALITIES
from app.models.options.appraisal import Appraisal
from app.models.options.detail import OptionDetail
from app.models.options.item import DecisionItem, OptionItem
from app.models.options.ratio_names import short_ratio_names
from app.models.options.valuation import SPILL_COST
from app.reporting.excel.live.case import LiveCase
from app.reporting.excel.live.ledger import CellName
from app.reporting.excel.live.losses import Losses, name_of, own_values
from app.reporting.excel.live.terms import ONE, ZERO, NotLiveError, Term, added, call, choice, confirm
from app.risk.cost_benefit import LEAST_RATE, discount_factor, discounted_annuity, geometric_sum, net_worth

_THRESHOLDS = {FATALITIES: "threshold", SPILL: "spill_threshold"}


def _falls(option: OptionItem, curve: str, before: Losses, after: Losses, appraisal: Appraisal) -> dict[str, Term]:
    """A part that the option leaves alone drops out, so that the fall stays live even where that part does not."""
    case, result, falls = after.case, before.case.result(curve), {}
    old, new = before.parts(curve), after.parts(curve)
    if old.keys() != new.keys():
        old, new = {curve: before.of(curve)}, {curve: after.of(curve)}
    for key, value in appraisal.falls.items():
        if key not in own_values(result):
            raise NotLiveError("it causes deaths outside a curve that has none")
        name = name_of(option.name, result, key).then("fall")
        pairs = [(old[part].get(key, ZERO), new[part].get(key, ZERO)) for part in old]
        pairs = [(was, now) for was, now in pairs if was.text != now.text]
        was = case.sum(name.then("before"), [part for part, _ in pairs])
        difference = was - case.sum(name.then("after"), [part for _, part in pairs])
        # What is only rounding is no fall.
        fall = choice(call("ABS", difference).above(was * 1e-11), difference, 0) if pairs else ZERO
        if outside := [moved.item_id for moved in appraisal.harm.counted.get(key, ())]:
            rise = added(after.of(model)[key] - before.of(model)[key] for model in outside)
            fall -= case.line(name.then("rise elsewhere"), call("MAX", rise, 0))
        falls[key] = case.line(name, confirm(fall, value, own_values(result)[key]))
    return falls


def appraised(option: OptionItem, decision: DecisionItem, before: Losses, after: Losses) -> dict[str, Term]:
    """By the keys of the option's facts."""
    case, base = after.case, before.case
    result = base.result(option.id)
    appraisal, measure = result.detail_as(OptionDetail).appraisal, result.measure
    valuation, money = appraisal.valuation, appraisal.valuation.decision.currency
    falls, cells = _falls(option, decision.curve, before, after, appraisal), dict[str, Term]()

    def line(key: str, label: str, formula: Term, unit: str = money, fault: str = "") -> Term:
        cells[key] = case.line(CellName(option.name, label, unit), formula, fault)
        return cells[key]

    def in_money(owner: LiveCase, item: OptionItem | DecisionItem, path: str) -> Term:
        return owner.setting(item, path, f"{money} {item.explain(path).unit}".strip())

    cells["rate"] = base.setting(decision, "rate")
    rate = cells["rate"] / 100
    years = base.setting(option, "years") if option.typed("years") else base.ships("years", SERVICE_LIFE)
    years = line("set_years", "Years of service", years, "years")
    annuity = choice(rate.above(LEAST_RATE), discounted_annuity(rate, years), years)
    annuity = line("annuity", "Present value of 1 a year", annuity, "")
    renews = "renewal_years" in option.settings()
    sums = {field: in_money(case, option, field) for field in ("cost", "upkeep", "benefit", *["renewal"] * renews)}
    cells |= {f"set_{field}": cell for field, cell in sums.items()}
    cost = sums["cost"] + sums["upkeep"] * annuity
    if renews:
        every = cells["set_renewal_years"] = base.setting(option, "renewal_years")
        count = call("MAX", 0 - call("INT", 1e-9 - years / every) - 1, 0)
        times = line("times", "Number of renewals", count, "")
        step = discount_factor(rate, every)
        each = choice(step.at_least(1 - LEAST_RATE), times, geometric_sum(step, times))
        cost += sums["renewal"] * line("renewals", "Present value of 1 at each renewal", each, "")
    sound = call("MIN", *sums.values()).at_least(0)
    cost = confirm(line("cost", "Cost, present value", choice(sound, cost), fault="a sum is negative"), appraisal.cost)

    def over_service(key: str) -> Term:
        return falls[key] * (annuity if valuation.is_discounted(key) else years)

    prices = {
        key: in_money(base, decision, _THRESHOLDS[key]) if key in _THRESHOLDS else ONE for key in valuation.prices
    }
    worths = {key: price * over_service(key) for key, price in prices.items() if key in falls}
    threshold = prices[measure] if valuation.threshold else ZERO
    lived = falls[measure] * (annuity if valuation.is_discounted() else years)
    reduction = line("reduction", "Risk reduction", lived, result.units.consequence)
    counted = line("benefit", "Other benefit, present value", sums["benefit"] * annuity)
    if valuation.in_its_currency(COST) and COST in falls:
        line("model_benefit", "Averted cost, present value", over_service(COST))
    if valuation.has_cost_of_spills and SPILL in falls:
        line("spill_benefit", "Averted cost of spills", worths.get(SPILL) or over_service(SPILL_COST))
    counted += added(worth for key, worth in worths.items() if not (valuation.threshold and key == measure))
    counted = line("counted", "Benefits counted", counted)
    worth = net_worth(threshold, reduction, counted, cost)
    size = appraisal.cost + abs(appraisal.counted) + abs((valuation.threshold or 0) * appraisal.reduction)
    for cell, value in ((counted, appraisal.counted), (line("worth", "Net worth", worth), appraisal.worth)):
        confirm(cell, value, 1e3 * size)
    confirm(reduction, appraisal.reduction, before.of(decision.curve)[measure].value * years.value)
    if valuation.threshold:
        cells["threshold"] = threshold
        line("break_even", "Break-even cost", threshold * reduction)
    gross, net = short_ratio_names(valuation)
    ratios = [("gcaf", gross, cost, reduction), ("ncaf", net, cost - counted, reduction)]
    if SPILL in falls:
        ratios.append(("cats", "CATS", cost, line("tonnes", "Spill averted", over_service(SPILL), "tonnes")))
    for key, label, paid, averted in ratios:
        cells[key] = case.ratio(CellName(option.name, label, money), paid, averted)
    return cells | {"fall": falls[measure]}
