"""Cells of a report are changed, LibreOffice recalculates it, and the program is given the same change."""

import math
from dataclasses import replace
from functools import cache

import openpyxl
import pytest

from app.core.items.changes import Change, ParameterTarget
from app.core.values.notation import as_literal
from app.models.faults.item import Event, FaultTreeItem
from app.models.options.detail import OptionDetail
from app.models.options.item import DecisionItem, OptionItem
from app.models.trees.item import Branch, TreeItem
from app.models.typed.item import TypedCurveItem
from app.reporting.excel.formulas import SHARED
from app.reporting.excel.live import event_trees, losses
from app.reporting.excel.live.calculation import Calculation
from app.reporting.excel.report import report_pages
from app.reporting.excel.workbook import write_workbook
from app.study.evaluation import evaluate
from app.study.evaluator import Evaluator
from app.study.storage import open_study
from app.study.study import Study
from tests.support.libreoffice import all_recalculated, assert_formulas_agree
from tests.support.paths import ROOT
from tests.support.random_studies import (
    parameters,
    random_study,
    seeds,
    with_items,
    with_values,
    without,
    without_bands,
)
from tests.support.small_studies import comparison, design, event, scaling, study_of, total
from tests.support.studies import scaling_branch, scaling_frequencies

NO_RESULT, LIVE = "no result", "The check is live."
EVALUATOR = Evaluator()
EXAMPLES = ROOT / "resources" / "examples"


def quick(study):
    study = without_bands(without(study, "sensitivity"))
    return with_items(study, *(item.changed(switching=0) for item in study.of_kind(DecisionItem)))


@cache
def example(name):
    return quick(open_study(EXAMPLES / f"{name}.keelrisk"))


def certain(seed):
    """A random study at its point values, since its options' intervals would take most of the time."""
    sample = random_study(seed, own_uncertainty=False)
    return quick(with_values(sample.study, sample.at_points("judged", "random")))


def named(study, name):
    return next(entry for entry in (*study.items, *study.parameters) if entry.name == name)


def evaluated(study):
    evaluation = evaluate(study, evaluator=EVALUATOR, long_work=False)
    assert not [result.obstacle for result in evaluation.results.values() if result.obstacle]
    return evaluation


class Trial:
    """A study and its report, which are changed alike."""

    def __init__(self, study):
        self.original = self.study = study
        self.cells = []

    def cell(self, item, label, value):
        self.cells.append((item, label, value))
        return self

    def parameter(self, name, value):
        self.study = with_values(self.study, {named(self.study, name).id: repr(value)})
        return self.cell(None, name, value)

    def setting(self, name, path, value):
        item = named(self.study, name)
        self.study = with_items(self.study, item.with_formula(path, "").put(path, value))
        return self.cell(name, item.explain(path).label, value)

    def branch(self, name, label, field, heading, value, text=None):
        item = named(self.study, name)
        rows = [row.with_cells({field: text or repr(value)}) if row.label == label else row for row in item.rows]
        self.study = with_items(self.study, item.changed(rows=rows))
        return self.cell(name, f"{label}: {heading}", value)

    def factor(self, name, value):
        option = named(self.study, name)
        (change,) = option.changes
        self.study = with_items(self.study, option.changed(changes=(change.changed(value=repr(value)),)))
        return self.cell(name, ": factor", value)

    def type_into(self, book):
        for item, label, value in self.cells:
            if item is None:
                (row,) = (row for sheet in book for row in _parameter_rows(sheet) if row[0].value == label)
            else:
                (row,) = (row for row in book["Inputs"].rows if row[0].value == item and row[1].value.endswith(label))
            assert row[2].fill.fill_type, "It is not marked as an input."
            row[2].value = value


def _parameter_rows(sheet):
    return sheet.rows if sheet.title.startswith("Parameters") else ()


def lean(page):
    """Only its live part, which is several times as quick to write, recalculate and read."""
    tables = [table for table in page.tables if table.key.startswith(SHARED) or table.title.startswith("Options")]
    return replace(
        page,
        charts=(),
        sketches=(),
        tables=tables,
        facts=[fact for fact in page.facts if LIVE in fact.note and fact.key != "live"],
    )


def recalculated(trials, folder):
    """For each trial, its workbook's values."""
    written, paths = {}, []
    for number, trial in enumerate(trials):
        if id(trial.original) not in written:
            pages = [lean(page) for page in report_pages(evaluated(trial.original))]
            written[id(trial.original)] = folder / f"original{number}.xlsx"
            write_workbook(pages, written[id(trial.original)])
        book = openpyxl.load_workbook(written[id(trial.original)])
        trial.type_into(book)
        paths.append(folder / f"changed{number}.xlsx")
        book.save(paths[-1])
    return all_recalculated(paths, folder)


def checks(book, sheet):
    """By the labels of its facts."""
    return {row[0]: row[2] for row in reversed(list(book[sheet].values)) if LIVE in str(row[4])}


def compared(book, study):
    """Every live check is the program's result, or says that it has none. These are given by item and label."""
    evaluation, withdrawn = evaluated(study), set()
    for item in study.items:
        shown = checks(book, item.name)
        assert shown or not evaluation.results[item.id].curve
        for fact in (fact for fact in evaluation.pages[item.id].facts if fact.label in shown):
            if shown[fact.label] == NO_RESULT:
                withdrawn.add((item.name, fact.label))
            elif isinstance(fact.value, str):
                assert shown[fact.label] == fact.value, (item.name, fact.label)
            else:
                assert math.isclose(shown[fact.label], fact.value, rel_tol=1e-7, abs_tol=1e-18), (item.name, fact.label)
    return withdrawn


def options_table(book, sheet):
    rows = list(book[sheet].values)
    at = next(at for at, row in enumerate(rows) if row[0] == "Option")
    titles = [str(title).partition(" (")[0] for title in rows[at]]
    return {row[0]: dict(zip(titles, row, strict=True)) for row in reversed(rows[at + 1 :])}


def states(book):
    return {f"{row[6]} {row[7]}" for row in book["Calculation"].values}


@cache
def small():
    """Forks with and without a rest, shares of those on board, and an option of each sort."""
    tree = TreeItem(
        name="Fire",
        persons=200,
        rows=(
            Branch(label="Fire", value="both", source="Casualty reports"),
            Branch(depth=1, label="Small", value="0.7", fatalities="0", cost="1000"),
            Branch(depth=1, label="Medium", value="0.2", fatalities="2", severe="10", cost="5e5"),
            Branch(depth=1, label="Large", value="0.1"),
            Branch(depth=2, label="Held", value="0.5", fatalities="3 * share", cost="2e6"),
            Branch(depth=2, label="Towed", value="0.3", fatalities="5%", spill="10"),
            Branch(depth=2, label="Lost", value="rest", fatalities="tri(30, most, 90)", spill="300", cost="4e7"),
        ),
    )
    steps = TypedCurveItem(name="Steps", form="steps", rows=(("10", "start"), ("1", "0.5")))
    first, second = DecisionItem(name="First", curve=tree.id), DecisionItem(name="Second", curve=steps.id)

    def option(name, change, decision=first, **settings):
        return OptionItem(name=name, decision=decision.id, changes=(change,), cost=1e5, **settings)

    options = [
        option("Balanced", scaling_branch(tree, "Large", 0.5), upkeep=100, renewal=2e4, years=22),
        option("Rest", scaling_branch(tree, "Lost", 0.4), formulas={"benefit": "1e5 * start"}),
        option("Upstream", Change(target=ParameterTarget(parameter="start"), value="0.8")),
        option("Set", Change(target=ParameterTarget(parameter="share"), how="set", value="1%")),
        option("Rarer", scaling_frequencies(steps, 0.9), second),
    ]
    values = parameters(start=0.02, spreads=0.5, both="start * spreads", share="2%", most=40)
    return quick(Study(parameters=values).adding(tree, steps, first, second.changed(discount_lives=True), *options))


def pumps():
    """Two pumps of one common-cause group, each with a parameter of its own."""
    members = [Event(depth=1, label=name, value=name, group="Pumps") for name in ("port", "starboard")]
    faults = FaultTreeItem(
        name="Pumps", rows=[Event(label="No water", type="and"), *members], groups=[("Pumps", "0.1")]
    )
    rows = (
        Branch(label="Fire", value="0.02"),
        Branch(depth=1, label="Spreads", link=faults.id, fatalities="10"),
        Branch(depth=1, label="Put out", value="rest", fatalities="0"),
    )
    tree = TreeItem(name="Fire", rows=rows)
    return quick(Study(parameters=parameters(port=0.1, starboard=0.1)).adding(faults, tree))


def trials():
    tanker, assessment = example("tanker"), example("assessment")
    return {
        "untouched": Trial(tanker),
        "parameters": Trial(tanker).parameter("tank", 5200.0).parameter("sinks", 0.2).parameter("crew", 31.0),
        "money": Trial(tanker)
        .setting("Stronger side", "cost", 7e5)
        .setting("Better navigation aids", "renewal_years", 4.0)
        .setting("Cost and benefit", "rate", 8.0)
        .setting("Cost and benefit", "threshold", 6e6)
        .setting("Ship", "assurance", 1.5)
        .parameter("service life", 18.0),
        "no rate": Trial(tanker).setting("Cost and benefit", "rate", 0.0).factor("Smaller cargo tanks", 0.3),
        "no gain": Trial(tanker).factor("Stronger side", 1.2),
        "assessment": Trial(assessment)
        .parameter("escalates", 0.5)
        .parameter("not repaired", 0.2)
        .parameter("service life", 30.0)
        .setting("Collision", "frequency", "0.004")
        .setting("Extra bulkhead", "cost", 9e5)
        .factor("Better drenchers", 0.2),
        "small": Trial(small())
        .parameter("start", 0.05)
        .parameter("most", 55.0)
        .branch("Fire", "Held", "value", "probability", 0.25)
        .branch("Fire", "Medium", "cost", "Cost", 8e5)
        .branch("Fire", "Medium", "severe", "Severe injuries", 25.0)
        .branch("Fire", "Towed", "fatalities", "Fatalities: share of the persons", 0.2, "20%")
        .setting("Fire", "persons", 350.0)
        .factor("Balanced", 0.1)
        .factor("Rest", 0.9)
        .factor("Rarer", 0.5),
        "passengers": Trial(with_items(assessment, named(assessment, "Collision").changed(persons=""))).parameter(
            "passengers", 900.0
        ),
        "fixed factor": Trial(assessment).factor("Faster evacuation", 0.5),
        "sum": Trial(small()).cell("Fire", "Small: probability", 0.6),
        "above 1": Trial(small()).cell("Fire", "Held: probability", 0.9),
        "below 0": Trial(small()).cell("Fire", "Held: probability", -0.1),
        "negative": Trial(small()).cell("Fire", "Lost: Cost", -5.0),
        "weight": Trial(tanker).cell("Ship", "Severe injury", 10.0),
        "high rate": Trial(tanker).cell("Cost and benefit", "Discount rate", 800.0),
        "one pump": Trial(pumps()).parameter("starboard", 0.4),
        "both pumps": Trial(pumps()).parameter("starboard", 0.4).parameter("port", 0.4),
    }


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    every = trials()
    every["assessment"].cells = [(item, label, float(value)) for item, label, value in every["assessment"].cells]
    books = recalculated(every.values(), tmp_path_factory.mktemp("live"))
    return {name: (book, trial.study) for (name, trial), book in zip(every.items(), books, strict=True)}


@pytest.mark.parametrize("name", ["untouched", "parameters", "money", "no rate", "no gain", "assessment", "small"])
def test_a_changed_cell_gives_the_programs_result_for_that_change(outcomes, name):
    book, study = outcomes[name]
    assert compared(book, study) == set()
    results = evaluated(study).results
    decision = study.of_kind(DecisionItem)[0]
    for option in (option for option in study.of_kind(OptionItem) if option.decision == decision.id):
        appraisal = results[option.id].detail_as(OptionDetail).appraisal
        assert {"Cost", "GCAF", "NCAF", "Net worth"} <= checks(book, option.name).keys()
        for sheet in ("Summary", decision.name):
            row = options_table(book, sheet)[option.name]
            values = (appraisal.cost, appraisal.gcaf, appraisal.ncaf, appraisal.worth)
            expected = ["none" if value is None else pytest.approx(value, rel=1e-7) for value in values]
            assert [row[title] for title in ("Cost", "GCAF", "NCAF", "Net worth")] == expected
            assert row["Conclusion"] == (appraisal.conclusion if name == "untouched" else "out of date")


def test_every_sheet_of_results_says_that_an_input_was_changed(outcomes):
    for name, is_changed in (("untouched", False), ("money", True), ("parameters", True)):
        book, study = outcomes[name]
        for sheet in ("Summary", "Recommendations", "Steps of the options", *(item.name for item in study.items)):
            assert any("AN INPUT WAS CHANGED" in str(row[0]) for row in book[sheet].values) == is_changed


def test_a_fixed_number_is_withdrawn_with_all_that_needs_it(outcomes):
    book, study = outcomes["passengers"]
    withdrawn = compared(book, study)
    assert {("Collision", "PLL"), ("Whole ship", "PLL"), ("Extra bulkhead", "NCAF")} <= withdrawn
    assert ("Better drenchers", "GCAF") not in withdrawn
    assert options_table(book, "Summary")["Faster evacuation"]["GCAF"] == NO_RESULT
    assert any(str(state).startswith("OUT OF DATE") for state in states(book))
    assert {item for item, _ in compared(*outcomes["fixed factor"])} == {"Faster evacuation"}


@pytest.mark.parametrize(
    ("name", "words"),
    [("sum", "add up to 1"), ("above 1", "add up to 1"), ("below 0", "outside 0 to 1"), ("negative", "negative")],
)
def test_an_impossible_value_gives_no_result(outcomes, name, words):
    book, _ = outcomes[name]
    assert any(str(state).startswith("WRONG") and words in state for state in states(book))
    assert checks(book, "Balanced")["NCAF"] == checks(book, "Upstream")["NCAF"] == NO_RESULT
    assert checks(book, "Rarer")["GCAF"] > 0


@pytest.mark.parametrize(("name", "words"), [("weight", "below 0 or above 1."), ("high rate", "below 0 or above 100.")])
def test_a_setting_that_the_program_refuses_gives_no_result(outcomes, name, words):
    book, _ = outcomes[name]
    assert f"WRONG Wrong if it is {words}" in states(book)
    assert checks(book, "Stronger side")["NCAF"] == NO_RESULT


def test_the_members_of_a_common_cause_group_must_change_together(outcomes):
    book, _ = outcomes["one pump"]
    assert checks(book, "Fire")["PLL"] == NO_RESULT
    assert "WRONG Wrong if the members of the group have different probabilities." in states(book)
    assert checks(outcomes["both pumps"][0], "Fire")["PLL"] == pytest.approx(0.02 * 10 * (0.04 + 0.96 * 0.36**2))


def test_a_yearly_sum_and_a_threshold_have_their_whole_units():
    units = {cell.name.label: cell.name.unit for cell in Calculation(evaluated(example("tanker"))).ledger.inputs}
    expected = {"Cost now": "USD", "Upkeep": "USD a year", "Other benefit": "USD a year", "Threshold": "USD a fatality"}
    assert {label: units[label] for label in expected} == expected


def test_no_parameter_of_a_random_study_leaves_a_stale_number(tmp_path):
    every = []
    for seed in seeds(2):
        study = certain(seed)
        points = {parameter.parameter.name: parameter.point for parameter in evaluated(study).parameters.values()}
        typed = [
            parameter.name for parameter in study.parameters if as_literal(parameter.value) and points[parameter.name]
        ]
        for start in range(3):
            every.append(Trial(study))
            for name in typed[start::3]:
                every[-1].parameter(name, float(round(points[name] * 0.8)) if points[name] > 5 else points[name] * 0.8)
    withdrawn = [
        compared(book, evaluation.study) for evaluation, book in zip(every, recalculated(every, tmp_path), strict=True)
    ]
    assert any(withdrawn)
    assert not {"plain", "linked", "typed"} & {item for cells in withdrawn for item, _ in cells}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.keelrisk")), ids=lambda path: path.stem)
def test_the_examples_have_fixed_numbers_only_for_their_data(path):
    study = example(path.stem)
    calculation = Calculation(evaluated(study))
    fixed = {named(study, line.name.owner).kind for line in calculation.ledger.lines if line.dependencies}
    assert fixed <= {"records", "subset", "fit", "profile", "flooding"}
    assert not calculation.given_up


@pytest.mark.parametrize("seed", seeds(2))
def test_the_formulas_follow_every_sort_of_change_that_an_option_makes(seed):
    study = without(certain(seed), "option", "design", "comparison")
    changes = random_study(seed, own_uncertainty=False).changes
    options = [
        OptionItem(name=f"Option {at}", decision="decision", changes=(change,)) for at, change in enumerate(changes)
    ]
    calculation = Calculation(evaluate(study.adding(*options), long_work=False))
    assert sum("gcaf" in calculation.facts.get(option.id, ()) for option in options) == len(options)
    assert not {line.name.owner for line in calculation.ledger.lines if line.dependencies} & {
        "plain",
        "linked",
        "typed",
    }


def test_a_formula_that_differs_from_the_program_gives_way_to_a_fixed_number(monkeypatch):
    monkeypatch.setattr(event_trees, "SEVERE_WEIGHT", 0.5)
    evaluation = evaluated(small())
    lines = Calculation(evaluation).ledger.lines
    fire_lines = [line for line in lines if line.name.owner == "Fire"]
    assert all(line.dependencies for line in fire_lines)
    assert "did not give KeelRisk's own result" in fire_lines[0].reason
    assert fire_lines[0].term.value == evaluation.results[named(small(), "Fire").id].curve.pll


def test_a_study_beyond_the_bound_enters_as_fixed_numbers(monkeypatch, tmp_path):
    for module in (event_trees, losses):
        monkeypatch.setattr(module, "MOST_LINES", 40)
    trial = Trial(small()).parameter("start", 0.05)
    assert ("Upstream", "GCAF") in compared(recalculated([trial], tmp_path)[0], trial.study)
    assert_formulas_agree(report_pages(evaluated(small())), tmp_path)


def test_the_report_has_the_studys_own_words_and_every_source():
    study = small()
    about = dict.fromkeys(("project", "revision", "date", "team", "author", "checker", "approver"))
    about = {field: f"The {field}" for field in about}
    texts = {field: f"On {field}" for field in type(study.report.texts).model_fields}
    report = study.report.changed(texts=study.report.texts.changed(**texts))
    pages = report_pages(evaluated(study.changed(about=study.about.changed(**about), report=report)))
    said = " ".join(str(text) for page in pages for text in (*page.sentences, *(fact.value for fact in page.settings)))
    assert [text for text in (*about.values(), *texts.values()) if text not in said] == []
    (tree,) = (table for page in pages for table in page.tables if table.key == "tree")
    columns = {column.title: list(column.values) for column in tree.columns}
    assert (columns["Source"][0], columns["Cost"][-1], columns["Oil spilt"][-1]) == ("Casualty reports", 4e7, 300)


def test_the_options_steps_stand_in_one_table():
    evaluation = evaluated(small())
    pages = {page.title: page for page in report_pages(evaluation)}
    (table,) = pages["Steps of the options"].tables
    columns = {column.key or column.title: column.values for column in table.columns}
    for option in small().of_kind(OptionItem):
        levels = [level for name, level in zip(columns["Option"], columns["F"], strict=True) if name == option.name]
        assert levels == list(evaluation.results[option.id].curve.F)
        assert "steps" not in [table.key for table in pages[option.name].tables]


def test_the_formulas_of_a_design_add_its_own_model_to_the_rest():
    models = event("Old", 0.02), event("Fire", "f"), event("New", 0.04)
    layout = design(scaling("f", 0.5), curve="New", replaces="Old")
    totals = total("Old", name="inner"), total("inner", "Fire")
    calculation = Calculation(evaluated(study_of(*models, *totals, comparison("total"), layout, f=0.06)))
    assert calculation.facts["design"]["pll"].value == pytest.approx(0.07)
    assert not calculation.given_up and not any(line.dependencies for line in calculation.ledger.lines)
