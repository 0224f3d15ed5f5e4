"""The frozen values: rankings, profiles and results."""
