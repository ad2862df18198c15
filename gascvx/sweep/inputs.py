"""Read what a sweep's cases share, once, so that its faults end the sweep and not each case."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from gascvx import arguments
from gascvx.api.options import checked_options
from gascvx.errors import InputError
from gascvx.io.continuation import continued
from gascvx.io.loading import has_own_loads, list_nominations, load, read_network
from gascvx.io.plugins import load_plugins
from gascvx.io.result_file import read_result
from gascvx.network.case import Case
from gascvx.results.result import ResultData
from gascvx.sweep.jobs import Job, Setup, Source, plan

_T = TypeVar("_T")

# The options that a result depends on. A folder's manifest holds them under these names.
_SETTINGS = ("method", "compressor", "tighten", "solver", "time_limit", "gap", "explain")
_LARGEST_STRESS = 1e6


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
    shared: dict[str, Any] = {"plugins": load_plugins(plugins)}
    checked = [checked_options(name, options) for name in _several("objective", objectives, "cost")]
    shared["options"] = {key: checked[0][key] for key in _SETTINGS}
    factors = [_stress(one) for one in _several("stress", stresses, 1.0)]
    # The earlier state is taken over case by case, since a store's size may depend on the loads.
    reading = dict(reading)
    shared["after"] = _earlier(reading.pop("after", None))
    shared["after_period"] = reading.pop("after_period", None)

    if isinstance(network, list):
        sources = [
            Source(
                _setup(case, shared, with_loads=True),
                case.name,
                case.nomination.model_dump_json().encode(),
                [case.stress] if stresses is None else factors,
            )
            for case in network
        ]
    else:
        case, files = _read(network, nominations, reading)
        setup = _setup(case, shared, with_loads=not files)
        named = files or [(case.nomination.name, b"")]
        sources = [Source(setup, name, data, factors) for name, data in named]
    return plan(sources, [one["objective"] for one in checked])


def _setup(case: Case, shared: dict[str, Any], *, with_loads: bool) -> Setup:
    if shared["after"] is None or shared["after"].schedule is None:
        continued(case, shared["after"], shared["after_period"])  # it names what is missing
    bare = Case(case.network, case.nomination, case.study, stress=case.stress, balance=case.balance)
    return Setup(
        network=case.network,
        study=case.study,
        checksums=case.checksums,
        own_nomination=case.nomination if with_loads else None,
        balance=case.balance,
        notes=tuple(note for note in case.notes if note not in bare.notes),
        **shared,
    )


def _stress(given: Any) -> float:
    return arguments.number("stress", given, 0, _LARGEST_STRESS)


def _several(name: str, given: Iterable[_T] | _T | None, usual: _T) -> list[Any]:
    if given is None:
        return [usual]
    values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not values:
        raise InputError(f"{name} must name at least one")
    return values


def _earlier(after: Any) -> ResultData | None:
    if after is None or isinstance(after, ResultData):
        return after
    return read_result(arguments.path("after", after))


def _read(
    network: Any, nominations: Any, reading: dict[str, Any]
) -> tuple[Case, list[tuple[str, bytes]]]:
    """The case with no loads and the nomination files, or the case with its own loads alone."""
    if nominations is not None:
        network, files = _in_either_order(network, nominations)
    elif not has_own_loads(network):
        files = list_nominations(network)
    else:
        return load(network, stress=0.0, **reading), []
    return load(network, {}, stress=0.0, **reading), files


def _in_either_order(network: Any, nominations: Any) -> tuple[Any, list[tuple[str, bytes]]]:
    try:
        return network, list_nominations(nominations)
    except InputError as error:
        try:
            read_network(nominations)
            return nominations, list_nominations(network)
        except InputError:
            raise error from None
