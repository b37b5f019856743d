"""Reads the typed parameters of a mixture."""

from app.core.findings import Finding
from app.core.tables.numbers import typed_number
from app.errors import InputError, Place
from app.models.fits.findings import SHARES_RESCALED
from app.models.fits.item import PARAMETERS, Parameters
from app.risk.fitting.mixture import EXPONENTS
from app.risk.fitting.search import Fixed

_ROUNDING = 0.005  # Of a share that is given with two decimals.


def read_parameters(rows: Parameters, count: int, cap: int, field: str, findings: list[Finding]) -> list[Fixed]:
    rules = (
        (
            lambda value: EXPONENTS[0] <= value <= EXPONENTS[1],
            f"Give a number from {EXPONENTS[0]:g} to {EXPONENTS[1]:g}.",
        ),
        (lambda value: value.is_integer() and 1 <= value <= cap, f"Give a whole number from 1 to the cap, {cap:,}."),
        (lambda value: 0 < value <= 1, "Give a share above 0 and at most 1."),
    )

    def read(row: int, column: int) -> float | None:
        if row >= len(rows) or not rows[row][column].strip():
            return None
        try:
            value = typed_number(rows[row][column])
            if not rules[column][0](value):
                raise InputError(rules[column][1])
        except InputError as error:
            raise InputError(
                f"Sub-group {row + 1}, {PARAMETERS[column]}: {error}", Place(field, row, PARAMETERS[column])
            ) from error
        return value

    fixed = [(read(row, 0), read(row, 1), read(row, 2)) for row in range(count)]
    total, place = sum(share or 0 for _, _, share in fixed), Place(field, 0, PARAMETERS[2])
    if all(share for _, _, share in fixed):
        if abs(total - 1) > 2e-3:
            finding = SHARES_RESCALED(place, total=total)
            findings.append(finding if abs(total - 1) > _ROUNDING * count else finding.as_note())
        return [(b, limit, (share or 0) / total) for b, limit, share in fixed]
    if total >= 1:
        raise InputError("The fixed shares leave nothing for the others. Lower them.", place)
    return fixed
