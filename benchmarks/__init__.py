"""Measurements and long robustness runs, too slow for the tests."""
