"""Gives JSON Logic rules their types and values, and reports what the engines refuse.

It knows nothing of editors or report formats.
"""
