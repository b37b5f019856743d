"""The cost and the spill of a ship that is lost. She is lost with the chance 1 - s, however long that takes."""

from app.core.findings import Finding
from app.core.items.consequences import COST, SPILL, Loss
from app.core.results.result import Context
from app.core.units.reader import TONNES
from app.core.values.units import SHIP_YEAR
from app.errors import InputError, Place
from app.models.flooding.item import FloodingItem
from app.risk.curve import Curve
from app.risk.trees.bounds import TreeModel
from app.risk.trees.tree import Node
from app.risk.uncertain.formulas import Quantity
from app.risk.uncertain.values import Exact


def if_lost(
    item: FloodingItem, frequency: tuple[str, Quantity], chance: float, context: Context, noticed: list[Finding]
) -> list[Loss]:
    """`frequency` is that of flooding, with its key, and `chance` that of not surviving it."""
    losses, currency = [], context.ship.currency
    for key, field, unit in ((SPILL, "lost_spill", TONNES), (COST, "lost_cost", currency)):
        if not (text := getattr(item, field).strip()):
            continue
        label = item.explain(field).label
        try:
            size = context.values.read(text, "amount", f"{item.id}/{field}", f"{label} ({item.name})", unit)
        except InputError as error:
            raise InputError(f"{label}: {error}", Place(field)) from error
        noticed += [size.caveat.at(Place(field))] if size.caveat else []
        fork = [Node(1, f"{item.id}/lost", Exact(chance), None, size.value, size.key), Node(2, f"{item.id}/afloat")]
        model = TreeModel(Node(children=[Node(0, *frequency, children=fork)]))
        curve = Curve.from_outcomes([size.value.point], [frequency[1].point * chance])
        losses.append(Loss.of(key, SHIP_YEAR, currency, curve, model))
    return losses
