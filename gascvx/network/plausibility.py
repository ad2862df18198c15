"""Sizes that no pipe has, which are nearly always a slip of the unit."""

from collections.abc import Iterator

from gascvx.network.network import Network
from gascvx.network.validation import listing

WIDEST = 5.0  # m


def impossible_size(diameter: float | None, roughness: float | None) -> tuple[str, str] | None:
    """The field whose value no pipe has, and why."""
    if diameter is not None and diameter > WIDEST:
        return "diameter", f"no pipe is {diameter:g} m wide"
    if diameter is not None and roughness is not None and roughness > diameter / 10:
        return "roughness", f"no pipe of {diameter:g} m has a roughness of {roughness:g} m"
    return None


def size_notes(network: Network) -> Iterator[str]:
    """One sentence for diameters and one for roughnesses, where any are impossible."""
    found: dict[str, dict[str, str]] = {}
    for arc in network.arcs.values():
        if fault := impossible_size(
            getattr(arc, "diameter", None), getattr(arc, "roughness", None)
        ):
            found.setdefault(fault[0], {})[arc.id] = fault[1]
    for field, reasons in found.items():
        yield (
            f"Check the {field} of {listing(reasons)}: {next(iter(reasons.values()))}. "
            "Lengths, diameters and roughnesses are all in metres."
        )
