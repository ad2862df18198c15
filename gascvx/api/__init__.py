"""The Python interface: a call for each command."""
