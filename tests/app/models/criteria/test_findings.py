import pytest

from app.models.criteria.item import CRUISE_ECONOMY, METHODS, CriterionItem, blank_criterion, preset
from app.models.ship.item import ShipItem
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.studies import evaluated, typed

CURVES = typed((1, 0.01), (10, 0.001)), typed((2, 0.001))


def caveats(criterion, ship_type):
    return evaluate(Study().adding(ShipItem(type=ship_type), *CURVES, criterion)).open_caveats


def test_a_checked_preset_for_the_ship_has_no_caveat():
    assert not caveats(preset("ropax"), "ropax")


@pytest.mark.parametrize(
    ("criterion", "key"),
    [
        (preset("tanker"), "criteria.unchecked"),
        (preset("ropax"), "criteria.other_ship_type"),
        (preset("tanker").changed(unchecked=False, anchor_f=0.1), "criteria.preset_changed"),
        (CriterionItem(method="economic", largest_n=30, **CRUISE_ECONOMY), "criteria.cruise_revenue"),
        (CriterionItem(method="type2", basis=CURVES[0].id, persons=300), "criteria.negative_y"),
    ],
)
def test_a_doubt_is_said_once_at_the_criterion_and_affects_each_verdict(criterion, key):
    (cause,) = caveats(criterion, "tanker")
    assert (cause.finding.key, cause.item_id) == (key, criterion.id)
    assert set(cause.affects) == {curve.id for curve in CURVES}


@pytest.mark.parametrize("change", [{"largest_n": 700}, {"anchor_f": 0.1, "source": "The owner's rule."}])
def test_a_changed_preset_is_no_caveat_while_its_source_is_true(change):
    assert not caveats(preset("ropax").changed(**change), "ropax")


@pytest.mark.parametrize("method", METHODS)
def test_a_new_criterion_says_what_to_do_first(method):
    criterion = blank_criterion(method, "")
    assert evaluate(Study().adding(criterion)).results[criterion.id].obstacle.key == "item.empty"


def test_a_border_from_a_typed_curve_has_only_a_note():
    border = CriterionItem(method="type1", basis=CURVES[0].id, persons=1000)
    assert evaluated(border, CURVES[0]).findings["criteria.not_from_a_fit"].kind == "note"
