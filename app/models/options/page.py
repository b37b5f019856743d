"""The page of an option: its appraisal, how sure that is, and what it changes."""

from __future__ import annotations

from app.core.items.consequences import COST
from app.core.pages.changes import changed_curve_facts, changes_tables
from app.core.pages.curves import steps_table
from app.core.pages.page import Fact, Page, Plot
from app.core.results.result import Result
from app.models.options.appraisal_figures import (
    appraisal_facts,
    averted_tables,
    interval_facts,
    rates_table,
    switching_table,
)
from app.models.options.appraisal_wording import (
    appraisal_sentences,
    interval_sentences,
    mean_sentence,
    rise_sentences,
    switching_sentences,
)
from app.models.options.detail import OptionDetail
from app.models.options.item import OptionItem
from app.models.options.ratio_names import ratio_names, ratio_unit
from app.models.options.valuation import SPILL_COST


def describe(item: OptionItem, result: Result) -> Page:
    detail = result.detail_as(OptionDetail)
    appraisal, spread, valuation = detail.appraisal, detail.intervals, detail.appraisal.valuation
    settings = [
        Fact("Risk to lower", valuation.curve.name),
        Fact("Discount rate", valuation.decision.rate, "%", key="rate"),
    ]
    if valuation.threshold:
        settings.append(Fact("Threshold", valuation.threshold, ratio_unit(valuation), key="threshold", style="money"))
    return Page(
        sentences=[
            *rise_sentences(item.name, appraisal),
            *appraisal_sentences(item.name, appraisal),
            *([mean_sentence(item.name, appraisal, detail.at_mean)] if detail.at_mean else []),
            *(interval_sentences(spread, appraisal) if spread else ()),
            *(switching_sentences(detail) if appraisal.is_weighed else ()),
        ],
        settings=settings,
        facts=[
            *appraisal_facts(item, appraisal),
            *(interval_facts(spread, valuation) if spread and not spread.only_seems_firm else ()),
            *changed_curve_facts(item, result),
        ],
        tables=[
            *averted_tables(result, appraisal),
            *changes_tables(detail.applied),
            *([rates_table(appraisal)] if appraisal.reduction > 0 else []),
            *([switching_table(detail)] if appraisal.is_weighed else []),
            steps_table(result.main.curve, result.units, result.band),
        ],
        leads=True,
        key_facts=[
            Fact(appraisal.conclusion.capitalize() + " (not firm)" * bool(detail.at_mean), None),
            *(
                Fact(name, ratio, ratio_unit(valuation), style="auto" if abs(ratio) < 1000 else "money")
                for name, ratio in zip(ratio_names(valuation), (appraisal.gcaf, appraisal.ncaf), strict=True)
                if ratio is not None
            ),
        ],
        data=_data(detail),
    )


def plot(item: OptionItem, result: Result) -> Plot:
    return Plot(draws_band=False, drawn_with=result.detail_as(OptionDetail).applied.curve.id)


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
        "mostly_without_band": bool(spread and spread.varying_reduction and spread.share_without_band > 0.5),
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
