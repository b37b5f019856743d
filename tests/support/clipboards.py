"""The clipboard as spreadsheets fill it."""

EXCEL_PAGE = "<html><head><meta name=ProgId content=Excel.Sheet><style>{}</style></head><body><table></table></body>"
_FORMATS = {"fixed": "Fixed", "percent": "Percent", "kg": r"0\ &quot;kg&quot;", "millions": "0.0,,&quot; M&quot;"}


def cell(value, style="fixed", more=""):
    kind = "String" if isinstance(value, str) else "Number"
    named = f'ss:StyleID="{style}"' if style else ""
    return f'<Cell {named} {more}><Data ss:Type="{kind}">{value}</Data></Cell>'


def excel_xml(*rows, columns=""):
    """A row is a list of values and cells, or its own XML."""
    styles = "".join(
        f'<Style ss:ID="{name}"><NumberFormat ss:Format="{code}"/></Style>' for name, code in _FORMATS.items()
    )
    table = "".join(
        row
        if isinstance(row, str)
        else f"<Row>{''.join(value if str(value).startswith('<') else cell(value) for value in row)}</Row>"
        for row in rows
    )
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    return (
        f'<?xml version="1.0"?>\r\n<?mso-application progid="Excel.Sheet"?>\r\n<Workbook xmlns={space} '
        f'xmlns:ss={space}><Styles>{styles}<Style ss:ID="heir" ss:Parent="percent"/></Styles>'
        f'<Worksheet ss:Name="Sheet1"><Table>{columns}{table}</Table></Worksheet></Workbook>\r\n\0'
    ).encode()
