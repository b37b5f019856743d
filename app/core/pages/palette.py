"""The colours of charts, shared by the window and the workbook."""

from app.core.pages.page import Colour

# After Okabe and Ito's set for colour-blind readers, less its red and green, which name the regions here.
_ON_LIGHT = ("#0072B2", "#E69F00", "#882255", "#56B4E9", "#332288", "#CC79A7", "#7F7F22", "#555555")
_ON_DARK = ("#56B4E9", "#E69F00", "#E58FC2", "#B7E3FA", "#A79BF0", "#F0E442", "#BBBB66", "#BBBBBB")
COLOURS = len(_ON_LIGHT)
_NAMED = {
    "intolerable": ("#C23B00", "#FF8050"),
    "alarp": ("#D9B300", "#E6CF4D"),
    "negligible": ("#00805C", "#33CC99"),
    "ink": ("#222222", "#E6E6E6"),
}
_TINT = 0.4  # The share of a fill's colour in its mix with white, on which black text is still easy to read.


def hex_colour(colour: Colour, dark: bool = False) -> str:
    if isinstance(colour, str):
        return _NAMED[colour][dark]
    palette = _ON_DARK if dark else _ON_LIGHT
    return palette[colour % len(palette)]


def tint(colour: Colour) -> str:
    """Pale enough for black text."""
    return (
        "#" + bytes(round(255 - _TINT * (255 - part)) for part in bytes.fromhex(hex_colour(colour)[1:])).hex().upper()
    )
