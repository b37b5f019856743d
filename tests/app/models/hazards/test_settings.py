import pytest
from pytest import approx

from app.models.hazards.item import FREQUENCY, SEVERITY, Hazard, HazardsItem
from app.models.hazards.register import Register, matrix_cell
from tests.support.studies import covers, evaluated


def register(**settings):
    """The risk indices are 5 + 3, 4 + 3 and 4 + 2. Two experts agree, and the third ranks the other way round."""
    headings = (FREQUENCY, SEVERITY, "Expert 1", "Expert 2", "Expert 3")
    rows = [(5, 3, 1, 1, 3), (4, 3, 2, 2, 2), (4, 2, 3, 3, 1)]
    hazards = [Hazard(cells=dict(zip(headings, map(str, row), strict=True))) for row in rows]
    return evaluated(HazardsItem(hazards=hazards, **settings))


@covers(HazardsItem, "high_from", "low_to")
@pytest.mark.parametrize(
    ("high_from", "low_to", "regions"),
    [(8, 5, ["High", "Medium", "Medium"]), (7, 5, ["High", "High", "Medium"]), (9, 6, ["Medium", "Medium", "Low"])],
)
def test_each_region_includes_its_limit(high_from, low_to, regions):
    ranked = register(high_from=high_from, low_to=low_to)
    assert ranked.column("Ranking", "Risk index") == [5 + 3, 4 + 3, 4 + 2]
    assert ranked.column("Ranking", "Region") == regions


# W = 12 S / (m² (n³ - n)). The sums of ranks are 2, 4, 6 for two experts, and 5, 6, 7 for three.
@covers(HazardsItem, "experts")
@pytest.mark.parametrize(("experts", "squares"), [(2, 2**2 + 2**2), (3, 1 + 1)])
def test_agreement_is_among_so_many_experts(experts, squares):
    assert register(experts=experts).fact("Kendall's W") == approx(12 * squares / (experts**2 * (3**3 - 3)))


@pytest.mark.parametrize(
    ("indices", "cell"), [((3, 2), (3, 2)), ((1, 1), (1, 1)), ((3.5, 1.2), (5, 2)), ((5, 3), (5, 3))]
)
def test_an_index_between_two_of_the_scale_goes_to_the_higher(indices, cell):
    assert matrix_cell(Register(dict.fromkeys((5, 3, 1), ""), dict.fromkeys((1, 2, 3), ""), {0: indices}), 0) == cell
