"""The table of what Adama has built in: entries, overloads, and the pitfalls of one use.

It knows nothing of the names that a file declares.
"""
