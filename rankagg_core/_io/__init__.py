"""From files and Python objects to a profile, and from a profile or a result to a file.

A reader parses a `Source` into a `Collector`. Its orders, or its table, become `RawRankings`.
`assemble` then matches labels, forms classes and applies the policy for unranked items.
"""
