"""Takes data frames apart, whichever library they come from."""
