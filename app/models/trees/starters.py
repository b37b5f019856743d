"""Trees to start from. Their shapes are usual ones; the values are left for the user to give."""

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


def starter(name: str) -> TreeItem:
    lines = [(len(line) - len(line.lstrip()), line.strip()) for line in STARTERS[name].split("\n")]
    rows = []
    for index, (depth, label) in enumerate(lines):
        is_last = depth and next((later for later, _ in lines[index + 1 :] if later <= depth), -1) < depth
        rows.append(Branch(depth=depth, label=label, value="rest" if is_last else ""))
    return TreeItem(name=name, rows=tuple(rows))
