"""The operators of each engine, and how an engine reads and runs a rule.

It knows nothing of the documents that hold rules.
"""
