"""A tree goes out as a table, and comes back with changes."""

import pytest

from app.formats.plain_table import write_tree
from app.importing.reader import Document
from app.importing.reloaded_items import reloaded_tree
from tests.support.small_studies import chain, outcome, study_of


@pytest.mark.parametrize("value", ["0.25", "tri(0.2, 0.25, 0.3)"])
def test_a_new_value_of_a_named_branch_moves_its_parameter(tmp_path, value):
    study, path = study_of(chain("Fire", 0.01, "p"), chain("Flood", 0.1, "p"), p=0.5), tmp_path / "tree.csv"
    write_tree(study.find("Fire"), path, study.parameters)
    edited = path.read_bytes().replace(b"0.5", f'"{value}"'.encode())
    after, said = reloaded_tree(study, study.find("Fire"), Document(edited, path.name))
    assert f"The parameter “p” is now {value}, in all its uses." in said
    assert outcome(after, "Flood")["pll"] == pytest.approx(0.1 * 0.25 * 100)


@pytest.mark.parametrize(
    ("chances", "notes"), [(["p"], []), (["p", "q / 2"], ["Its formulas use “q”. Export the parameters too."])]
)
def test_an_export_names_only_the_parameters_that_it_leaves_out(tmp_path, chances, notes):
    study = study_of(chain("Fire", 0.01, *chances, "p / 2"), p=0.5, q=0.2)
    assert write_tree(study.find("Fire"), tmp_path / "tree.csv", study.parameters) == notes
