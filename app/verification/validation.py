"""Runs the cases on this machine, and writes the validation workbook."""

from __future__ import annotations

import datetime as dt
import platform
from pathlib import Path

from app import __version__
from app.core.pages.page import Column, Fact, Page, Table
from app.progress import Progress, silent
from app.reporting.excel.workbook import write_workbook
from app.verification.cases import GROUPS, Case

_NOT_REPRODUCED = (
    (
        "Kaneko et al. (2015), table 8: y for RORO passenger ships",
        "It follows from a limit of individual risk of 1e-3, although the text says 1e-4.",
    ),
    (
        "Kaneko et al. (2015), table 8: y for refrigerated cargo ships",
        "It does not follow from the printed parameters, which imply 16.3 deaths an accident against 7.6 observed.",
    ),
    ("Kaneko et al. (2015), tables 2 and 6: the fits and their chi-square", "The casualty records are not published."),
    (
        "Sun et al. (2018), table 3 and the bands",
        "The shape of the paper's tree was not available. Our reconstruction gives an F(N) that is 2 to 7% higher.",
    ),
    (
        "Sun et al. (2018): beta(11, 10.3) for 32 of 62",
        "The paper found it by trial. Its own rule, solved exactly, gives beta(13.41, 12.57).",
    ),
    ("Doupkaris (2014): an acceptable PLL of 0.611", "The printed r and EV multiply to 0.6144."),
    ("Doupkaris (2014): N = 988 is intolerable in 2005-2008", "By the thesis's own table, that step is tolerable."),
)


def verify(path: Path | None, progress: Progress = silent) -> tuple[bool, str]:
    """Whether every case agrees, and a sentence that says so. With a `path`, it writes the validation workbook."""
    cases: list[Case] = []
    for index, group in enumerate(GROUPS):
        progress("Recomputing the cases", index / len(GROUPS))
        cases += group()
    failed = [case.what for case in cases if not case.agrees]
    sentence = (
        f"{len(failed)} of {len(cases)} values DIFFER: {'; '.join(failed)}. Do not rely on this installation."
        if failed
        else f"All {len(cases)} values agree."
    )
    published = sum(case.is_published for case in cases)
    sentence += (
        f" {published} are published, and {len(cases) - published} were recomputed outside KeelRisk. The workbook also "
        "lists the published values that are not reproduced."
    )
    columns = [
        Column("Case", [case.what for case in cases]),
        Column("Kind", ["published" if case.is_published else "recomputed" for case in cases]),
        Column("Expected", [case.expected for case in cases], key="expected"),
        Column("Computed", [case.computed for case in cases], key="computed"),
        Column("Difference", [case.difference for case in cases], "relative"),
        Column("Tolerance", [case.tolerance for case in cases], "relative"),
        Column("Agrees", ["yes" if case.agrees else "NO" for case in cases]),
        Column("Source", [case.source for case in cases]),
    ]
    facts = [Fact("KeelRisk version", __version__), Fact("Run", f"{dt.datetime.now():%Y-%m-%d %H:%M}")]
    about = f"On {platform.platform()}, with Python {platform.python_version()}."
    if path:
        write_workbook(
            [
                Page(
                    "Validation",
                    "Published and reference cases, recomputed here",
                    [sentence, about],
                    facts=facts,
                    tables=[
                        Table("Cases", columns),
                        Table.of_rows("Published values that are not reproduced", ("Value", "Reason"), _NOT_REPRODUCED),
                    ],
                )
            ],
            path,
            progress,
        )
    return not failed, sentence
