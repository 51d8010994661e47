"""Sources in, reports of plain data out."""
