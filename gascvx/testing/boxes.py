"""The boxes on which relaxations tend to go wrong."""

from typing import Any

from gascvx.errors import InputError
from gascvx.sets import Compression, Power, Pressure, Product, Regulation, SignedSquare, Weymouth

_Changes = dict[str, dict[str, Any]]

_BOX = {"flow": (-300, 400), "inlet": (1600, 4900), "outlet": (1600, 4900)}
_ANY_ARC: _Changes = {
    "ordinary": {},
    "unequal pressure ranges": {"inlet": (2000, 4900), "outlet": (1600, 4000)},
    "fixed inlet": {"inlet": (3000, 3000)},
    "fixed pressures": {"inlet": (2500, 2500), "outlet": (3200, 3200)},
    "pressures from 0": {"inlet": (0, 4900), "outlet": (0, 3600)},
    "one way": {"flow": (0, 400)},
    "flow above 0": {"flow": (50, 400)},
    "flow below 0": {"flow": (-400, -50)},
    "fixed flow": {"flow": (120, 120)},
    "no flow": {"flow": (0, 0)},
    "lopsided backwards": {"flow": (-300, 100)},
    "lopsided forwards": {"flow": (-20, 400)},
}
_PIPES: _Changes = _ANY_ARC | {
    "no resistance": {"resistance": 0},
    "uphill": {"slope": 0.08},
    "downhill": {"slope": -0.08, "outlet": (2000, 5200)},
    "direction forced by pressures": {"inlet": (4000, 4900), "outlet": (1600, 3600)},
    "flow limited by pressures": {"flow": (-1e4, 1e4), "outlet": (2500, 4000)},
    "tiny flows": {"resistance": 1e8, "flow": (-1e-3, 4e-3)},
}
_ACTIVE: _Changes = _ANY_ARC | {
    "no reverse": {"reverse": False},
    "bypass": {"bypass": True},
    "bypass with flow above 0": {"bypass": True, "flow": (50, 400)},
    "station limits": {"bypass": True, "suction_min": 2000, "discharge_max": 4200},
    "forward impossible": {"inlet": (4500, 4900), "outlet": (1600, 4000)},
    "only off": {"suction_min": 6000},
}
_COMPRESSORS: _Changes = _ACTIVE | {
    "ratio from 1": {"ratio": (1, 6.25)},
    "fixed ratio": {"ratio": (1.5, 1.5)},
    "small exponent": {"exponent": 0.05},
    "large exponent": {"exponent": 0.2},
    "no fuel": {"fuel_factor": 0},
}
_VALVES: _Changes = _ACTIVE | {"ratio from 0": {"ratio": (0, 1)}, "plain valve": {"ratio": (1, 1)}}

_ARCS: dict[type, tuple[dict[str, Any], _Changes]] = {
    Weymouth: ({"resistance": 0.01}, _PIPES),
    Compression: ({"fuel_factor": 0.04, "exponent": 0.114, "ratio": (1.19, 2.56)}, _COMPRESSORS),
    Regulation: ({"ratio": (0.25, 0.9)}, _VALVES),
}
# The arguments of each set, in order.
_OTHERS: dict[type, dict[str, tuple[Any, ...]]] = {
    Pressure: {
        "ordinary": ((40, 70),),
        "from 0": ((0, 70),),
        "fixed": ((50, 50),),
        "narrow": ((50, 50.001),),
        "at 0": ((0, 0),),
        "low": ((1.01325, 1.1),),
    },
    Product: {
        "ordinary": ((1, 3), (0, 200)),
        "both signs": ((-2, 3), (-5, 1)),
        "fixed factor": ((2, 2), (-5, 1)),
        "negative": ((-4, -1), (-9, -2)),
    },
    SignedSquare: {
        "ordinary": ((-3, 4),),
        "one way": ((0, 4),),
        "below 0": ((-4, -1),),
        "lopsided": ((-10, 1),),
        "fixed": ((2, 2),),
    },
    Power: {
        "ordinary": (2, (-3, 4)),
        "odd": (3, (-2, 3)),
        "lopsided odd": (5, (-3, 0.5)),
        "root": (0.6, (0, 90)),
        "fractional": (1.852, (0, 50)),
        "reciprocal": (-1, (0.5, 4)),
        "negative range": (-1, (-5, -0.5)),
        "even negative": (-2, (-5, -1)),
        "fixed": (3, (2, 2)),
        "straight": (1, (-1, 2)),
        "constant": (0, (-1, 2)),
    },
}


def hard_boxes(kind: type) -> dict[str, Any]:
    """Sets of one built-in kind, by name: an ordinary one, then the degenerate ones."""
    if not isinstance(kind, type) or kind not in _ARCS | _OTHERS:
        known = ", ".join(one.__name__ for one in _ARCS | _OTHERS)
        raise InputError(
            f"kind must be one of {known}, not {kind!r}; for any other, check a set of that kind"
        )
    if kind in _OTHERS:
        return {name: kind(*given) for name, given in _OTHERS[kind].items()}
    usual, changes = _ARCS[kind]
    return {name: kind(**(_BOX | usual | change)) for name, change in changes.items()}
