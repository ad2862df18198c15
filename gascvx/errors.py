"""The errors that gascvx raises on purpose."""


class InputError(ValueError):
    """Bad input or usage. The message names the file, the element and the cause."""


class BoundError(RuntimeError):
    """A lower bound passed the cost of a valid schedule, which is a bug in a relaxation."""
