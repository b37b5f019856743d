"""Damage cases, and evacuation tables."""

import re

from app.core.tables.cells import Cell, cell_text
from app.core.tables.findings import UNREAD_FACTORS, UNREAD_RO_RO
from app.core.tables.table import DataTable
from app.core.units.headings import without_unit
from app.importing.layout import Guess, Layout, Role
from app.importing.records import item_name
from app.importing.words import numbers_in, numeric_headers, says, share, words
from app.models.flooding.draughts import DRAUGHTS, draught_of
from app.models.flooding.item import CASE_ROLES, EVACUATION_ROLES, FloodingItem
from app.text import folded

_NAMES = {
    "p": r"pi?|pfac(tor)?|prob(ability)?|probabilityp",
    "s": r"si?|sfac(tor)?|survival(factor|probability)?s?",
    "s_mom": r"smom(ent)?i?",
    "s_int": r"sint(er|erm|ermediate)?i?",
    "side": r"(damage)?side|seite|bord",
    "roro": r"(involves)?(roro(space|deck)?|(vehicle|car)(space|deck))s?(involved|damaged)?",
    "w": r"wi?|wcoef|weight(ing)?(factor)?w?",
    "r": r"ri?|rfac(tor)?",
    "v": r"vi?|vfac(tor)?",
    "gz": r"gz(max)?m?|maxgzm?",
    "range": r"(gz)?range(deg|degrees)?",
    "heel": r"(heel|theta|thetae|heelangle|equilibriumheel)(deg|degrees)?",
    "draught": r"draught|draft|(loading)?condition|init|lc",
    "case": r"(damage)?case(name|id|no)?|damage|name|zones?|id",
}


def _guess_cases(table: DataTable, guess: Guess) -> None:
    def bare(header: str) -> str:
        return "".join(
            word for word in words(header) if not any(re.fullmatch(pattern, word) for pattern in DRAUGHTS.values())
        )

    is_final = False
    for role, pattern in _NAMES.items():
        spelt = without_unit if role in ("gz", "range", "heel") else str
        matching = [header for header in table.headers if re.fullmatch(pattern, bare(spelt(header)))]
        if role == "s":
            # A plain s has the other factors in it already. The s of the final stage has not.
            is_final, matching = (
                not matching,
                matching or [h for h in table.headers if re.fullmatch(r"sfin(al)?i?", bare(h))],
            )
        if role in ("s_mom", "s_int") and not is_final:
            continue
        if len(matching) == 3 and set(map(draught_of, matching)) == set(DRAUGHTS):
            guess.roles[role] = tuple(matching)
        else:
            guess.choose(role, matching[:1] if role == "case" else matching)
    if "s" not in guess.roles and "gz" not in guess.roles:
        guess.unsure.setdefault("s", tuple(numeric_headers(table)))
    # Either kind of column could lower s, under a heading that is not understood.
    if is_final and "s" in guess.roles:
        factors = [header for header in numeric_headers(table) if _holds_factors(table, header)]
        guess.findings.append(UNREAD_FACTORS(unread=factors))
    elif "gz" in guess.roles and "s" not in guess.roles and "roro" not in guess.roles:
        answers = [header for header in table.headers if share(table, header, _is_answer) == 1]
        guess.findings.append(UNREAD_RO_RO(unread=answers))


def _holds_factors(table: DataTable, header: str) -> bool:
    values = numbers_in(table, header)
    return not (values > 1).any() and not (values < 0).any() and not says(header, r"a|p|contribution|index")


def _is_answer(cell: Cell) -> bool:
    return folded(cell_text(cell)) in ("yes", "no", "y", "n", "x", "true", "false", "ja", "nein", "nei", "oui", "non")


def _guess_evacuation(table: DataTable, guess: Guess) -> None:
    numeric = numeric_headers(table)
    times = [header for header in numeric if says(header, r"times?|t|min\w*|sec\w*|exit")]
    guess.choose(
        "time",
        [header for header in times if says(header, "exit")] or times or (numeric if len(table.headers) == 1 else []),
    )
    others = [header for header in numeric if header not in times]
    # In a list of exit times, a column of persons holds their numbers.
    is_list = any(says(header, "exit") for header in times)
    off = [
        h
        for h in others
        if says(h, r"off|evacuated|out|cumulative|disembarked")
        or (says(h, r"persons|people|count|pax") and not is_list)
    ]
    guess.choose("off", off)
    if (
        not off
        and not is_list
        and (unclear := [h for h in others if not says(h, r"id|no|agent|person|passenger")])
        and times
    ):
        guess.unsure["off"] = tuple(unclear)


CASES = Layout(
    "cases",
    "Damage cases",
    tuple(
        Role(
            key,
            label,
            "Three columns stand for the three draughts.",
            required=key == "p",
            many=key not in ("case", "draught", "side", "roro"),
            setting=f"{key}_column",
        )
        for key, label in CASE_ROLES.items()
    ),
    lambda table, _: FloodingItem(name=item_name(table), cases=table),
    _guess_cases,
    settings=("persons", "minutes"),
    amounts=("p", "s", "gz", "range", "heel"),
    is_kept=True,
)
EVACUATION = Layout(
    "evacuation",
    "Evacuation",
    (
        Role(
            "time",
            EVACUATION_ROLES["time"],
            "If this is the only column, each row is one person's exit time.",
            required=True,
            setting="time_column",
        ),
        Role(
            "off",
            EVACUATION_ROLES["off"],
            "The number of persons off the ship by that time, or their share of all on board.",
            setting="off_column",
        ),
    ),
    lambda table, item: item.changed(evacuation=table),
    _guess_evacuation,
    is_kept=True,
    target=FloodingItem,
    settings=("time_unit",),
)
