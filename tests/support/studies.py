"""Small studies for the tests of settings: all that knows how one is evaluated and read, and how a change is made."""

from app.cli.output import item_data, plain
from app.core.items.changes import CellTarget, Change
from app.core.tables.table import ReadOptions
from app.importing.reader import Document
from app.models.flooding.item import FloodingItem
from app.models.records.item import RecordsItem
from app.models.trees.item import Branch, TreeItem
from app.models.typed.item import TypedCurveItem
from app.study.evaluation import evaluate
from app.study.study import Study


def covers(owner, *names):
    """Declares that a test shows the effect of these settings of a class, or of each class in a tuple."""

    def declare(test):
        owners = owner if isinstance(owner, tuple) else (owner,)
        test.covers = {*getattr(test, "covers", ()), *((owner, name) for owner in owners for name in names)}
        return test

    return declare


def findings_of(evaluation, item_id):
    """By their keys, those that arise in an item or affect it, as the whole study lists them."""
    causes = (cause for cause in evaluation.causes if item_id == cause.item_id or item_id in cause.affects)
    return {cause.finding.key: cause.finding for cause in causes}


class Outcome:
    """One item's result. Indexing reads its JSON."""

    def __init__(self, evaluation, item_id):
        self._result, self._page = evaluation.results[item_id], evaluation.pages[item_id]
        self.findings = findings_of(evaluation, item_id)
        self.data = plain(item_data(evaluation, item_id))
        self.curve = self._result.curve
        self.facts = {fact.label: fact for fact in self._page.facts}
        self.waits = item_id in evaluation.waiting

    def __getitem__(self, key):
        return self.data[key]

    def fact(self, label):
        return self.facts[label].value

    def column(self, table, title):
        """A column's title is given without its unit."""
        (wanted_table,) = (described for described in self["description"]["tables"] if described["title"] == table)
        (column,) = (
            column
            for column in wanted_table["columns"]
            if column["title"] == title or column["title"].startswith(f"{title} (")
        )
        return column["values"]

    def count_behind(self, n):
        """How many accidents or sequences are listed for a click on F(n)."""
        return self._page.behind(n).length


def evaluated(item, *others, seed=1, parameters=(), evaluator=None, long_work=True):
    """The outcome of `item` in a study with `others`. It must have no error."""
    study = Study(seed=seed, parameters=parameters).adding(*others, item)
    evaluation = evaluate(study, evaluator=evaluator, long_work=long_work)
    error = evaluation.results[item.id].obstacle
    assert error is None, error.message
    outcome = Outcome(evaluation, item.id)
    assert not evaluation.faults, evaluation.faults
    return outcome


def value_of_row(model, row_id):
    return CellTarget(item=model.id, table="rows", row=row_id, column="value")


def scaling_branch(model, label, factor):
    (row,) = (row for row in model.rows if row.label == label)
    return Change(target=value_of_row(model, row.id), how="scale", value=str(factor))


def scaling_frequencies(curve, factor):
    """Of a typed curve."""
    return Change(target=CellTarget(item=curve.id, table="rows"), how="scale", value=str(factor))


def read_table(content, options, **roles):
    """`content` is the bytes of a file, and each role names one column."""
    read = Document(content, "table.csv").table(options)
    return read.changed(roles={role: (header,) for role, header in roles.items()})


def table(**columns):
    """Each column is named after its role."""
    lines = [columns, *zip(*columns.values(), strict=True)]
    content = "\n".join("\t".join(map(str, line)) for line in lines).encode()
    return read_table(content, ReadOptions(header_row=1, separator="\t"), **{role: role for role in columns})


def typed(*rows, **settings):
    """Each row is N and a frequency."""
    return TypedCurveItem(rows=tuple((str(n), str(f)) for n, f in rows), **settings)


def tree(frequency, deaths=10, spill="", **settings):
    """One initiating event, "Fire", with its consequence."""
    return TreeItem(rows=(Branch(label="Fire", value=str(frequency), fatalities=str(deaths), spill=spill),), **settings)


def records(deaths, exposure=1000, **settings):
    return RecordsItem(casualties=table(consequence=deaths), exposure=exposure, **settings)


def sinking(frequency, persons=10, **settings):
    """Every collision kills everyone on board."""
    return FloodingItem(cases=table(p=[1], s=[0]), frequency=str(frequency), persons=str(persons), **settings)
