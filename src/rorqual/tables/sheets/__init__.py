"""What a workbook's own records say of a sheet, before it is loaded: one module a format.

The library that loads a sheet holds it as a full rectangle, so one stray cell can exhaust the
memory. It also gives an error as an empty cell, and a formula as whatever was stored for it.
"""
