import pytest
from pytest import approx

from app.errors import InputError
from app.models.flooding.item import FloodingItem
from app.models.typed.item import TypedCurveItem
from app.study.parameter_edits import with_parameters
from tests.support.random_studies import computed
from tests.support.small_studies import chain, decision, event, gate, option, outcome, scaling, study_of
from tests.support.studies import table


def renamed(study, **names):
    return with_parameters(
        study, [parameter.changed(name=names.get(parameter.id, parameter.name)) for parameter in study.parameters]
    )


def test_a_new_name_follows_into_every_kind_of_place():
    cases = table(p=[1], s=[0]).correcting({(0, "s"): "=1 - p"})
    study = study_of(
        chain("Leak", "p / 10", "P", deaths="100 * p").with_formula("persons", "1000 * p"),
        gate("pump", "or", {"A": "p", "B": "p"}, group="G", groups=(("G", "p / 2"),), demands="3 * p"),
        TypedCurveItem(id="typed", name="typed", rows=(("10 * p", "p"),)),
        FloodingItem(id="flooding", name="flooding", cases=cases, persons="500 * p", frequency="p"),
        decision("Leak"),
        option(scaling("half", "2 * p")).with_formula("cost", "p * 1e6"),
        p=0.2,
        half="p / 2",
    )
    before, after = computed(study), computed(renamed(study, p="door open"))
    for item in ("Leak", "pump", "typed", "flooding", "option"):
        assert after.results[item].figure == before.results[item].figure
    assert after.pages["option"].data["cost"] == approx(200_000)
    assert after.study.parameters[1].value == "door open / 2"
    assert after.parameters["p"].uses == before.parameters["p"].uses


def test_only_the_whole_name_is_replaced():
    study = renamed(study_of(event("Leak", "=e * e2 + 1e-3 * exp(e)"), e=0.2, e2=0.1), e="door")
    assert study.find("Leak").rows[0].value == "=door * e2 + 1e-3 * exp(door)"


def test_two_names_can_be_swapped():
    study = renamed(study_of(event("Leak", "a - b"), a=0.5, b=0.2), a="b", b="a")
    assert study.find("Leak").rows[0].value == "b - a"
    assert outcome(study, "Leak")["pll"] == approx(0.3)


@pytest.mark.parametrize("name", ["rest", "1/2", "10%", "a-b", "it's", "3 of 4", "min", "k", "t", "Å 1", "e5", "in"])
@pytest.mark.parametrize(("text", "value"), [("p", 0.2), ("2 * p", 0.4), ("1 - p", 0.8), ("1/2*p", 0.1)])
def test_a_name_that_looks_like_something_else_is_still_the_parameter(name, text, value):
    study = renamed(study_of(chain("Leak", 1, text, deaths=1), p=0.2), p=name)
    assert outcome(study, "Leak")["pll"] == approx(value)


def test_a_name_that_is_taken_in_other_letters_is_refused():
    with pytest.raises(InputError, match="Another parameter is named"):
        renamed(study_of(door=0.1, hatch=0.2), hatch="DOOR")


def test_a_formula_with_a_slip_is_renamed_too():
    assert renamed(study_of(event("Leak", "(1 - p"), p=0.2), p="door").find("Leak").rows[0].value == "(1 - door"


def test_renaming_keeps_the_band_of_a_typed_curve():
    study = study_of(TypedCurveItem(id="typed", name="typed", rows=(("n", "gamma(4, 4000)"),)), n=10)
    assert outcome(renamed(study, n="trapped"), "typed")["band"] == outcome(study, "typed")["band"]
