"""Small tables to import: four accidents, and a workbook of two event trees."""

import openpyxl
from openpyxl.styles import Alignment

PLAIN = "Ship,Date,Killed\nA,2001-02-03,1\nB,2001-05-03,2\nC,2002-02-03,4\nD,2002-07-01,9\n"
SEQUENCES = [
    ["Ereignis", "f", "Leck", "p1", "Sinkt", "p2", "Fatalities"],
    ["Kollision", 0.01, "ja", 0.2, "ja", 0.5, 100],
    [None, None, None, None, "nein", 0.5, 2],
    [None, None, "nein", 0.8, None, None, 0],
]
INDENTED = [(0, "Fire", 0.1, None), (1, "Spreads", 0.25, None), (2, "Lost", 0.4, 50), (2, "Saved", "rest", 0)]


def trees(path):
    book = openpyxl.Workbook()
    book.active.title = "Collision"
    for row in SEQUENCES:
        book.active.append(row)
    book.active.merge_cells("A2:A4")
    sheet = book.create_sheet("Fire")
    sheet.append(["Branch", "Value", "Fatalities"])
    for depth, *cells in [*INDENTED, (1, "Put out", "rest", 0)]:
        sheet.append(cells)
        sheet.cell(sheet.max_row, 1).alignment = Alignment(indent=depth)
    book.save(path)
    return path
