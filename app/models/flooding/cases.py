"""From a table of damage cases to their weights and survival factors."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from itertools import product

import numpy as np

from app.core.findings import Detail, Finding
from app.core.tables.categories import categories
from app.core.tables.cells import cell_text
from app.core.values.columns import amount_column
from app.core.values.findings import COLUMN_CONVERTED
from app.core.values.reader import Reader
from app.errors import InputError, Place
from app.models.flooding import findings
from app.models.flooding.draughts import DRAUGHTS, draught_of
from app.models.flooding.item import CASE_ROLES, FloodingItem
from app.risk.curve import Floats, Integers
from app.risk.flooding import survival_factor
from app.text import folded, number, quoted

_ROUNDING = 2e-3  # By which a printed sum of p may pass 1.
_FIELD = "cases"
_YES, _NO, _NEITHER = r"y|yes|x|1|true|ja|oui|s[ií]|ro-?ro", r"n|no|0|false|nein|nei|nej|non", r"|-|both|sym\w*|c|cl"
_PORT, _STARBOARD = r"p|ps|port( side)?|bb|backbord|b[aâ]bord", r"s|sb|stbd|stb|starboard( side)?|steuerbord|tribord"


@dataclass(frozen=True)
class Cases:
    """One entry for each case and draught."""

    rows: Integers
    condition: Integers
    conditions: list[str]  # Their names; blank where the table does not tell them apart.
    w: Floats
    p: Floats
    s: Floats
    findings: list[Finding]


class _CaseReader:
    def __init__(self, item: FloodingItem) -> None:
        self.item, self.table = item, item.cases
        self.rows = np.array(self.table.kept_rows(), dtype=np.int64)
        self.findings: list[Finding] = []
        self.by_order: dict[str, list[str]] = {}  # By role, three columns whose headings do not name their draughts.
        self.abreast = max((len(self.table.role(role)) for role in CASE_ROLES), default=1)
        self.all_rows = np.tile(self.rows, self.abreast)

    def headers(self, role: str) -> list[str]:
        headers = list(self.table.role(role))
        if len(headers) not in (1, 3):
            raise InputError(
                f"“{CASE_ROLES[role]}” takes one column, or three: one for each draught. Choose them again.",
                Place(_FIELD),
            )
        if len(headers) == 3 and set(map(draught_of, headers)) == set(DRAUGHTS):
            return sorted(headers, key=lambda header: list(DRAUGHTS).index(draught_of(header) or ""))
        if len(headers) == 3:
            self.by_order[role] = headers
        return headers * (self.abreast // len(headers))

    def numbers(self, role: str, most: float, otherwise: float | None = None, blanks: bool = False) -> Floats:
        if not self.table.role(role):
            return np.full(len(self.all_rows), math.nan if otherwise is None else otherwise)
        columns = []
        for header in self.headers(role):
            # A probability cannot be thousands, so 0,125 and 1,000 have a decimal comma.
            cells = self.table.column(header)
            commas = (
                most == 1
                and self.table.decimal_mark == "auto"
                and any("," in cell for cell in cells if isinstance(cell, str))
            )
            table = self.table.changed(decimal_mark="comma") if commas else self.table
            column = amount_column(table, header, _FIELD, self.item.column_units(_FIELD)[role], Reader())
            self.findings += [finding for finding in column.findings if finding.type is COLUMN_CONVERTED]
            values = column.values[self.rows]
            values = np.abs(values) if role == "heel" else values
            for index in np.flatnonzero(~((values >= 0) & (values <= most))):
                if not (blanks and cells[self.rows[index]] == ""):
                    wanted = "from 0 to 1" if most == 1 else "of 0 or more"
                    raise self.table.refusal(
                        _FIELD,
                        int(self.rows[index]),
                        header,
                        f"{CASE_ROLES[role]} must be a number {wanted}. Correct it, or leave the row out.",
                    )
            columns.append(values)
        return np.concatenate(columns)

    def refusal(self, index: int, role: str, reason: str) -> InputError:
        return self.table.refusal(
            _FIELD, int(self.all_rows[index]), self.headers(role)[index // len(self.rows)], reason
        )

    def survival(self) -> Floats:
        item, computed = self.item, bool(self.table.role("gz") and self.table.role("range"))
        if not computed and not self.table.role("s"):
            raise InputError(
                f"{self.table.source.label}: choose the column of s, or those of GZmax and range.",
                Place(_FIELD),
                "s_column",
            )
        s = self.numbers("s", 1, blanks=computed)
        if np.isnan(s).any():
            if item.heel_to <= item.heel_from:
                raise InputError(
                    "The heel at which K is 0 must be larger than the heel up to which K is 1. Raise it.",
                    Place("heel_to"),
                )
            if not self.table.role("heel"):
                self.findings.append(findings.NO_HEEL(Place(_FIELD)))
            gz, extent, heel = (self.numbers(role, math.inf, 0.0, blanks=True) for role in ("gz", "range", "heel"))
            if item.cargo_length and (item.heel_from, item.heel_to) == (7, 15) and (heel[np.isnan(s)] > 7).any():
                self.findings.append(findings.PASSENGER_HEEL(Place("heel_from")))
            roro = self._flags("roro", _YES, _NO, "write yes or no here.") > 0
            targets = np.where(roro, item.roro_gz, item.gz_target), np.where(roro, item.roro_range, item.range_target)
            s = np.where(
                np.isnan(s),
                survival_factor(gz, extent, heel, targets, (item.heel_from, item.heel_to)),
                s,
            )
            for role, values in (("gz", gz), ("range", extent), ("heel", heel)):
                if (missing := np.isnan(s) & np.isnan(values)).any():
                    raise self.refusal(
                        int(missing.argmax()), role, "this value is needed, since the case has no s. Fill it in."
                    )
        # A blank is a stage or a moment that does not apply to the case.
        moment, intermediate = (np.nan_to_num(self.numbers(role, 1, 1.0, True), nan=1.0) for role in ("s_mom", "s_int"))
        used = {header for headers in self.table.roles.values() for header in headers}
        unread = [h for h in self.table.headers if h not in used and re.match(r"s[\W_]*(mom|int)", h, re.IGNORECASE)]
        if unread and any("fin" in header.lower() for header in self.table.role("s") or ["final"]):
            self.findings.append(findings.FACTORS_NOT_READ(Place(_FIELD), headers=unread))
        return np.minimum(intermediate, s * moment)

    def _flags(self, role: str, first: str, second: str, remedy: str) -> Integers:
        """1 where a cell matches the first pattern, -1 for the second, and 0 where it is blank or says both."""
        if not self.table.role(role):
            return np.zeros(len(self.all_rows), dtype=np.int64)
        header = self.table.role(role)[0]
        cells, flags = self.table.column(header), []
        for row in self.rows.tolist():
            text = folded(cell_text(cells[row]))
            flags.append(1 if re.fullmatch(first, text) else -1 if re.fullmatch(second, text) else 0)
            if not flags[-1] and not re.fullmatch(_NEITHER, text):
                raise self.table.refusal(_FIELD, row, header, remedy)
        return np.tile(flags, self.abreast)

    def shares_of_sides(self) -> Floats:
        """A ship with both sides listed takes their mean. A case of neither side holds for both."""
        sides = self._flags("side", _PORT, _STARBOARD, "write PS or SB here, or leave it blank for both sides.")
        return np.where(sides != 0, 0.5, 1.0) if {1, -1} <= set(sides.tolist()) else np.ones(len(sides))

    def conditions(self) -> tuple[Integers, list[str]]:
        if self.abreast == 3:
            return np.repeat(np.arange(3), len(self.rows)), list(DRAUGHTS)
        if not self.table.role("draught"):
            return np.zeros(len(self.rows), dtype=np.int64), [""]
        cells = self.table.column(self.table.role("draught")[0])
        draughts = categories([draught_of(text := cell_text(cells[row])) or text for row in self.rows])
        return draughts.codes, list(draughts.labels)

    def weights(self, condition: Integers, names: list[str], p: Floats) -> Floats:
        if self.table.role("w"):
            w = self.numbers("w", 1)
            first = np.unique(condition, return_index=True)[1]
            if names == [""]:
                self._check_bare_weights(w, p)
            elif (differs := w != w[first][condition]).any():
                raise self.refusal(
                    int(differs.argmax()), "w", "this draught has another weight in an earlier row. Correct one."
                )
            elif abs(w[first].sum() - 1) > _ROUNDING:
                raise self.refusal(
                    int(first[-1]),
                    "w",
                    f"the draughts' weights add up to {number(w[first].sum())}, not 1. Correct them.",
                )
            return w
        if names == [""]:
            return np.ones(len(p))
        if abs(self.item.deepest + self.item.partial + self.item.light - 1) > 1e-9:
            raise InputError("The three draughts' weights do not add up to 1. Correct them.", Place("light"))
        if strange := [code for code, name in enumerate(names) if name not in DRAUGHTS]:
            raise self.refusal(
                int(np.argmax(condition == strange[0])),
                "draught",
                "this is none of deepest, partial and light (ds, dp, dl). Rename it, or add a column of weights.",
            )
        return np.array([getattr(self.item, name) for name in names])[condition]

    def _check_bare_weights(self, w: Floats, p: Floats) -> None:
        """Without their names, two draughts of one weight show only in that their p add up to more than 1."""
        distinct = np.unique(w[w > 0])
        least = [max(math.ceil(p[w == weight].sum() - 2 * _ROUNDING), 1) for weight in distinct]
        counts = product(*(range(count, count + (3 if len(distinct) < 8 else 1)) for count in least))
        if not any(abs(distinct @ np.array(choice) - 1) <= _ROUNDING for choice in counts):
            raise self.refusal(
                len(w) - 1,
                "w",
                f"the draughts' weights add up to {number(float(distinct @ np.array(least)))}, not 1. Correct them.",
            )


def read_cases(item: FloodingItem) -> Cases:
    reader = _CaseReader(item)
    if not item.cases.role("p") or not len(reader.rows):
        raise InputError(
            f"{item.cases.source.label}: some cases are needed, and their column of p.", Place(_FIELD), "p_column"
        )
    p = reader.numbers("p", 1) * reader.numbers("r", 1, 1.0) * reader.numbers("v", 1, 1.0) * reader.shares_of_sides()
    s = reader.survival()
    condition, names = reader.conditions()
    w = reader.weights(condition, names, p)
    for code, name in enumerate(names):
        so_far = np.cumsum((p if name else w * p) * (condition == code))
        if so_far[-1] > 1 + _ROUNDING:
            where = f"the {name} draught" if name else "the cases"
            raise reader.refusal(
                int(np.argmax(so_far > 1 + _ROUNDING)),
                "p",
                f"the sum of p for {where} goes above 1 in this row, and is {number(so_far[-1])} in all. Leave out "
                "subtotals, or choose the column of draughts, weights or sides.",
            )
    if reader.by_order:
        first, *others = reader.by_order.values()
        details = [Detail(f"Likewise {quoted(headers)}") for headers in others]
        reader.findings.append(findings.DRAUGHTS_BY_ORDER(Place(_FIELD), details=details, headers=first))
    return Cases(reader.all_rows, condition, names, w, p, s, reader.findings)
