"""The numbers that explain results. Nothing here draws."""
