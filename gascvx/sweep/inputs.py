"""Read what a sweep's cases share, once, so that its faults end the command and not each case."""

from typing import Any

from gascvx.errors import InputError
from gascvx.io.loading import list_nominations, load, read_network
from gascvx.io.plugins import Plugin
from gascvx.io.sources import is_collection
from gascvx.sweep.jobs import Setup

Nominations = list[tuple[str, bytes]]


def read_inputs(
    network: str,
    nominations: str | None,
    *,
    study: str | None,
    periods: int | None,
    balance: bool,
    stresses: list[float],
    options: dict[str, Any],
    plugins: tuple[Plugin, ...],
) -> tuple[Setup, Nominations]:
    own = None
    if nominations is not None:
        network, files = _in_either_order(network, nominations)
    elif network == "example" or is_collection(network):
        files = list_nominations(network)
    else:
        own = load(network, stress=0.0).nomination
        files = [(own.name, b"")]
    unloaded = load(network, {}, study=study, periods=periods)
    for stress in stresses:
        unloaded.with_stress(stress)
    setup = Setup(
        network=unloaded.network,
        study=unloaded.study,
        checksums=unloaded.checksums,
        own_nomination=own,
        balance=balance,
        options=options,
        plugins=plugins,
    )
    return setup, files


def _in_either_order(network: str, nominations: str) -> tuple[str, Nominations]:
    try:
        return network, list_nominations(nominations)
    except InputError as error:
        try:
            read_network(nominations)
            return nominations, list_nominations(network)
        except InputError:
            raise error from None
