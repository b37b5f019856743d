"""What a hazard register notices, and how grave it is."""

from app.models.hazards.item import ENVIRONMENT, FREQUENCY, SEVERITY, Hazard, HazardsItem
from tests.support.studies import evaluated, tree

MODEL = tree(0.01)


def hazard(name, *cells, model=""):
    headings = ("Hazard", FREQUENCY, SEVERITY, ENVIRONMENT, "Expert 1")
    return Hazard(cells=dict(zip(headings, (name, *map(str, cells)), strict=False)), model=model)


def findings(*hazards, **settings):
    """By their keys: the kind of each, and the cells that it marks."""
    return {
        key: (finding.kind, [(place.row, place.column) for _, place in finding.details])
        for key, finding in evaluated(HazardsItem(hazards=hazards, **settings), MODEL).findings.items()
    }


def test_an_ordinary_register_has_no_caveat():
    ordinary = hazard("Fire", 4, 4, 2, model=MODEL.id), hazard("Slip", 5, 1), hazard("")
    assert findings(*ordinary) == {"hazards.unchecked_scale": ("note", [])}


def test_high_hazards_with_no_model_are_one_caveat():
    hazards = hazard("Fire", 4, 4), hazard("Flood", 5, 4, model="gone"), hazard("Slip", 5, 1, model="gone")
    assert findings(*hazards) == {
        "hazards.no_model": ("caveat", [(1, "Model"), (0, "Model")]),
        "hazards.model_deleted": ("note", [(2, "Model")]),
    }


def test_a_hazard_with_a_wrong_index_is_not_listed_again_as_unranked():
    assert findings(hazard("Fire", "often", 4), hazard("Flood", 3, 9), hazard("Slip", 5)) == {
        "hazards.cells_not_counted": ("caveat", [(0, FREQUENCY), (1, SEVERITY)]),
        "hazards.not_ranked": ("caveat", [(2, SEVERITY)]),
    }


def test_what_cannot_hide_a_high_hazard_is_a_note():
    assert findings(hazard("Fire", model=MODEL.id), hazard("Slip", 5, 1, "", "first"), experts=2) == {
        "hazards.cells_not_counted": ("note", [(1, "Expert 1")]),
        "hazards.not_ranked": ("note", [(0, FREQUENCY)]),
    }
