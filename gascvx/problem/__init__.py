"""The gas problem, written once."""
