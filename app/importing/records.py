"""Casualty records and fleet tables."""

from pathlib import PurePath

from app.core.tables.table import DataTable
from app.core.units import SHIP_YEAR
from app.importing.date_columns import ACCIDENT, guess_date
from app.importing.death_columns import guess_deaths, names_deaths
from app.importing.layout import Guess, Layout, Role
from app.importing.words import is_named, is_number, numeric_headers, says, share
from app.models.records.item import CASUALTY_ROLES, FLEET_ROLES, RecordsItem

_SHIPS = r"ships?|vessels?|fleet|shipyears?|schiffe|flotte|navires|buques|πλοια|στολοσ|선박\w*"
_EXPOSURES = {
    SHIP_YEAR: _SHIPS + "|exposure",
    "voyage": r"voyages?|crossings?|trips?|sailings?",
    "passenger-mile": r"passenger miles?",
    "mile-year": r"mileage|miles",
}


def item_name(table: DataTable) -> str:
    return PurePath(table.source.name).stem.replace("_", " ").strip() or "Imported table"


def _guess_casualties(table: DataTable, guess: Guess) -> None:
    guess_deaths(table, guess)
    guess_date(table, guess, "date")
    kinds = r"type|category|kind|nature|event|cause|art|ειδοσ|τυποσ|\w*종류"
    others = r"ship|vessel|craft|sh|cargo|injury|data|date|pfd|publication|colli|pollu|death|id"
    types = [h for h in table.headers if says(h, kinds) and not says(h, others) and share(table, h, is_number) < 0.5]
    if types:
        guess.roles["type"] = (max(types, key=lambda header: says(header, ACCIDENT)),)
    ids = (
        rf"(({ACCIDENT}|case|report|unique) )?(id|ref|reference)|({ACCIDENT}|case|report) (no|nr|number)|rptid|사건번호"
    )
    if named := [header for header in table.headers if is_named(header, ids)]:
        guess.roles["id"] = (named[0],)


def guess_exposure(table: DataTable, guess: Guess) -> None:
    guess_date(table, guess, "year")
    numeric = [h for h in numeric_headers(table) if h not in guess.roles.get("year", ())]
    numeric = [h for h in numeric if not names_deaths(h) and not says(h, ACCIDENT)]
    ships = [header for header in numeric if says(header, _EXPOSURES[SHIP_YEAR])]
    guess.choose("exposure", ships or numeric)


def exposure_unit(headers: tuple[str, ...]) -> str | None:
    return next((unit for unit, pattern in _EXPOSURES.items() if headers and says(headers[0], pattern)), None)


def _records(table: DataTable, _: None) -> RecordsItem:
    return RecordsItem(name=item_name(table), casualties=table)


def _with_fleet(table: DataTable, records: RecordsItem) -> RecordsItem:
    unit = exposure_unit(table.role("exposure")) or records.units.exposure
    return records.changed(fleet=table, exposure=None).put("units.exposure", unit)


def _role(key: str, explanation: str, **options: object) -> Role:
    return Role(key, (CASUALTY_ROLES | FLEET_ROLES)[key], explanation, **options)  # type: ignore[arg-type]


CASUALTIES = Layout(
    "casualties",
    "Casualty records",
    (
        _role("consequence", "Several columns are added up.", required=True, many=True, flag="--consequence"),
        _role("date", "Only the year counts.", flag="--date"),
        _role("type", "For the table by category."),
        _role("id", "Rows that agree in all these columns are one accident.", many=True, flag="--id"),
        _role("crew", "For the crew's own individual risk.", many=True),
        _role("passengers", "For the passengers' own individual risk.", many=True),
        _role("public", "Ashore; a part of the deaths.", many=True, flag="--public-column"),
        _role("spill", "For a curve of spills beside that of deaths.", many=True, flag="--spill-column"),
        _role("cost", "For a curve of costs beside that of deaths.", many=True, flag="--cost-column"),
        _role("severe", "Added as equivalent fatalities.", many=True, flag="--severe"),
        _role("minor", "Added as equivalent fatalities.", many=True, flag="--minor"),
    ),
    _records,
    _guess_casualties,
    settings=("merge", "units.consequence"),
)
FLEET = Layout(
    "fleet",
    "Fleet size by year",
    (
        _role("year", "One row a year.", required=True, flag="--fleet-year"),
        _role("exposure", "Several columns are added up.", required=True, many=True, flag="--fleet-column"),
    ),
    _with_fleet,
    guess_exposure,
    target=RecordsItem,
    settings=("units.exposure",),
)
