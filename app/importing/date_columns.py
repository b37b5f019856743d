"""Guesses which column says when an accident happened."""

import numpy as np

from app.core.tables.dates import are_short_years, read_date
from app.core.tables.findings import DOUBTFUL_DATE, FILLED_DOWN
from app.core.tables.table import DataTable
from app.importing.layout import Guess
from app.importing.words import is_written_date, numbers_in, other_words, sample, says, share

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
    r"buil[dt]|yob|dob|construct\w*|complet\w*|manufactur\w*|"
    r"deliver\w*|launch\w*|keel|birth|baujahr|ναυπηγ\w*|export\w*|extract\w*|as of|"
    r"updated?|modified|publi\w*|entered|created|download\w*|scrapped|age|ship years?|per"
)
_LATER_DATE = r"report\w*|notif\w*|received|closed"


_PLAIN = r"of|the|and|time|local|utc|calendar|start|de|du|der|des|del|di|van|main"


def guess_date(table: DataTable, guess: Guess, role: str) -> None:
    ranks = {header: rank for header in table.headers if (rank := _rank(table, header))}
    best = [header for header, rank in ranks.items() if rank == max(ranks.values())]
    # A year under a heading that says more than we understand may be that of the ship, so every rival is heard.
    doubtful = [header for header in best if ranks[header] == 2 and _is_qualified_year(table, header)]
    if doubtful:
        best = [header for header in best if header not in doubtful] or list(ranks)
    if len(best) == 1 and ranks[best[0]] == 2 and share(table, best[0], is_written_date) < 0.5:
        # A bare year beside whole dates may be the year of build too.
        best += [header for header, rank in ranks.items() if rank == 1 and not says(header, _LATER_DATE)]
    if len(best) > 1:
        step = table.length // 2000 + 1
        years = {h: np.array([read_date(cell).year_last[0] for cell in table.column(h)[::step]]) for h in best}
        differing = max(float(np.mean(np.abs(years[best[0]] - other) > 0)) for other in years.values())
        if differing < 0.02:
            # Months show a partial last year, but a column of years is the publisher's own word on the year.
            best = [max(best, key=lambda h: (np.isfinite(years[h]).sum(), says(h, _YEAR) == (differing > 0)))]
    guess.choose(role, best)
    if len(best) != 1 or role != "date":
        return
    if best[0] in doubtful or ranks[best[0]] == 1:
        guess.findings.append(DOUBTFUL_DATE(role=role, columns=best))
    elif _is_written_once(table, best[0]):
        guess.fills_down = True
        guess.findings.append(FILLED_DOWN(role=role, columns=best))


def _is_qualified_year(table: DataTable, header: str) -> bool:
    return bool(other_words(header, _DATE, _PLAIN)) and share(table, header, is_written_date) < 0.5


def _is_written_once(table: DataTable, header: str) -> bool:
    """Bare years in order, each once, and the first on the first row. Blanks follow most of them."""
    column = table.column(header)
    if "" not in column or share(table, header, is_written_date) > 0:
        return False
    years = numbers_in(table, header)
    places = np.flatnonzero(~np.isnan(years))
    steps, sizes = np.diff(years[places]), np.diff(places, append=len(years))
    in_order = len(places) > 1 and places[0] == 0 and ((steps > 0).all() or (steps < 0).all())
    return bool(in_order and (sizes > 1).sum() >= max(2, len(places) / 2))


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
        return 2 * (not other_words(header, _YEAR) and are_short_years(sample(table.column(header))))
    return 1 if says(header, _LATER_DATE) else 3 if says(header, ACCIDENT) else 2
