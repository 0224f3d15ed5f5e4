"""Turns a table into rankings: `choice` settles on a schema, and `apply` carries it out."""
