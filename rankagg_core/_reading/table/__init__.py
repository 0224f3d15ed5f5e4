"""From a grid of cells to rankings, the same way for CSV, workbooks and JSON records."""
