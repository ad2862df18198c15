"""Read what a sweep's cases share, once, so that its faults end the sweep and not each case."""

import json
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from gascvx import arguments
from gascvx.api.options import checked_options
from gascvx.errors import InputError
from gascvx.io.loading import list_nominations, load, read_network
from gascvx.io.plugins import load_plugins
from gascvx.io.sources import is_collection
from gascvx.network.case import Case
from gascvx.sweep.jobs import Job, Setup, Source, plan

_T = TypeVar("_T")

# The options that a result depends on. A folder's manifest holds them under these names.
_SETTINGS = ("method", "compressor", "tighten", "solver", "time_limit", "gap", "explain")


def plan_sweep(
    network: Any,
    nominations: Any,
    *,
    reading: dict[str, Any],
    stresses: Iterable[float] | float | None,
    objectives: Iterable[str] | str | None,
    options: dict[str, Any],
    plugins: Sequence[str] | None,
) -> list[Job]:
    """`network` is a path or a list of cases, and `reading` holds further keywords of `load`."""
    loaded = load_plugins(plugins)
    checked = [checked_options(name, options) for name in _several("objective", objectives, "cost")]
    settings = {key: checked[0][key] for key in _SETTINGS}
    factors = [arguments.number("stress", x, least=0) for x in _several("stress", stresses, 1.0)]

    def setup(case: Case, has_own_loads: bool) -> Setup:
        return Setup(
            network=case.network,
            study=case.study,
            checksums=case.checksums,
            own_nomination=case.nomination if has_own_loads else None,
            balance=case.balance,
            options=settings,
            plugins=loaded,
        )

    if isinstance(network, list):
        sources = [
            Source(
                setup(case, True),
                case.name,
                _loads(case),
                [case.stress] if stresses is None else factors,
            )
            for case in network
        ]
    else:
        case, files = _read(network, nominations, reading)
        for factor in factors if files else ():
            case.with_stress(factor)
        shared = setup(case, not files)
        named = files or [(case.nomination.name, b"")]
        sources = [Source(shared, name, data, factors) for name, data in named]
    return plan(sources, [one["objective"] for one in checked])


def _several(name: str, given: Iterable[_T] | _T | None, usual: _T) -> list[Any]:
    if given is None:
        return [usual]
    values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not values:
        raise InputError(f"{name} must name at least one")
    return values


def _loads(case: Case) -> bytes:
    return json.dumps(case.nomination.model_dump(mode="json")).encode()


def _read(
    network: Any, nominations: Any, reading: dict[str, Any]
) -> tuple[Case, list[tuple[str, bytes]]]:
    """The case with no loads and the nomination files, or the case with its own loads alone."""
    if nominations is not None:
        network, files = _in_either_order(network, nominations)
    elif network == "example" or is_collection(network):
        files = list_nominations(network)
    else:
        return load(network, stress=0.0, **reading), []
    return load(network, {}, **reading), files


def _in_either_order(network: Any, nominations: Any) -> tuple[Any, list[tuple[str, bytes]]]:
    try:
        return network, list_nominations(nominations)
    except InputError as error:
        try:
            read_network(nominations)
            return nominations, list_nominations(network)
        except InputError:
            raise error from None
