"""The results of a study, as numbers and DataFrames."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from app.api import painters
from app.api.messages import KeelRiskError, public_errors, unknown, with_argument
from app.api.values import FileName, path_of
from app.core.findings import PARAMETERS, Finding
from app.core.items.item import Item, UncertainItem
from app.core.pages.page import Table
from app.models.options.detail import DecisionDetail, OptionDetail
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from app.models.trees.item import TreeItem
from app.risk.curve import Curve
from app.risk.uncertain.mean import mean_of
from app.study.causes import Cause
from app.study.checklist import still_open
from app.study.evaluation import Evaluation
from app.study.guard import check_target
from app.study.pages.caveats import as_warning, findings_data

_MOST_ERRORS = 20


def _warnings(causes: Iterable[Cause]) -> tuple[str, ...]:
    return tuple(
        with_argument(f"{cause.owner}: {as_warning(cause.finding)}", cause.finding.type.setting)
        for cause in causes
        if cause.is_open_caveat
    )


def _findings(causes: Iterable[Cause], evaluation: Evaluation) -> pd.DataFrame:
    rows = findings_data(causes, evaluation.study)
    frame = pd.DataFrame(rows, columns=["key", "kind", "item", "message", "affects", "remedy", "details", "accepted"])
    return frame.assign(item=pd.Series([row["item"] for row in rows], dtype=object))  # Or pandas may make None a NaN.


def _obstacle(finding: Finding, item: Item | None) -> str:
    """The first step in an empty item is worded for the window, so a script has its own words for what it can build."""
    if not finding.is_error and isinstance(item, TreeItem) and not item.rows:
        return "The tree has no branches. Give it a table with a row for each branch."
    if not finding.is_error and isinstance(item, TotalItem):
        return "The total has no parts. Name the curves to add."
    return with_argument(finding.message, finding.type.setting)


def _frame(table: Table) -> pd.DataFrame:
    columns = [column for column in table.columns if not column.check]
    frame = pd.DataFrame({place: list(column.values) for place, column in enumerate(columns)})
    return frame.set_axis([column.heading for column in columns], axis="columns")


def _optional(value: float | None) -> float | None:
    return None if value is None else float(value)


class Result:
    """The result of one item, from `study.run()[name]`. A figure that its kind of item lacks raises KeelRiskError."""

    __slots__ = ("_evaluation", "_item", "_result")

    def __init__(self, _evaluation: Any, _item: Any, /) -> None:
        self._evaluation: Evaluation = _evaluation
        self._item: Item = _item
        self._result = self._evaluation.results[self._item.id]

    def __repr__(self) -> str:
        return f"<Result of “{self.name}”: {' '.join(self.summary[:1]) or self._item.title}>"

    def _curve(self) -> Curve:
        if self._result.curve is None:
            raise KeelRiskError(f"“{self.name}” ({self._item.title}) has no risk curve. Read its facts and tables.")
        return self._result.curve

    def _of_option(self, key: str) -> Any:
        if not isinstance(self._item, OptionItem):
            raise KeelRiskError(f"“{self.name}” is not a risk control option. Choose an option's result.")
        return getattr(self._result.detail_as(OptionDetail).appraisal, key)

    @property
    def name(self) -> str:
        """The item's name."""
        return self._item.name

    @property
    def pll(self) -> float:
        """The potential loss of life, in `unit`. For a curve of spills or costs, the expected loss."""
        return float(self._curve().pll)

    @property
    def unit(self) -> str:
        """The unit of `pll`, such as "fatalities per ship-year"."""
        self._curve()
        return self._result.units.loss

    @property
    def pll_mean(self) -> float | None:
        """The mean of the draws of `pll`. None if there is no band from draws."""
        self._curve()
        mean = mean_of(self._result.band)
        return mean.pll if mean else None

    @property
    def pll_interval(self) -> tuple[float, float] | None:
        """The low and the high end of `pll`, at `confidence`. None if there is no interval."""
        self._curve()
        is_exact = isinstance(self._item, UncertainItem) and not self._result.band
        ends = (self.pll, self.pll) if is_exact else self._result.interval
        return (float(ends[0]), float(ends[1])) if ends else None

    @property
    def verdict(self) -> Literal["intolerable", "alarp", "negligible"] | None:
        """The overall verdict: the worst of the curves of all consequences and of the individual risks.

        It is `overall_verdict` in the JSON output. None means "not judged", never "tolerable". For a cost-benefit
        assessment, it is the verdict on the risk before any option.
        """
        if isinstance(self._item, DecisionItem):
            return self._result.detail_as(DecisionDetail).judged.region
        self._curve()
        return self._evaluation.overall[self._item.id].region

    @property
    def curve(self) -> pd.DataFrame:
        """The F-N curve: `F` is the frequency of accidents with a loss of `n` or more."""
        curve = self._curve()
        return pd.DataFrame({"n": curve.n, "F": curve.F}, dtype=float, copy=True)

    @property
    def band(self) -> pd.DataFrame | None:
        """The curve's uncertainty, in the columns `n`, `lower` and `upper`. None if there is no band."""
        self._curve()
        if not (band := self._result.band):
            return None
        steps = np.union1d(band.lower.n, band.upper.n)
        return pd.DataFrame({"n": steps, "lower": band.lower.at(steps), "upper": band.upper.at(steps)}, dtype=float)

    @property
    def confidence(self) -> float | None:
        """The confidence of the band, such as 0.9. None if there is no band."""
        self._curve()
        return float(self._result.band.confidence) if self._result.band else None

    @property
    def individual_risk(self) -> dict[str, float]:
        """One person's risk of death a year, for each of "crew", "passengers" and "public" whose number is known."""
        self._curve()
        return {risk.group: float(risk.risk) for risk in self._evaluation.overall[self._item.id].individual}

    @property
    def losses(self) -> dict[str, float]:
        """The expected value of each consequence, such as "fatalities", "spill" and "cost"."""
        self._curve()
        return {loss.json_key: float(loss.curve.pll) for loss in self._result.losses.values()}

    @property
    def reduction(self) -> float:
        """An option's risk reduction, over all its years of service."""
        return float(self._of_option("reduction"))

    @property
    def gcaf(self) -> float | None:
        """An option's gross cost of averting a fatality, or a tonne for a curve of spills. None if it averts none."""
        return _optional(self._of_option("gcaf"))

    @property
    def ncaf(self) -> float | None:
        """An option's net cost of averting a fatality, or a tonne for a curve of spills. None if it averts none."""
        return _optional(self._of_option("ncaf"))

    @property
    def summary(self) -> tuple[str, ...]:
        """The result in sentences, as the window says it. They give the reason for a verdict, and any advice."""
        return tuple(self._evaluation.pages[self._item.id].sentences)

    def _causes(self) -> list[Cause]:
        sources = {PARAMETERS, self._item.id, *self._result.basis.builds_on}
        return [
            cause for cause in self._evaluation.causes if cause.item_id in sources or self._item.id in cause.affects
        ]

    @property
    def warnings(self) -> tuple[str, ...]:
        """The open caveats that could change this result, and those about the parameters. The gravest is first."""
        return _warnings(self._causes())

    @property
    def findings(self) -> pd.DataFrame:
        """The rows of `Results.findings` about this item, the items that it uses, and the parameters."""
        return _findings(self._causes(), self._evaluation)

    @property
    def facts(self) -> pd.DataFrame:
        """The single figures that the window lists, in the columns `label`, `value` and `unit`."""
        facts = self._evaluation.pages[self._item.id].facts
        return pd.DataFrame([(fact.label, fact.value, fact.unit) for fact in facts], columns=["label", "value", "unit"])

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that the window shows, by their titles. Titles and headings may change in a later release."""
        frames: dict[str, pd.DataFrame] = {}
        for place, table in enumerate(self._evaluation.pages[self._item.id].tables, 1):
            if not table.is_input:
                frames[f"{table.title} ({place})" if table.title in frames else table.title] = _frame(table)
        return frames


class Results:
    """The results of all items, from `study.run()`. Index it with an item's name; a loop over it gives the names."""

    __slots__ = ("_evaluation", "_inputs", "_items")

    def __init__(self, _evaluation: Any, _inputs: Any, /) -> None:
        self._evaluation: Evaluation = _evaluation
        self._inputs: Sequence[Path] = _inputs
        self._items: dict[str, Item] = {item.name: item for item in self._evaluation.study.items}
        owners = ((cause, self._evaluation.study.find(cause.item_id)) for cause in self._evaluation.causes)
        failed = [
            f"“{cause.owner}” has no result. {_obstacle(cause.finding, item)}"
            for cause, item in owners
            if cause.finding.stops_result and cause.affects
        ]
        if failed:
            raise KeelRiskError("\n".join(failed[:_MOST_ERRORS]))

    def __getitem__(self, name: str) -> Result:
        if name not in self._items:
            raise unknown("item", name, self._items)
        return Result(self._evaluation, self._items[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return f"<Results of {list(self._items)}>"

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every open caveat of the study, with the gravest first."""
        return _warnings(self._evaluation.causes)

    @property
    def findings(self) -> pd.DataFrame:
        """A row for each caveat and each note. A `key` stays the same in later releases, but a `message` may not."""
        return _findings(self._evaluation.causes, self._evaluation)

    def write_report(self, path: FileName) -> tuple[str, ...]:
        """Write the Word report (.docx) or the workbook (.xlsx). Returns what a reviewer would still object to."""
        from app.reporting.export import export_report  # It loads the libraries for Excel.

        with public_errors():
            check_target(path_of(path), self._evaluation.study, self._inputs)
            export_report(self._evaluation, path_of(path), painters.paint)
        return tuple(f"{point.owner}: {point.text} {point.remedy}".strip() for point in still_open(self._evaluation))

    def write_figure(self, path: FileName, item: str | None = None) -> None:
        """Write the study's F-N diagram, or the first chart of `item`, as .png, .svg or .pdf."""
        pages = self._evaluation.pages
        if item is None:
            charts = [*self._evaluation.diagrams.values(), *(chart for page in pages.values() for chart in page.charts)]
        else:
            charts = list(pages[self[item]._item.id].charts)
        if not charts:
            raise KeelRiskError(f"Cannot write {path_of(path).name}: there is nothing to draw. Choose another item.")
        with public_errors():
            check_target(path_of(path), self._evaluation.study, self._inputs)
            painters.save_figure(charts[0], path_of(path))
