"""A workbook counts its days from 1900 or from 1904. Mistaking one for the other moves every date by four years."""

import datetime as dt
import io
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from app.importing.workbooks import Workbook
from app.progress import silent

# Excel 2013 and later add this second workbookPr, which says nothing of dates.
EXTENSION = (
    b'<extLst><ext uri="{140A7094-0E35-4892-8432-C4D2E57EDEB5}" '
    b'xmlns:x15="http://schemas.microsoft.com/office/spreadsheetml/2010/11/main">'
    b'<x15:workbookPr chartTrackingRefBase="1"/></ext></extLst>'
)


def workbook(epoch, extension):
    book, plain, extended = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.epoch = epoch
    book.active.append([dt.date(2006, 2, 3), dt.datetime(2012, 1, 13, 21, 45)])
    book.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(extended, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</workbook>", extension + b"</workbook>"))
    return extended.getvalue()


@pytest.mark.parametrize("extension", [b"", EXTENSION], ids=["plain", "extended"])
@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904], ids=["1900", "1904"])
def test_dates_are_read_as_excel_shows_them(epoch, extension):
    grid = Workbook(workbook(epoch, extension), "dates.xlsx", silent).grid("Sheet", silent)
    assert [column[0] for column in grid.columns] == ["2006-02-03", "2012-01-13 21:45:00"]
