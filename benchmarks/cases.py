"""The benchmark's cases, in named parts. GASCVX_DATA names the folder that holds gaslib/."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from gascvx.io.loading import list_nominations

DATA = Path(os.environ.get("GASCVX_DATA", Path(__file__).parents[2] / "shared"))
STRESSES = (0.1, 0.5, 1.0, 1.5)
# The paper's networks and nominations, by the names that it gives them.
NETWORKS = {
    "GasLib-11": ("GasLib-11", ""),
    "GasLib-24": ("GasLib-24", ""),
    "GasLib-39": ("GasLib-39", "set01"),
    "GasLib-40": ("GasLib-40", ""),
    "GasLib-134 warm": ("GasLib-134", "2015-08-23"),
    "GasLib-134 mild": ("GasLib-134", "2015-05-24"),
    "GasLib-134 cold": ("GasLib-134", "2016-02-10"),
}
_11, _24, _39, _40, *_DAYS = NETWORKS.values()


def files(network: str, nomination: str) -> tuple[Path, Path]:
    """The network's file, and the file or the zip that holds the nomination."""
    folder = DATA / "gaslib" / network
    loose = next(folder.glob(f"*{nomination}.scn"), folder / "nominations.zip")
    return next(folder.glob("*.net")), loose


@dataclass(frozen=True)
class Case:
    network: str
    nomination: str  # how its file's name ends; empty where the network has only one
    study: str = "default"
    objective: str = "g3"
    stress: float = 1.0
    periods: int | None = None
    time_limit: float = 60.0

    @property
    def label(self) -> str:
        periods = f"{self.periods} periods" if self.periods else ""
        name = self.nomination.removeprefix("nomination_")
        words = self.network, name, self.objective, f"×{self.stress:g}", periods
        return " ".join(filter(None, words))

    def arguments(self) -> list[str]:
        """Of `gascvx solve`."""
        network, nomination = files(self.network, self.nomination)
        scenario = ["--scenario", self.nomination] if nomination.suffix == ".zip" else []
        study = str(Path(__file__).with_name(self.study)) if "." in self.study else self.study
        words = [str(network), str(nomination), *scenario, "--study", study]
        words += ["--objective", self.objective, "--stress", str(self.stress)]
        words += ["--time-limit", str(self.time_limit)]
        return words + (["--periods", str(self.periods)] if self.periods else [])


def _grid(
    networks: Iterable[tuple[str, str]], objectives: Iterable[str], time_limit: float = 60.0
) -> list[Case]:
    return [
        Case(*network, "paper", objective, stress, time_limit=time_limit)
        for network, objective, stress in product(networks, objectives, STRESSES)
    ]


def _nominations_582() -> list[Case]:
    zipped = list_nominations(DATA / "gaslib" / "GasLib-582" / "nominations.zip")
    names = ["nomination_cold_5", *sorted(Path(name).stem for name, _ in zipped)]
    return [Case("GasLib-582", name) for name in names]


PARTS: dict[str, Callable[[], list[Case]]] = {
    "fuel": lambda: _grid([_11, _24, _39, _40, *_DAYS], ["g1", "g3"]),
    "boost": lambda: _grid([_11, _24, *_DAYS], ["g2"]),
    "boost-meshed": lambda: _grid([_39, _40], ["g2"], 120.0),
    "horizon": lambda: [
        Case(*network, "paper", "g1", periods=periods, time_limit=120.0)
        for network, periods in product([_40, _DAYS[2]], (24, 240))
    ],
    "135": lambda: [Case("GasLib-135", "", stress=stress) for stress in (1.0, 1.3)],
    "582": _nominations_582,
    "135-day": lambda: [Case("GasLib-135", "", "paper", "g1", 0.8, time_limit=120.0)],
    "national": lambda: [
        Case(f"GasLib-{size}", "", "shortage.toml", time_limit=600.0) for size in (2607, 4197)
    ],
}
