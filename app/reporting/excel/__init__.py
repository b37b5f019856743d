"""The report as a workbook, with live formulas and native charts."""
