"""Which lines of a workbook's calculation are live, and their values, without a spreadsheet program."""

from pytest import approx

from app.models.faults.item import Event
from app.reporting.excel.live.calculation import Calculation
from tests.support.random_studies import computed
from tests.support.small_studies import chain, decision, event, gate, option, scaling, study_of


def lines(study):
    return Calculation(computed(study)).ledger.lines


def value(ledger_lines, label):
    return next(line.term.value for line in ledger_lines if line.name.label == label and not line.dependencies)


def test_a_rate_that_is_a_parameter_in_percent_stays_live():
    appraised = option(scaling("f", 0.5), cost=1000, upkeep=110)
    ledger_lines = lines(study_of(event("A", "f"), decision("A").with_formula("rate", "r"), appraised, f=0.01, r="10%"))
    assert not [line.name for line in ledger_lines if line.dependencies]
    # The upkeep of one year is worth 100 now. Half of 0.01 deaths is averted, at 3 million each.
    assert value(ledger_lines, "Net worth") == approx(0.005 * 3e6 - 1100)


def test_a_fault_tree_that_has_no_formula_fixes_only_its_own_branch():
    faults = gate("Top", "and", {"Pump": 0.1})
    faults = faults.changed(rows=(*faults.rows, Event(depth=1, label="At sea", type="house", value="1")))
    fixed = [line for line in lines(study_of(faults, chain("Fire", 0.02, faults))) if line.dependencies]
    (fire_line,) = (line for line in fixed if line.name.owner == "Fire")
    assert fire_line.term.value == approx(0.1)
    assert "house events" in fire_line.reason


def test_a_common_cause_stays_live():
    faults = gate("Top", "and", {"One": 0.1, "Two": 0.1}, group="Pumps", groups=(("Pumps", "0.2"),))
    ledger_lines = lines(study_of(faults, chain("Fire", 1, faults)))
    assert not [line.name for line in ledger_lines if line.dependencies]
    assert value(ledger_lines, "Pumps (common cause)") == approx(0.02)


def test_an_option_reaches_a_parameter_through_its_formula():
    ledger_lines = lines(study_of(event("A", "f"), decision("A"), option(scaling("g", 0.5)), f="2 * g", g=0.01))
    assert not [line.name for line in ledger_lines if line.dependencies]
    assert value(ledger_lines, "Risk reduction") == approx(0.01)
