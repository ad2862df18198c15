"""The benchmark's cases, in named parts. GASCVX_DATA names the folder that holds gaslib/."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from gascvx.io.loading import list_nominations

DATA = Path(os.environ.get("GASCVX_DATA", Path(__file__).parents[2] / "shared"))
STRESSES = (0.1, 0.5, 1.0, 1.5)
_DAYS = [("GasLib-134", day) for day in ("2015-08-23", "2015-05-24", "2016-02-10")]
_11, _24, _39, _40 = ("GasLib-11", ""), ("GasLib-24", ""), ("GasLib-39", "set01"), ("GasLib-40", "")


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
        folder = DATA / "gaslib" / self.network
        loose = [str(file) for file in folder.glob(f"*{self.nomination}.scn")]
        nomination = loose or [str(folder / "nominations.zip"), "--scenario", self.nomination]
        words = [str(next(folder.glob("*.net"))), *nomination, "--study", self.study]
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
    "national": lambda: [Case(f"GasLib-{size}", "", time_limit=600.0) for size in (2607, 4197)],
}
