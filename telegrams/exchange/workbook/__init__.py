"""The workbook that holds a whole plan."""
