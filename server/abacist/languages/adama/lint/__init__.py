"""Warnings about code that is valid.

It reads the facts of `check/`, and nothing there depends on it.
"""
