"""Expressions and constraints as short text, for messages."""

import re

import cvxpy as cp
import scipy.sparse as sp

_LONGEST = 100
_PROMOTED = re.compile(r"Promote\(([^(),]+), \([\d, ]*\)\)")  # how cvxpy shows a broadcast scalar


def shown(thing: cp.Expression | cp.Constraint) -> str:
    """One line, with `[…]` for each array of numbers and without the middle if it is long."""
    arrays = {
        id(one): cp.Parameter(one.shape, name="[…]")
        for one in thing.constants()
        if one.size > 4 or one.ndim > 1 or sp.issparse(one.value)
    }
    try:
        text = " ".join(str(thing.tree_copy(arrays)).split())
    except (ValueError, TypeError):  # a few atoms insist on numbers
        text = f"on {', '.join(one.name() for one in thing.variables())}"
    text = _PROMOTED.sub(r"\1", text)
    return text if len(text) <= _LONGEST else f"{text[:60]} … {text[-35:]}"
