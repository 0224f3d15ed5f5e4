"""Parses a pipeline, checks it, runs it, and distrusts what it returns."""
