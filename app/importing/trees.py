"""Event trees, one row a branch, and yearly tables."""

import re
from collections import Counter
from itertools import zip_longest

from app.core.fields import derived_id
from app.core.items.consequences import GROUPS, INJURIES, NAMES, OwnConsequence
from app.core.items.outline import MOST_ROWS, children, parents
from app.core.pages.sources import reading_sentence
from app.core.tables.findings import UNREAD_NUMBERS
from app.core.tables.reading_notes import lasting_notes
from app.core.tables.table import DataTable, Origin, ReadOptions
from app.core.units.headings import currency_in
from app.core.units.reader import PERSONS, TONNES
from app.core.values.units import SHIP_YEAR
from app.errors import InputError
from app.importing.branches import stage_columns, stems_of
from app.importing.date_columns import ACCIDENT
from app.importing.layout import Draft, Guess, Layout, Role
from app.importing.records import exposure_unit, guess_exposure, item_name, years_across
from app.importing.texts import amounts, guessed_marks, texts
from app.importing.tree_units import branch_values
from app.importing.words import holds_counts, numeric_headers, says
from app.models.trees.item import Branch, TreeItem
from app.models.windows.item import YEARLY_ROLES, WindowItem
from app.text import name_key

_ANY_SHEET = r"sheet|tabelle|feuil\w*|hoja|foglio|blad|ark|φυλλο|лист|tree|data"
_NUMERIC = ("value", "fatalities", "cost", "spill")
_OF_PERSONS = (*GROUPS, *INJURIES)
_DEATHS = r"(fatalities|deaths|killed|dead)"
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]\s*")


def own_consequence(header: str) -> OwnConsequence:
    """From a heading like “Out of service (days)”."""
    name, unit = match.groups() if (match := _WITH_UNIT.fullmatch(header)) else (header, "")
    return OwnConsequence(id=derived_id(name_key(name)), name=name.strip(), unit=unit.strip())


def _guess_tree(table: DataTable, guess: Guess) -> None:
    apart = {header for role, chosen in guess.roles.items() if role not in ("label", "value") for header in chosen}
    if "label" not in guess.roles and table.length <= MOST_ROWS:
        labels, values = stage_columns(table, apart)
        if labels:
            guess.roles |= {"label": labels, "value": values}
            guess.unsure.pop("value", None)
    taken = {header for chosen in (*guess.roles.values(), *guess.unsure.values()) for header in chosen}
    guess.findings.append(UNREAD_NUMBERS(unread=[header for header in numeric_headers(table) if header not in taken]))


def _with_indents(first: Draft) -> ReadOptions | None:
    """Several branches with no path among them may be told apart by their indents."""
    table = first.table
    is_flat = len(table.role("label")) == 1 and not any(">" in text for text in texts(table, "label"))
    return (
        table.source.options.changed(indents=True) if first.fits and is_flat and 1 < table.length <= MOST_ROWS else None
    )


def _tree(table: DataTable, _: None) -> TreeItem:
    if table.length > MOST_ROWS or not table.role("label"):
        raise InputError(
            f"{table.source.label}: a tree needs a column of branches, and has at most {MOST_ROWS:,} rows."
        )
    numeric = (*_NUMERIC, *_OF_PERSONS)
    currency = currency_in(table.role("cost"), table.units)
    units = dict.fromkeys(("fatalities", *_OF_PERSONS), PERSONS) | {"spill": TONNES, "cost": currency or "money"}
    columns = {
        role.key: amounts(table, role.key, units[role.key]) if role.key in units else texts(table, role.key)
        for role in TREE.roles
        if not role.many
    }
    further = [own_consequence(header) for header in table.role("own")]
    if len({consequence.id for consequence in further}) < len(further):
        raise InputError(f"{table.source.label}: two further consequences have one name. Rename a column.")
    columns |= {consequence.key: texts(table, "own", True, place) for place, consequence in enumerate(further)}
    stems, rows = stems_of(table), []
    values, exposure = branch_values(table, stems)
    for stem, value, following in zip_longest(stems, values, stems[1:]):
        cells = {key: own_cells[stem.row] for key, own_cells in columns.items()} if stem.has_its_row else {}
        if following and following.depth > stem.depth:  # A 0 beside a fork only fills the column.
            cells = {key: text for key, text in cells.items() if text != "0" or key in ("name", "source")}
        rows.append(Branch(depth=stem.depth, label=stem.label, value=value).with_cells(cells))
    read = reading_sentence(table, {role.key: role.label.lower() for role in TREE.roles})
    name = (
        table.source.options.sheet if not says(table.source.options.sheet or "sheet", _ANY_SHEET) else item_name(table)
    )
    return TreeItem(
        name=name,
        rows=_with_lasting_ids(rows),
        own=tuple(further),
        origin=f"{table.source.label}, SHA-256 {table.source.sha256}. {read}",
        import_notes=(*lasting_notes(table), *guessed_marks(table, dict.fromkeys([*numeric, "own"]))),
        imported=Origin.of(table),
        currency=currency,
        exposure=exposure,
    )


def _with_lasting_ids(rows: list[Branch]) -> tuple[Branch, ...]:
    """Draws follow ids. These come from the values alone, so a table gives one band by any labels and in any order."""
    above, below = parents(rows), children(rows)
    content = [""] * len(rows)
    for index in reversed(range(len(rows))):
        amounts = [getattr(rows[index], field) for field in _NUMERIC]
        amounts += [(field, text) for field, text in rows[index].consequences.items() if field not in _NUMERIC]
        content[index] = derived_id(*amounts, *sorted(content[child] for child in below.get(index, ())))
    ids, seen = list[str](), Counter[tuple[int, str]]()
    for parent, own_content in zip(above, content, strict=True):
        seen[parent, own_content] += 1
        ids.append(derived_id(ids[parent] if parent >= 0 else "", own_content, seen[parent, own_content]))
    return tuple(row.model_copy(update={"id": own_id}) for row, own_id in zip(rows, ids, strict=True))


TREE = Layout(
    "tree",
    "Event tree",
    (
        Role(
            "label",
            "Branch",
            "Its path, joined by >, or its indented label; or a column for each stage.",
            required=True,
            many=True,
            names=r"branch(es)?|path|branch path",
            setting="branch_column",
        ),
        Role(
            "value",
            "Value",
            "A frequency for an initiating event, a probability for a later branch. With stages, one column for each.",
            required=True,
            many=True,
            names=r"value|probability|frequency|frequency or probability",
            setting="value_column",
        ),
        Role(
            "fatalities",
            "Fatalities",
            "On leaves only.",
            names=r"fatalities|deaths|consequence|killed|n",
            setting="fatalities_column",
        ),
        Role("crew", NAMES["crew"], "In place of Fatalities.", names=rf"crew {_DEATHS}", setting="crew_column"),
        Role("passengers", NAMES["passengers"], names=rf"passengers? {_DEATHS}", setting="passengers_column"),
        Role("public", NAMES["public"], names=rf"public {_DEATHS}", setting="public_column"),
        Role("severe", NAMES["severe"], names=r"(severe|serious) injuries", setting="severe_column"),
        Role("minor", NAMES["minor"], names=r"(minor|slight) injuries", setting="minor_column"),
        Role("name", "Name", "Branches with one name are one parameter.", names=r"name|parameter"),
        Role("cost", "Cost", names=r"costs?", setting="cost_column"),
        Role("spill", "Spill", names=r"spill|spilt|oil spill|oil spilt", setting="spill_column"),
        Role("own", "Further consequences", "Such as “Out of service (days)”.", many=True, setting="own_column"),
        Role("source", "Source", names=r"source|reference"),
        Role("link", "Link", "As KeelRisk exported it.", names=r"link"),
        Role("link_part", "Linked state", "As KeelRisk exported it.", names=r"linked state"),
    ),
    _tree,
    _guess_tree,
    settings=("persons",),
    reread=_with_indents,
    amounts=(*_NUMERIC, *_OF_PERSONS),
)


def _guess_yearly(table: DataTable, guess: Guess) -> None:
    guess_exposure(table, guess)
    taken = guess.roles.get("year", ()) + guess.roles.get("exposure", ())
    counts = [header for header in table.headers if header not in taken and holds_counts(table, header)]
    guess.choose(
        "accidents",
        [
            h
            for h in counts
            if says(h, rf"{ACCIDENT}|events|count|unfalle|losses") and not says(h, r"rate|per|frequency")
        ],
    )


def _window(table: DataTable, _: None) -> WindowItem:
    return WindowItem(name=item_name(table), yearly=table, exposure=exposure_unit(table.role("exposure")) or SHIP_YEAR)


YEARLY = Layout(
    "yearly",
    "Accidents and ships by year",
    tuple(Role(key, label, required=True, setting=f"{key}_column") for key, label in YEARLY_ROLES.items()),
    _window,
    _guess_yearly,
    reread=years_across("wide"),
    amounts=("exposure", "accidents"),
    is_kept=True,
)
