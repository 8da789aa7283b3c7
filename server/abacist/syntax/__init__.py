"""The incremental parser and its error recovery. It knows no language."""
