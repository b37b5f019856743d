"""Checks the ship's description. It has no numbers of its own to compute."""

from app.core.results.result import Context, Result
from app.errors import Place
from app.models.ship.findings import ASSURANCE_TWICE, NOBODY_ON_BOARD, PRICE_UNCHECKED
from app.models.ship.item import ShipItem


def compute(item: ShipItem, context: Context) -> Result:
    findings = []
    if item.pricing in ("imo", "imo-large"):
        findings.append(PRICE_UNCHECKED(Place("pricing"), pricing=item.pricing))  # Another price is confirmed anew.
    if item.pricing == "flat" and item.assurance != 1:
        findings.append(ASSURANCE_TWICE(Place("assurance"), factor=item.assurance))
    if not item.people.on_board:
        findings.append(NOBODY_ON_BOARD(Place("people.crew")))
    return Result(findings, detail=item.ship)
