"""Gives Adama code its types, and reports what the real implementation refuses.

It knows nothing of editors or report formats.
"""
