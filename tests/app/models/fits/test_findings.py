"""What a fit says of itself is true, and is a caveat only where the doubt is large."""

import numpy as np
import pytest
from pytest import approx

from app.core.items.people import People
from app.models.criteria.item import CriterionItem
from app.models.fits.item import FitItem, ProfileItem
from app.models.fits.profiles import ship_types
from app.risk.fitting.mixture import Group, Mixture
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.studies import evaluated, records

LONG_TAIL = Mixture((Group(1.2379, 4159, 1),))
TWO_SIZES = Mixture((Group(2, 30, 0.9), Group(1, 1000, 0.1)))
SHORT_TAIL = Mixture((Group(1.5, 30, 1),))


def drawn(truth, accidents, seed):
    sample = truth.draw(accidents, np.random.default_rng(seed))
    return np.repeat(sample.n, sample.counts.astype(int)).tolist()


def findings(deaths, **settings):
    accidents = records(deaths, exposure=1e5)
    outcome = evaluated(FitItem(records=accidents.id, **settings), accidents)
    return {key.removeprefix("fits."): finding for key, finding in outcome.findings.items() if key.startswith("fits.")}


def caveats(deaths, **settings):
    return [key for key, finding in findings(deaths, **settings).items() if finding.kind == "caveat"]


@pytest.mark.parametrize("truth", [LONG_TAIL, TWO_SIZES, SHORT_TAIL])
def test_a_fit_to_records_from_its_own_model_has_no_caveat(truth):
    assert [caveats(drawn(truth, 69, seed), most=2) for seed in range(4)] == [[]] * 4


def test_a_limit_at_the_cap_says_nothing_of_an_exponent():
    said = findings(drawn(LONG_TAIL, 69, 6), groups=1)
    assert list(said) == ["limit_at_default_cap"] and "exponent" not in said["limit_at_default_cap"].message


@pytest.mark.parametrize(("deaths", "words"), [([9] + [10] * 40, "at -5,"), ([1] * 3000 + [2], "at 10,")])
def test_an_exponent_on_a_bound_is_named_with_that_bound(deaths, words):
    said = findings(deaths, groups=1, fixed=(("", str(deaths[-1]), ""),))["exponent_on_bound"]
    assert said.kind == "note" and words in said.message


def test_an_arbitrary_limit_is_a_caveat_if_most_of_the_pll_is_extrapolated():
    # The sizes run from 1 to 8. Those above 4 give 26 / 36 of the PLL if all are as likely, and 1 / 2 at exponent 1.
    kinds = [findings([1] + [4] * 9, groups=1, fixed=((b, "", ""),))["limit_at_default_cap"].kind for b in ("0", "1.1")]
    assert kinds == ["caveat", "note"]


def test_the_share_of_the_pll_beyond_the_worst_accident_is_computed():
    # Uniform on 1 to 8, and the worst accident has 4.
    said = findings([1] + [4] * 9, groups=1, fixed=(("0", "", ""),))["limit_at_default_cap"]
    assert said.values["share"] == approx((5 + 6 + 7 + 8) / 36)


@pytest.mark.parametrize("size", [{"cap": 3000}, {"people": People(passengers=3000)}])
def test_a_fit_that_ends_far_below_the_size_of_the_ship_is_a_caveat(size):
    deaths, settings = drawn(TWO_SIZES, 69, 0), {"groups": 1, "method": "likelihood"}
    said = findings(deaths, **settings, **size)["ends_too_soon"]
    accidents = records(deaths)
    short, long = (
        evaluated(FitItem(records=accidents.id, cap=3000, fixed=(("", limit, ""),), **settings), accidents).curve.pll
        for limit in ("", "3000")
    )
    assert said.kind == "caveat" and said.values["ratio"] == approx(long / short, rel=1e-3)
    assert findings(deaths, **settings)["limit_at_worst"].kind == "note"


def test_a_limit_that_the_records_show_is_no_caveat_on_a_larger_ship():
    assert not caveats(drawn(SHORT_TAIL, 300, 0), groups=1, cap=3000)


# The records have 2 deaths an accident, and a uniform sub-group has (L + 1) / 2.
@pytest.mark.parametrize(
    ("exponent", "limit", "key", "kind"),
    [("3", "3", "pll_too_low", "caveat"), ("0", "5", "pll_too_high", "note"), ("0", "9", "pll_too_high", "caveat")],
)
def test_a_pll_on_the_safe_side_is_a_caveat_only_if_it_is_far_off(exponent, limit, key, kind):
    assert findings([1, 2, 3] * 3, groups=1, cap=9, fixed=((exponent, limit, "1"),))[key].kind == kind


def test_parameters_that_an_option_sets_need_not_suit_the_records():
    assert not findings([1, 2, 3] * 30, groups=1, fixed=(("0", "9", "1"),), supposed=True)


def test_few_accidents_are_a_note_since_the_band_shows_the_doubt():
    deaths = [1, 1, 1, 2, 3, 5, 9]
    assert findings(deaths, groups=1)["few_accidents"].kind == "note"
    assert findings(deaths, groups=1, fixed=(("", "", "1"),))["few_accidents"].values["free"] == 2


def test_a_rejected_fit_is_a_caveat_only_if_its_curve_is_far_off():
    uniform = {"groups": 1, "fixed": (("0", "3", "1"),)}
    assert findings([1] * 360 + [2] * 240 + [3] * 300, **uniform)["misfit"].kind == "note"
    far_off = findings([1] * 10 + [2] * 70 + [3] * 10, **uniform)["misfit"]
    assert (far_off.kind, far_off.values) == ("caveat", {"expected": 30, "observed": 10, "n": 3})


@pytest.mark.parametrize(("share", "kind"), [("0.33", "note"), ("0.3", "caveat")])
def test_shares_that_are_only_rounded_are_a_note(share, kind):
    assert evaluated(ProfileItem(parameters=(("1", "10", share),) * 3)).findings["fits.shares_rescaled"].kind == kind


def test_only_the_two_doubtful_published_profiles_have_a_caveat():
    profiles = [ship.profile for ship in ship_types() if ship.profile]
    caveats = evaluate(Study().adding(*profiles)).open_caveats
    assert sorted(cause.owner for cause in caveats) == ["RORO passenger ship", "Refrigerated cargo ship"]


def test_a_published_caveat_is_said_once_and_reaches_what_its_border_judges():
    profile, judged = ProfileItem(caveat="It may be misprinted."), ProfileItem(parameters=(("2", "10", "1"),))
    border = CriterionItem(method="type1", basis=profile.id, persons=500)
    (cause,) = evaluate(Study().adding(profile, judged, border)).open_caveats
    assert cause.item_id == profile.id and judged.id in cause.affects
