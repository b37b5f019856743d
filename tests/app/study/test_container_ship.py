from pytest import approx

from tests.support.random_studies import computed, data
from tests.support.trial import container_ship


def test_a_first_assessment_has_the_values_worked_by_hand():
    evaluation = computed(container_ship())
    collision, whole, bulkhead = (data(evaluation, name) for name in ("Collision", "total", "Bulkhead"))
    assert collision["losses"] == approx({"fatalities": 2.4928e-3, "cost": 42_880, "spill": 0.7171}, rel=1e-4)
    assert [whole["pll"], whole["individual_risk"]["crew"]] == approx([2.9328e-3, 1.4664e-4], rel=1e-4)
    assert [bulkhead["pll"], bulkhead["averted"]["cost"]] == approx([whole["pll"] / 2, 19_080])
    assert [bulkhead["gcaf"], bulkhead["ncaf"]] == approx([4_476_103, -2_859_207], abs=1)
    assert data(evaluation, "Monitoring")["gcaf"] == approx(7_868_210, abs=1)
