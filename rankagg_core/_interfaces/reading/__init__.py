"""A reader, the file that it is shown, and where it puts what it finds."""
