"""The rules that a schedule must keep, each written from its definition."""
