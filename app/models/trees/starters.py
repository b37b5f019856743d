"""Trees to start from. Their shapes are usual ones; the values are left for the user to give."""

from app.core.items.ship import ShipType
from app.models.trees.item import Branch, TreeItem

_SINKING = """
Water ingress
 Sinks
  Fast
  Slowly
 Stays afloat
No ingress"""


def _under(outline: str, depth: int) -> str:
    return outline.replace("\n", "\n" + " " * depth)


STARTERS = {
    "Collision": f"Collision\n Struck\n  At sea{_under(_SINKING, 3)}\n  In port{_under(_SINKING, 3)}\n Striking",
    "Contact": f"Contact\n Hull breach{_under(_SINKING, 2)}\n No breach",
    "Grounding": f"Grounding\n Stays aground\n Floats off{_under(_SINKING, 2)}",
    "Fire": (
        "Fire or explosion\n Spreads beyond fire zone\n  Ship lost\n  Brought under control\n Spreads within fire "
        "zone\n Contained"
    ),
}


STARTERS |= {
    "Explosion": "Explosion\n In a cargo space\n  Ship lost\n  Ship saved\n Elsewhere",
    "Structural failure": f"Structural failure\n Hull breach{_under(_SINKING, 2)}\n No breach",
    "Flooding": "Flooding\n Sinks\n  Fast\n  Slowly\n Stays afloat",
    "Heavy weather": "Heavy weather\n Ship lost\n Cargo lost\n Minor damage",
}
_FLOODING = ("Ingress", "Sinking", "Speed")
_STAGES = {
    "Collision": ("Role", "Area", *_FLOODING),
    "Contact": ("Hull", *_FLOODING),
    "Grounding": ("Afloat", *_FLOODING),
    "Fire": ("Spread", "Outcome"),
    "Explosion": ("Place", "Outcome"),
    "Structural failure": ("Hull", *_FLOODING),
    "Flooding": _FLOODING[1:],
    "Heavy weather": ("Outcome",),
}
_OF_EVERY_SHIP = ("Collision", "Contact", "Grounding", "Fire")
_FURTHER: dict[ShipType, tuple[str, ...]] = {
    "ropax": ("Flooding",),
    "passenger": ("Flooding",),
    "tanker": ("Explosion", "Structural failure"),
    "bulk-carrier": ("Structural failure", "Flooding"),
    "container": ("Heavy weather",),
    "cargo": ("Flooding",),
}


def usual_categories(ship_type: ShipType) -> tuple[str, ...]:
    return *_OF_EVERY_SHIP, *_FURTHER.get(ship_type, ())


def starter(name: str) -> TreeItem:
    lines = [(len(line) - len(line.lstrip()), line.strip()) for line in STARTERS[name].split("\n")]
    rows = []
    for index, (depth, label) in enumerate(lines):
        is_last = depth and next((later for later, _ in lines[index + 1 :] if later <= depth), -1) < depth
        rows.append(Branch(depth=depth, label=label, value="rest" if is_last else ""))
    return TreeItem(name=name, rows=tuple(rows), stages=("", *_STAGES[name]))
