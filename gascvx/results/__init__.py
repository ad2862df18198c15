"""Schedules, results, and the verifier."""
