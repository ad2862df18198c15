"""A network under one nomination and one study: what gets solved."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.network.assembly import assemble
from gascvx.network.day_notes import day_notes, profile_warnings
from gascvx.network.hardware_arrays import hardware_notes
from gascvx.network.instance import Instance
from gascvx.network.loads import stressed_loads
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.notes import load_notes, network_notes, study_notes
from gascvx.network.study import Study
from gascvx.network.study_layers import StudyLike, resolve_study

if TYPE_CHECKING:
    import pandas as pd

NominationLike = Nomination | Mapping[str, float | tuple[float, float]]
_LARGEST_STRESS = 1e6


class Case:
    """A network, its loads and a study, checked against each other and turned into arrays.

    `nomination` may be a dict or a Series of loads by node, in 1000 m³/h: positive at entries,
    negative at exits, or a pair (lower, upper) for a load that is a decision. `study` is the name
    of a built-in study, or a dict with the keys of a study file. `stress` multiplies every load.
    `balance` scales the entries to meet the exits, however far apart they are.
    """

    network: Network
    nomination: Nomination
    study: Study
    stress: float
    balance: bool
    instance: Instance  # the arrays that the optimisation works on
    notes: list[str]  # what was assumed, scaled or ignored
    checksums: dict[str, str]  # SHA-256 of the files that were read, by their role

    def __init__(
        self,
        network: Network,
        nomination: NominationLike,
        study: StudyLike = "default",
        *,
        stress: float = 1.0,
        periods: int | None = None,
        balance: bool = False,
    ) -> None:
        arguments.instance("network", network, Network, "a Network (gascvx.load reads files)")
        self.stress = arguments.number("stress", stress, 0, _LARGEST_STRESS)
        self.balance = arguments.flag("balance", balance)
        nomination = _as_nomination(nomination)
        self.network, self.nomination = network.copy(), nomination
        self.study = resolve_study(study, periods=periods)
        self.checksums = {}
        self.instance, scaling = assemble(
            network, nomination, self.study, stress=self.stress, balance=self.balance
        )
        self.notes = [
            *profile_warnings(self.study),
            *nomination.notes,
            *scaling,
            *load_notes(network, stressed_loads(network, nomination, self.stress)),
            *study_notes(self.study, self.instance),
            *day_notes(self.study, self.instance),
            *network_notes(network, self.study),
            *hardware_notes(network, self.instance),
            *network.notes,
        ]

    @property
    def name(self) -> str:
        """The network's name, and the nomination's where that has one of its own."""
        network, nomination = self.network.name, self.nomination.name
        if nomination.startswith(network):
            return nomination
        return network if nomination == "nomination" else f"{network}, {nomination}"

    def with_stress(self, stress: float) -> Self:
        """The same case at another stress, which replaces this one's."""
        case = type(self)(
            self.network, self.nomination, self.study, stress=stress, balance=self.balance
        )
        case.checksums = dict(self.checksums)
        return case

    def tables(self) -> "dict[str, pd.DataFrame]":
        """The network, the nomination and the study's stores and loads, as `load` takes them."""
        from gascvx.network.frames import case_frames  # pandas is slow to import

        return case_frames(self.network, self.nomination, self.study)

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON data that needs no file: the study is in full, with its profile."""
        return {
            "format": 1,
            "network": self.network.to_dict(),
            "nomination": self.nomination.model_dump(mode="json"),
            "study": self.study.model_dump(mode="json"),
            "stress": self.stress,
            "balance": self.balance,
            "checksums": dict(self.checksums),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        try:
            if data["format"] != 1:
                raise InputError(f"the case has format {data['format']!r}: this release reads 1")
            network = Network.from_dict(data["network"])
            nomination = Nomination.checked(data["nomination"], "the nomination")
            study, stress, balance = dict(data["study"]), data["stress"], data["balance"]
            checksums = dict(data["checksums"])
        except InputError:
            raise
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"the stored case is damaged or incomplete: {error}") from None
        case = cls(network, nomination, study, stress=stress, balance=balance)
        case.checksums = checksums
        return case

    def __repr__(self) -> str:
        return (
            f"<Case {self.name!r}: {len(self.network.nodes)} nodes, {len(self.network.arcs)} arcs, "
            f"{self.study.periods} periods, study {self.study.name!r}, stress {self.stress:g}>"
        )


def _as_nomination(given: Any) -> Nomination:
    if isinstance(given, Nomination):
        return given
    over_time = 'loads over time go into the study, as study={"periods": …, "loads": …}'
    wanted = f"a dict of loads by node ({over_time})"
    is_table = hasattr(given, "items") and not hasattr(given, "columns")
    arguments.require(is_table, "nomination", given, wanted)
    for id, load in given.items():
        if (getattr(load, "ndim", 0) or isinstance(load, list | tuple)) and len(load) != 2:
            raise InputError(
                f"the nomination: node {id!r}: a load is a number or a pair; {over_time}"
            )
    return Nomination.checked({"loads": given}, "the nomination")
