"""The sheets of a workbook, as grids."""
