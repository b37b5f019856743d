"""One verdict on cost and benefit, in lives, oil and money."""

import json

import pytest
from pytest import approx

from app.models.criteria.item import preset
from app.models.options.item import DecisionItem, OptionItem
from app.study.storage import parse_study
from tests.support.random_studies import column, computed, data
from tests.support.small_studies import (
    ANNUITY,
    chain,
    decision,
    error_of,
    event,
    option,
    outcome,
    said,
    scaling,
    setting,
    setting_to,
    ship,
    study_of,
)
from tests.support.studies import covers, findings_of


def loss(*options, assessment=None, described=None, frequency=0.01, deaths=1, **values):
    """Each accident kills one, costs a million and spills 100 tonnes."""
    tree = event("A", "f", deaths, spill="oil", cost="damage")
    items = described or ship(2000), tree, preset("ropax"), decision("A", **(assessment or {})), *options
    return study_of(*items, **({"f": frequency, "oil": 100, "damage": 1e6} | values))


def halving(name="option", target="f", **settings):
    return option(scaling(target, 0.5), name=name, **({"years": 25} | settings))


@covers(DecisionItem, "count_losses")
def test_the_fall_in_the_models_own_cost_is_a_benefit():
    counted, left = (
        outcome(loss(halving(cost=4e5, benefit=100), assessment={"count_losses": on}), "option") for on in (True, False)
    )
    assert counted["averted"] == approx({"fatalities": 0.005, "spill": 0.5, "cost": 5000})
    assert counted["model_benefit"] == left["model_benefit"] == approx(5000 * ANNUITY)
    assert [counted["gcaf"], counted["ncaf"], counted["cats"]] == approx(
        [3.2e6, (4e5 - 5100 * ANNUITY) / 0.125, 32_000]
    )
    assert counted["conclusion"] == "is cost-effective with its benefits counted"
    assert left["ncaf"] == approx((4e5 - 100 * ANNUITY) / 0.125)
    assert "benefits that are not counted" in said(left) and not counted["warnings"]


def test_the_advice_adopts_an_option_that_pays_for_itself():
    advice = outcome(loss(halving(cost=4e5)), "decision")
    assert advice["cost_effective"] == ["option"] and "Adopt what is cost-effective: option" in said(advice)


def test_priced_spills_enter_the_net_cost():
    result = outcome(loss(halving(cost=4e5), described=ship(2000, pricing="imo")), "option")
    assert result["spill_benefit"] == approx(0.005 * 67275 * 100**0.5893 * ANNUITY)
    assert result["ncaf"] == approx((4e5 - 5000 * ANNUITY - result["spill_benefit"]) / 0.125)


@pytest.mark.parametrize(
    ("target", "described", "assessment", "worth"),
    [
        ("damage", ship(2000), {}, 5000 * ANNUITY),
        ("oil", ship(2000, pricing="flat"), {}, 0.5 * 80_000 * ANNUITY),
        ("oil", ship(2000), {"spill_threshold": 4000}, 0.5 * 25 * 4000),
        ("oil", ship(2000, pricing="flat"), {"spill_threshold": 4000}, 0.5 * 80_000 * ANNUITY),
    ],
)
def test_an_option_that_averts_only_oil_or_cost_is_judged(target, described, assessment, worth):
    for cost, conclusion in ((0.99 * worth, "is worth its cost"), (1.01 * worth, "is not cost-effective")):
        evaluation = computed(loss(halving(target=target, cost=cost), described=described, assessment=assessment))
        result = data(evaluation, "option")
        assert (result["gcaf"], result["net_worth"]) == (None, approx(worth - cost))
        assert result["conclusion"].startswith(conclusion)
        assert data(evaluation, "decision")["cost_effective"] == ["option"] * (cost < worth)


def test_no_saving_buys_a_higher_risk_to_life():
    cheap = option(scaling("f", 1.01), name="cheap", cost=1, benefit=1e6, years=25)
    evaluation = computed(loss(cheap, halving(cost=1000)))
    assert data(evaluation, "cheap")["conclusion"] == "raises the risk"
    assert data(evaluation, "decision")["cost_effective"] == ["option"]


def test_losses_that_an_option_adds_count_against_it():
    dearer = option(scaling("f", 0.9), scaling("damage", 3), cost=1000, years=25)
    evaluation = computed(loss(dearer))
    assert "once the losses that it adds are counted" in data(evaluation, "option")["conclusion"]
    assert data(evaluation, "decision")["cost_effective"] == []


@covers(DecisionItem, "currency")
def test_a_cost_in_another_currency_is_not_counted_and_the_advice_says_so():
    evaluation = computed(loss(halving(cost=4e5), assessment={"currency": "EUR"}))
    assert data(evaluation, "option")["ncaf"] == approx(3.2e6)
    assert all(words in said(data(evaluation, "decision")) for words in ("losses in another", "a threshold in another"))
    assert "How many USD is one EUR?" in error_of(loss(halving(formulas={"upkeep": "500 EUR"})), "option").message


@covers(OptionItem, "renewal", "renewal_years")
@pytest.mark.parametrize(("every", "years"), [(5, [5, 10, 15, 20]), (10, [10, 20]), (25, []), (7.5, [7.5, 15, 22.5])])
@pytest.mark.parametrize("rate", [0, 5])
def test_a_renewal_is_paid_every_few_years(every, years, rate):
    result = outcome(loss(halving(cost=1000, renewal=300, renewal_years=every), assessment={"rate": rate}), "option")
    assert result["cost"] == approx(1000 + sum(300 / (1 + rate / 100) ** year for year in years))


def test_an_uncertain_cost_widens_the_net_worth_and_can_unsettle_the_advice():
    worth = 3e6 * 0.125 + 5000 * ANNUITY
    evaluation = computed(loss(halving(formulas={"cost": "[300k, 500k]"})))
    assert data(evaluation, "option")["net_worth_interval"] == approx([worth - 5e5, worth - 3e5])
    assert "not firm" in said(data(evaluation, "decision"))


def test_lives_oil_and_cost_share_their_draws_in_the_net_worth():
    study = loss(halving(cost=1000), described=ship(2000, pricing="imo"), frequency="uniform(0.005, 0.015)")
    result, each = outcome(study, "option"), 0.5 * (3e6 * 25 + (1e6 + 67275 * 100**0.5893) * ANNUITY)
    assert result["net_worth_interval"] == approx([end / 12.5 * each - 1000 for end in result["reduction_interval"]])


def test_a_cost_follows_the_value_that_the_option_sets():
    more = option(setting_to("boats", 8), formulas={"cost": "boats * 10000"})
    assert outcome(loss(more, frequency="0.04 / boats", boats=4), "option")["cost"] == approx(80_000)


@covers(DecisionItem, "switching")
def test_the_conclusion_turns_at_each_switching_value():
    study = loss(halving(cost=6e5), described=ship(2000, pricing="imo"))
    switching, priced = outcome(study, "option")["switching"], 67275 * 100**0.5893
    worth = 0.005 * (3e6 * 25 + (1e6 + priced) * ANNUITY)
    assert switching["cost"] == approx(worth)
    assert switching["parameters"] == approx(
        {
            "f": 0.01 * 6e5 / worth,
            "damage": 1e6 + (6e5 - worth) / 0.005 / ANNUITY,
            "oil": ((priced + (6e5 - worth) / 0.005 / ANNUITY) / 67275) ** (1 / 0.5893),
        },
        rel=1e-5,
    )
    assert list(outcome(loss(halving(cost=6e5), assessment={"switching": 1}), "option")["switching"]["parameters"]) == [
        "f"
    ]


def test_a_probability_that_cannot_turn_the_conclusion_has_no_switching_value():
    study = study_of(chain("A", 1e-4, "p"), decision("A"), option(scaling("p", 0.5), cost=1e6), p=0.2)
    assert outcome(study, "option")["switching"]["parameters"] == {"p": None}


def test_the_overlap_of_each_pair():
    options = halving("Half"), option(scaling("f", 0.8), name="B"), halving("C", "oil")
    page = computed(loss(*options)).pages["decision"]
    assert column(page, "Overlap of the options", "Overlap") == approx([1 - 0.6 / 0.7, 0, 0])
    assert column(page, "Overlap of the options", "Overlap in oil spilt") == approx(
        [1 - 0.6 / 0.7, 0.25, 1 - 0.6 / 0.7]
    )


def test_a_set_must_keep_the_risk_tolerable_for_all_the_years():
    options = (
        halving("Half", years=2, cost=10),
        halving("B", cost=10),
        option(scaling("f", 0.2), name="C", cost=1e9, years=25),
    )
    assert outcome(loss(*options, frequency=0.3), "decision")["cheapest_tolerable"] == ["C"]
    assert "for more than 2 of the 25 years" in said(outcome(loss(*options[:2], frequency=0.3), "decision"))


def test_a_band_that_reaches_the_intolerable_region_is_never_called_free_of_duty():
    study = study_of(event("A", "0 of 50", 10), preset("ropax"), decision("A"), option())
    assert "no measure is needed" not in said(outcome(study, "decision"))


def test_a_migrated_study_shows_the_benefit_but_does_not_count_it():
    row = {"id": "r", "label": "A", "value": "0.01", "fatalities": "1", "cost": "1e6"}
    change = {"item": "A", "input": "rows:r:value", "how": "scale", "value": "0.5"}
    items = [
        {"kind": "tree", "id": "A", "name": "A", "rows": [row]},
        {"kind": "decision", "id": "D", "name": "D", "curve": "A"},
        {"kind": "option", "id": "O", "name": "O", "decision": "D", "changes": [change], "cost": 4e5, "benefit": 5000},
        {"kind": "criterion", "id": "C", "name": "C", "method": "economic", "largest_n": 20},
    ]
    study = parse_study(
        json.dumps({"format": "keelrisk-study", "version": 1, "study": {"items": items}}).encode(), "old"
    )
    result = outcome(study, "O")
    assert [result["model_benefit"], result["ncaf"]] == approx([5000 * ANNUITY, (4e5 - 5000 * ANNUITY) / 0.125])
    assert "switched off" in study.upgrade_notes[0]
    assert any("revenue of a cruise ship" in text for text in outcome(study, "A")["warnings"])


def test_the_budget_takes_in_an_option_that_averts_only_oil():
    settings = {"described": ship(2000, pricing="flat"), "assessment": {"budget": 20_000}}
    oil = halving("Oil", "oil", cost=10_000)
    assert outcome(loss(oil, **settings), "decision")["within_budget"] == ["Oil"]
    text = said(outcome(loss(oil, option(scaling("f", 0.99), cost=12_000, years=25), **settings), "decision"))
    assert "budget, the greatest net worth is that of Oil" in text and "beyond what is cost-effective" not in text


def test_an_option_cannot_outlive_the_ship_in_silence():
    life = next(parameter.id for parameter in loss().parameters if parameter.name == "service life")
    assert "service life" in error_of(loss(option(setting_to(life, 10))), "option").message
    findings = findings_of(computed(loss(halving(), described=ship(2000, years=10))), "decision")
    assert findings["options.outlives_ship"].values == {"years": 25, "left": 10}


def test_lives_saved_outweigh_a_small_rise_in_a_main_curve_of_cost():
    tree = event("A", 0.01, "dead", cost="damage", measure="cost")
    safer = option(scaling("dead", 0.1), scaling("damage", 1.01), years=25)
    evaluation = computed(study_of(tree, decision("A"), safer, dead=1, damage=1e6))
    assert data(evaluation, "option")["conclusion"] == "is worth its cost"
    assert data(evaluation, "decision")["cost_effective"] == ["option"]


def test_a_change_of_the_individual_risk_alone_is_told():
    leave = option(scaling(setting("Ship", "people.crew_share"), 0.5), name="Leave")
    fewer = option(setting_to(setting("Ship", "people.crew"), 1200), name="Fewer", benefit=1e5)
    evaluation = computed(loss(leave, fewer))
    assert data(evaluation, "Leave")["conclusion"] == "lowers only the individual risk"
    assert not data(evaluation, "Leave")["warnings"]
    assert "“Fewer” raises the individual risk of crew by 67%" in said(data(evaluation, "decision"))


def test_a_cats_below_the_flat_price_that_does_not_pay_is_explained():
    result = outcome(loss(halving(target="oil", cost=7e5), described=ship(2000, pricing="flat")), "option")
    assert result["cats"] == approx(56_000) and "later spills are discounted" in said(result)


def test_an_option_that_pays_is_advised_even_without_a_threshold():
    tree = event("A", "f", 0, spill="100", cost="1e6", measure="spill")
    assert "Adopt what pays for itself even without a threshold: option" in said(
        outcome(study_of(tree, decision("A"), halving(), f=0.01), "decision")
    )
