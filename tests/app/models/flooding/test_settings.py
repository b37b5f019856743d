from math import exp, log

import pytest
from pytest import approx
from scipy.integrate import quad

from app.models.flooding.item import FloodingItem
from app.risk.flooding import collision_seas
from tests.support.small_studies import error_of, study_of
from tests.support.studies import covers, evaluated, sinking, table

# At its critical sea state a case survives 30 minutes with a chance of one half.
CRITICAL_SEA = ((str((0.16 - log(-log(0.9))) / 1.2), "1"),)


def flooded(cases, persons="2", **settings):
    return evaluated(FloodingItem(cases=cases, persons=persons, frequency="0.01", **settings))


def levels(**settings):
    """F(1) and F(2) with two persons on board."""
    return flooded(table(p=[1], s=[0.9]), seas=CRITICAL_SEA, **settings)["curve"]["F"]


def off_at(first, last):
    """The same where they are off the ship after these minutes."""
    return approx([0.01 * (1 - 0.5 ** (minutes / 30)) for minutes in (last, first)], rel=1e-3)


@covers(FloodingItem, "persons", "frequency")
def test_a_certain_loss_kills_everyone_in_every_collision():
    assert evaluated(sinking(0.003, persons=40))["curve"] == {"n": [40], "F": approx([0.003])}


@covers(FloodingItem, "minutes")
def test_people_leave_at_an_even_pace():
    assert levels(minutes="90") == off_at(45, 90)


@covers(FloodingItem, "delay")
def test_a_delay_holds_up_everyone():
    assert levels(minutes="40", delay=15) == off_at(15 + 20, 15 + 40)


@covers(FloodingItem, "stretch")
def test_a_stretch_multiplies_the_times_and_not_the_delay():
    assert levels(evacuation=table(time=[10, 30]), stretch="2", delay=5) == off_at(5 + 2 * 10, 5 + 2 * 30)


@covers(FloodingItem, "time_unit")
@pytest.mark.parametrize(("unit", "in_a_minute"), [("minutes", 1), ("seconds", 60)])
def test_the_unit_of_the_times(unit, in_a_minute):
    assert levels(evacuation=table(time=[60, 120]), time_unit=unit) == off_at(60 / in_a_minute, 120 / in_a_minute)


@covers(FloodingItem, "unlisted")
@pytest.mark.parametrize(("unlisted", "lost"), [("lost", 0.2 + 0.2), ("survives", 0.2), ("alike", 0.2 / 0.8)])
def test_cases_that_are_not_listed(unlisted, lost):
    assert flooded(table(p=[0.2, 0.6], s=[0, 1]), unlisted=unlisted)["pll"] == approx(0.01 * lost * 2)


@covers(FloodingItem, "loss_factor")
def test_the_loss_factor_scales_one_minus_s():
    assert flooded(table(p=[1], s=[0.6]), loss_factor=0.25)["attained_index"] == approx(1 - 0.25 * 0.4)
    # Here s becomes 1 - 0.25 × 0.4 = 0.9, for which the sea is critical.
    outcome = flooded(table(p=[1], s=[0.6]), loss_factor=0.25, seas=CRITICAL_SEA, minutes="60")
    assert outcome["curve"]["F"] == off_at(30, 60)


@covers(FloodingItem, "deepest", "partial", "light")
def test_each_draught_has_its_weight():
    cases = table(draught=["deepest", "partial", "light"], p=[1, 1, 1], s=[0.5, 0.7, 0.95])
    outcome = flooded(cases, deepest=0.6, partial=0.3, light=0.1)
    assert outcome["attained_index"] == approx(0.6 * 0.5 + 0.3 * 0.7 + 0.1 * 0.95)


@covers(FloodingItem, "gz_target", "range_target")
def test_s_follows_the_targets():
    outcome = flooded(table(p=[1], gz=[0.1], range=[5], heel=[0]), gz_target=0.2, range_target=20)
    assert outcome["attained_index"] == approx((0.1 / 0.2 * 5 / 20) ** 0.25)


@covers(FloodingItem, "heel_from", "heel_to")
@pytest.mark.parametrize(("heel", "k"), [(20, 1), (26, ((30 - 26) / (30 - 25)) ** 0.5), (31, 0)])
def test_k_falls_between_the_two_heels(heel, k):
    outcome = flooded(table(p=[1], gz=[1], range=[30], heel=[heel]), heel_from=25, heel_to=30)
    assert outcome["attained_index"] == approx(k)


@covers(FloodingItem, "roro_gz", "roro_range")
def test_only_a_case_with_a_ro_ro_space_has_the_ro_ro_targets():
    cases = table(p=[0.5, 0.5], gz=[0.12, 0.12], range=[16, 16], heel=[0, 0], roro=["no", "yes"])
    assert flooded(cases)["attained_index"] == approx(0.5 + 0.5 * (0.6 * 0.8) ** 0.25)
    assert flooded(cases, roro_gz=0.48, roro_range=64)["attained_index"] == approx(0.5 + 0.5 * 0.5)


@covers(FloodingItem, "cargo_length")
@pytest.mark.parametrize(("length", "required"), [(168, 1 - 128 / 320), (88, 1 - 1 / (1 + 0.88 * 112 / 128))])
def test_a_cargo_ship_has_her_own_required_index(length, required):
    assert flooded(table(p=[1], s=[0.9]), cargo_length=length)["required_index"] == approx(required)


def test_a_partial_index_is_the_sum_of_p_times_s_at_its_draught():
    cases = table(draught=["ds", "ds", "dp", "dp", "dl", "dl"], p=[0.4, 0.6] * 3, s=[0.5, 1, 0.25, 0.5, 0, 0.9])
    partial = [fact.value for fact in flooded(cases).facts.values() if fact.key.startswith("partial_")]
    assert sorted(partial) == approx([0.1 + 0.3, 0.54, 0.2 + 0.6])


def test_the_chance_of_a_case_is_the_product_of_p_r_and_v():
    cases = table(p=[0.5], r=[0.8], v=[0.25], s=[0])
    assert flooded(cases, unlisted="survives")["pll"] == approx(0.01 * 0.5 * 0.8 * 0.25 * 2)


def test_the_seas_at_collisions_follow_their_published_law():
    # The chance of a wave height up to h is exp(-exp(0.16 - 1.2 h)). Heights beyond 0 and 4 m count as those.
    heights, weights = collision_seas()
    mean = quad(lambda h: 1 - exp(-exp(0.16 - 1.2 * h)), 0, 4)[0]
    assert [weights.sum(), weights @ heights] == approx([1, mean])


@pytest.mark.parametrize(("weights", "total"), [([0.4, 0.6], None), ([0.35, 0.6], "0.95"), ([0.5, 0.6], "1.1")])
def test_weights_without_draughts_must_add_up_to_1(weights, total):
    item = FloodingItem(id="cases", cases=table(w=weights, p=[1, 1], s=[0, 1]), persons="2", frequency="0.01")
    if total:
        assert f"weights add up to {total}, not 1" in error_of(study_of(item), "cases").message
    else:
        assert evaluated(item)["pll"] == approx(0.01 * 0.4 * 2)
