"""The reports: a workbook for Excel, and a document for Word."""
