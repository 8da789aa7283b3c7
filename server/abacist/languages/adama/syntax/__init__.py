"""Turns Adama text into trees, and gives advice on syntax errors.

It knows nothing of what names mean or what operators compute.
"""
