"""Finds and reads files and settings, and keeps the files under analysis up to date."""
