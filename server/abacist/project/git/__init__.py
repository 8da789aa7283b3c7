"""Reads a repository's own files. Git is never run: it may be missing, and it runs programs that a repository names."""
