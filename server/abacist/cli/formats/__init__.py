"""The ways in which `check` prints a report."""
