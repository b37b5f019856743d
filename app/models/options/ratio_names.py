"""What the ratios of cost to risk reduction are called. That depends on the consequence that is averted."""

from __future__ import annotations

from app.core.items.consequences import SPILL
from app.core.values.units import FATALITIES
from app.models.options.valuation import Valuation

NO_RATIO = "none"


def ratio_unit(valuation: Valuation) -> str:
    return f"{valuation.decision.currency} a {_unit_averted(valuation)}"


def _unit_averted(valuation: Valuation) -> str:
    return {FATALITIES: "fatality", SPILL: "tonne"}.get(valuation.measure, valuation.before.units.consequence)


def ratio_names(valuation: Valuation) -> tuple[str, str]:
    each = _unit_averted(valuation)
    return ("GCAF", "NCAF") if valuation.before.units.of_lives else (f"Gross cost a {each}", f"Net cost a {each}")


def short_ratio_names(valuation: Valuation) -> tuple[str, str]:
    """For the headings of columns."""
    return ("GCAF", "NCAF") if valuation.before.units.of_lives else ("Gross ratio", "Net ratio")
