"""From a table's cells to rankings."""
