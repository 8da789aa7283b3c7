"""The dialect of the json-logic organisation's test suites.

It knows nothing of the other engines.
"""
