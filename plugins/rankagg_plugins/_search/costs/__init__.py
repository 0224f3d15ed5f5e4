"""Class costs in the forms that all methods share."""
