"""Pages and charts. They show what `_analysis` computes.

matplotlib and jinja2 are optional, so they are imported only inside the functions that draw.
"""
