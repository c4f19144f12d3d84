"""The one table reader: text files, workbooks and data frames to validated values."""
