"""The formulas of the workbook, from its input cells to the cost of averting a fatality."""
