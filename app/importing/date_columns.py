"""Guesses which column says when an accident happened."""

import numpy as np

from app.core.tables.dates import read_date
from app.core.tables.table import DataTable
from app.importing.layout import Guess
from app.importing.words import is_written_date, sample, says, share

ACCIDENT = (
    r"accidents?|acc|casualty|casualties|incidents?|occurrences?|occ|event|loss|unfall\w*|"
    r"ατυχημ\w*|\w*사고\w*|\w*사건\w*"
)
_YEAR = r"years?|yr|jahr|annee|an|ano|anno|jaar|ar|ετοσ|год|\w*년도|연도|年"
_DATE = (
    rf"{_YEAR}|\w?date|datetime|timestamp|when|\w*datum|fecha|data|"
    r"ημερομηνια|дата|\w*일시|\w*일자|\w*발생시간|\w*日付|\w*日期"
)
_OTHER_DATE = (
    r"buil[dt]|yob|dob|construct\w*|deliver\w*|launch\w*|keel|birth|baujahr|ναυπηγ\w*|export\w*|extract\w*|as of|"
    r"updated?|modified|publi\w*|entered|created|download\w*|scrapped|age|ship years?|per"
)
_LATER_DATE = r"report\w*|notif\w*|received|closed"


def guess_date(table: DataTable, guess: Guess, role: str) -> None:
    ranks = {header: rank for header in table.headers if (rank := _rank(table, header))}
    best = [header for header, rank in ranks.items() if rank == max(ranks.values())]
    if len(best) > 1:
        step = table.length // 2000 + 1
        years = {h: np.array([read_date(cell).year_last[0] for cell in table.column(h)[::step]]) for h in best}
        differing = max(float(np.mean(np.abs(years[best[0]] - other) > 0)) for other in years.values())
        if differing < 0.02:
            # Months show a partial last year, but a column of years is the publisher's own word on the year.
            best = [max(best, key=lambda h: (np.isfinite(years[h]).sum(), says(h, _YEAR) == (differing > 0)))]
    guess.choose(role, best)
    if len(best) == 1 and ranks[best[0]] == 1:
        guess.notes[role] = f"The year is taken from “{best[0]}”, which may not be the date of the accident."


def _rank(table: DataTable, header: str) -> int:
    if says(header, _OTHER_DATE):
        return 0
    if not says(header, _DATE):
        varied = len(set(sample(table.column(header)))) > 1
        is_year = share(
            table, header, lambda cell: str(cell).removesuffix(".0").isdecimal() and 1900 <= float(cell) <= 2100
        )
        unnamed_years = is_year == 1 and header.startswith("Column ")
        return int(
            varied
            and (unnamed_years or share(table, header, is_written_date) > 0.8)
            and not says(header, r"id|ref\w*|\w*번호")
        )
    if share(table, header, lambda cell: read_date(cell).known) < 0.4:
        return 0
    return 1 if says(header, _LATER_DATE) else 3 if says(header, ACCIDENT) else 2
