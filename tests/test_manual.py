"""The manual's examples, and the report's annex on the method, against the program."""

import re
import tomllib
from types import SimpleNamespace

import pytest

from app import RESOURCES
from app.models.catalogue import KINDS
from app.study.evaluation import evaluate
from installer.worked_examples import STUDIES


def example(page):
    text = (RESOURCES / "manual" / f"{page}.md").read_text(encoding="utf-8")
    return " ".join(text.split("## An example")[1].split("\n## ")[0].split())


def results(study):
    """By the items' names. Each has the fields of its result, and the `data` of its page."""
    evaluation = evaluate(study)
    return {
        item.name: SimpleNamespace(**vars(result), individual_risks=result.individual_risks, data=page.data)
        for item in study.items
        for result, page in [(evaluation.results[item.id], evaluation.pages[item.id])]
    }


def ship(by_name):
    risks = {individual_risk.group: individual_risk.risk for individual_risk in by_name["Fire"].individual_risks}
    return {"× 0.5 = # a year": [risks["crew"]], "× 0.01 = # a year": [risks["passengers"]]}


def hazards(by_name):
    ranking = by_name["Hazards"].data["ranking"]
    return {f"| {hazard['hazard']} | ? | ? | # |": [hazard["risk_index"]] for hazard in ranking}


def curves(by_name):
    result = by_name["Five accidents"]
    steps = zip(result.curve.n, result.detail.counts().F, result.curve.F, strict=True)
    return {
        "50 / 2,000 = #": [result.curve.pll],
        "the PLL is from # to #": result.interval,
        **{f"| {n:g} | # | # |": [count, frequency] for n, count, frequency in steps},
    }


def criteria(by_name):
    curve, upper = by_name["Fire"].curve, by_name["SAFEDOR RoPax"].criterion.upper
    steps = zip(curve.n, curve.F, upper.at(curve.n), strict=True)
    return {f"| {n:g} | # | # | # |": [frequency, border, border / frequency] for n, frequency, border in steps}


def fits(by_name):
    (group,) = by_name["Fit"].data["fits"][0]["groups"]
    records = by_name["RoPax 1997-2012"]
    return {
        "exponent # and the limit #": [group["exponent"], group["limit"]],
        "is # fatalities per ship-year, against #": [by_name["Fit"].curve.pll, records.curve.pll],
        "has # fatal accidents": [records.data["accidents"]],
        "ships in # ship-years": [records.data["exposure"]],
    }


def parameters(by_name):
    return {
        "therefore # fatalities": [by_name["Fire"].curve.pll],
        "from about # to about #": by_name["Fire"].data["band"]["pll"],
        "most, from # to #": by_name["Sensitivity"].data["tornado"]["fires"]["result"],
    }


def trees(by_name):
    curve = by_name["Fire"].curve
    return {
        "× 0.8 = # | # |": [curve.f[0], curve.n[0]],
        "× 0.2 = # | # |": [curve.f[1], curve.n[1]],
        "× 2 = # fatalities": [curve.pll],
        "causes #%": [100 * curve.n[1] * curve.f[1] / curve.pll],
    }


def fault_trees(by_name):
    top = by_name["Fire water"].data["tops"]["No fire water"]
    return {
        "(1 − 0.0025) = #": [top["probability"]],
        "There are # minimal": [top["cut_sets"]],
        "rises to #": [by_name["With a common cause"].data["tops"]["No water"]["probability"]],
    }


def networks(by_name):
    return {"× 0.2 = #": [by_name["Narrow channel"].data["marginals"]["Hit"]["Yes"]]}


def flooding(by_name):
    fast, slow = by_name["60 minutes"], by_name["120 minutes"]
    return {
        "× 0.856 = #": [fast.detail.subdivision.attained],
        "(PLL) is #": [fast.curve.pll],
        "120 minutes, it is #": [slow.curve.pll],
        "by only #%": [100 * (1 - fast.curve.pll / slow.curve.pll)],
    }


def totals(by_name):
    curves = [by_name[name].curve for name in ("Fire", "Grounding", "Total")]
    return {
        "is # + # = #": [curve.pll for curve in curves],
        "causes #%": [100 * by_name["Total"].data["shares"]["Fire"]],
        **{f"| {n:g} | # | # | # |": [curve.at(n) for curve in curves] for n in curves[-1].n},
    }


def options(by_name):
    data = by_name["Drenchers"].data
    return {
        "× 25 | # fatalities": [data["reduction"]],
        "5,000 × 14.094 | USD #": [data["cost"]],
        "2,000 × 14.094 | USD #": [data["benefit"]],
        "| cost / risk reduction | USD #": [data["gcaf"]],
        "benefit) / risk reduction | USD #": [data["ncaf"]],
        "− cost | USD #": [data["net_worth"]],
        "up to a cost of USD #": [data["switching"]["cost"]],
        "Their GCAF is USD #": [by_name["Wider stairs"].data["gcaf"]],
    }


def designs(by_name):
    old, new = by_name["Fire"].curve, by_name["New layout"].curve
    comparison = by_name["New layout"].data["comparison"]
    return {
        "2 or more fatalities | # | # |": [old.at(2), new.at(2)],
        "50 fatalities | # | # |": [old.at(50), new.at(50)],
        "(PLL) | # | # |": [old.pll, new.pll],
        "is # times": [comparison["consequences"]["fatalities"]["ratio"]],
        f'concludes that it "{comparison["conclusion"]}"': [],
    }


@pytest.mark.parametrize("page", STUDIES)
def test_an_example_prints_the_numbers_that_the_program_gives(page):
    """In a phrase, # is a number to compare, to as many digits as are printed. ? is any other."""
    text, number = example(page), r"\d(?:[\d,.]*\d)?(?:e-\d+)?"
    assert f"(example-{page}.png)" in text
    for phrase, values in globals()[page.replace("-", "_")](results(STUDIES[page]())).items():
        match = re.search(re.escape(phrase).replace(r"\#", f"({number})").replace(r"\?", number), text)
        assert match, phrase
        for printed, value in zip(match.groups(), values, strict=True):
            digits = len(re.sub(r"e.*|\D", "", printed).lstrip("0")) or 1
            assert float(printed.replace(",", "")) == float(f"{float(value):.{digits}g}"), phrase


def test_the_annex_describes_every_kind_and_lists_what_it_cites():
    written = tomllib.loads((RESOURCES / "methods.toml").read_text(encoding="utf-8"))
    references = written.pop("references")
    assert set(written) == {"general", "uncertainty", *(kind.item.model_fields["kind"].default for kind in KINDS)}
    assert {key for section in written.values() for key in section.get("references", ())} == set(references)
