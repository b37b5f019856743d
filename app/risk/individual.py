"""Individual risk and its limits (IMO MSC 72/16)."""

CREW_LIMIT = 1e-3
PASSENGER_LIMIT = 1e-4
PUBLIC_LIMIT = 1e-4
NEGLIGIBLE = 1e-6
NEW_SHIP_FACTOR = 0.1


def individual_risk(pll: float, persons: float, share_on_board: float = 1.0) -> float:
    return pll / persons * share_on_board
