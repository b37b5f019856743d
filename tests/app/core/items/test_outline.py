"""Moving a row of a tree among its siblings."""

import pytest

from app.core.items.outline import Row, moving

# A root R has the children a, b and c. Below a stands x, and below b stand y and z.
ROWS = tuple(Row(id=name, depth=depth) for name, depth in zip("Raxbyzc", (0, 1, 2, 1, 2, 2, 1), strict=True))


@pytest.mark.parametrize(
    ("name", "down", "order"),
    [
        ("a", True, "Rbyzaxc"),
        ("b", False, "Rbyzaxc"),
        ("b", True, "Raxcbyz"),
        ("c", False, "Raxcbyz"),
        ("y", True, "Raxbzyc"),
        ("a", False, "Raxbyzc"),
        ("c", True, "Raxbyzc"),
        ("x", True, "Raxbyzc"),
    ],
)
def test_a_row_moves_with_its_subtree_and_stops_at_the_ends(name, down, order):
    rows, index = moving(ROWS, "Raxbyzc".index(name), down)
    assert "".join(row.id for row in rows) == order
    assert rows[index].id == name
