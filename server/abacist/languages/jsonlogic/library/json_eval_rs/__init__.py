"""The dialects of json-eval-rs, with and without safe NaN handling.

It knows nothing of the other engines.
"""
