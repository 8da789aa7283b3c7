"""The dialect of json-logic-js.

It knows nothing of the other engines.
"""
