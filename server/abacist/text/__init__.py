"""Spans, lines, position encodings and the decoding of files."""
