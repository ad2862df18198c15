"""The cases of a sweep. A job holds all its inputs, so a worker needs no shared disk."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import PurePosixPath
from typing import Any

from gascvx._version import __version__
from gascvx.api.solve import solve
from gascvx.errors import InputError
from gascvx.io.continuation import continued
from gascvx.io.hardware_files import HARDWARE
from gascvx.io.loading import parse_nomination
from gascvx.io.plugins import Plugin
from gascvx.io.result_file import result_text
from gascvx.network.case import Case
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.study import Study
from gascvx.problem.gas_model import build_model
from gascvx.results.result import ResultData

LONGEST_NAME = 100


@dataclass(frozen=True, kw_only=True)
class Setup:
    """What all cases of a sweep share."""

    network: Network
    study: Study
    checksums: dict[str, str]  # of their files
    own_nomination: Nomination | None  # the network's own loads, where no other is given
    balance: bool
    options: dict[str, Any]  # keywords of `solve`
    plugins: tuple[Plugin, ...] = ()
    after: ResultData | None = None  # each case starts from its state
    after_period: int | None = None
    notes: tuple[str, ...] = ()  # on the files that were read
    version: str = __version__

    @cached_property
    def settings(self) -> dict[str, Any]:
        """All that a result depends on, with a checksum for what is long."""
        more: dict[str, Any] = {role: self.checksums.get(role) for role in HARDWARE}
        if self.after and self.after.schedule:
            more["after"] = _digest([vars(self.after.schedule), self.after.case.to_dict()])
            more["after_period"] = self.after_period
        # A key that is not in use is left out, so that earlier folders still match.
        return {key: value for key, value in more.items() if value is not None} | {
            "network": self.checksums.get("network") or _digest(self.network.to_dict()),
            "study": _digest(self.study.model_dump(mode="json", exclude={"periods"})),
            "periods": self.study.periods,
            "balance": self.balance,
            "plugins": [plugin.checksum() for plugin in self.plugins],
            **self.options,
        }


@dataclass(frozen=True, kw_only=True)
class Job:
    setup: Setup
    nomination: str
    data: bytes
    stress: float
    objective: str
    file: str  # the result's name in the folder

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    def fingerprint(self) -> str:
        """Changes with any input. The result file carries it."""
        return _digest([self.setup.settings, self.checksum, self.stress, self.objective])

    def run(self) -> str:
        """Solve on one core, and return the result file's text."""
        setup = self.setup
        if setup.version != __version__:
            raise InputError(f"the worker has gascvx {__version__}, the sweep {setup.version}")
        model = build_model(self._case(), self.objective)
        notes = [note for plugin in setup.plugins for note in plugin.extend(model)]
        result = solve(model, cores=1, **setup.options)
        result.notes += notes
        scenario = None if setup.own_nomination else self.nomination
        result.options |= {"scenario": scenario, "fingerprint": self.fingerprint}
        return result_text(result)

    def _case(self) -> Case:
        setup = self.setup
        loads = setup.own_nomination or parse_nomination(self.nomination, self.data, setup.network)
        case = Case(setup.network, loads, setup.study, stress=self.stress, balance=setup.balance)
        read = {} if setup.own_nomination else {"nomination": self.checksum}
        case.checksums = setup.checksums | read
        case = continued(case, setup.after, setup.after_period)
        case.notes += setup.notes
        return case


@dataclass(frozen=True)
class Failure:
    """Why a job gave no result."""

    reason: str
    is_bad_input: bool = False


# A job with its result's text or its failure; None only lets a display move while nothing ends.
Endings = Generator[tuple[Job, str | Failure] | None, None, None]


@dataclass(frozen=True)
class Source:
    """One nomination, and the stresses to solve it at."""

    setup: Setup
    name: str
    data: bytes
    stresses: Sequence[float]


def plan(sources: Sequence[Source], objectives: Sequence[str]) -> list[Job]:
    """One job for each nomination, stress and objective."""
    stems = _file_stems([source.name for source in sources])
    return [
        Job(
            setup=source.setup,
            nomination=source.name,
            data=source.data,
            stress=stress,
            objective=objective,
            file=f"{stem}_{objective}_{stress!r}.json",
        )
        for stem, source in zip(stems, sources, strict=True)
        for stress, objective in product(dict.fromkeys(source.stresses), dict.fromkeys(objectives))
    ]


def _file_stems(names: Sequence[str]) -> list[str]:
    """Names that stay inside the folder, and differ on a disk that ignores letter case."""
    seen: Counter[str] = Counter()
    stems = []
    for name in names:
        bare = PurePosixPath(name).name.removesuffix(".scn")
        stem = re.sub(r"^\W|[^\w.-]", "_", bare, flags=re.ASCII)[:LONGEST_NAME]
        seen[stem.lower()] += 1
        stems.append(stem if seen[stem.lower()] == 1 else f"{stem}~{seen[stem.lower()]}")
    return stems


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
