"""One item's results over several values of a parameter."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from app.api.messages import KeelRiskError
from app.api.results import Result
from app.api.values import Value
from app.models.options.item import OptionItem


def sweep_values(parameter: str, values: Iterable[Value]) -> list[Value]:
    """A loop over a DataFrame or a dictionary would give its headings or keys, which may be numbers too."""
    is_list = isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | pd.DataFrame)
    if not is_list or getattr(values, "ndim", 1) != 1 or not (every := list(values)):
        raise KeelRiskError(f"Give the values of “{parameter}” as a list, like [0.1, 0.2].")
    return every


def sweep_row(result: Result) -> dict[str, Any]:
    """A number that does not exist is NaN, so that its column stays one of numbers."""
    low, high = result.pll_interval or (None, None)
    numbers = {"pll": result.pll, "pll_low": low, "pll_high": high}
    numbers |= {f"{group}_risk": risk for group, risk in result.individual_risk.items()}
    if isinstance(result._item, OptionItem):
        numbers |= {"reduction": result.reduction, "gcaf": result.gcaf, "ncaf": result.ncaf}
    row = {key: math.nan if value is None else value for key, value in numbers.items()}
    return {**row, "verdict": result.verdict, "warnings": result.warnings}
