"""`gascvx info`."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.table import Table

from gascvx.cli import options as option
from gascvx.cli.terminal import console, count, figure, printable, say

if TYPE_CHECKING:
    from gascvx.network.case import Case

SHOWN_ROWS = 50
_NODE_NAMES = {"source": "source", "sink": "sink", "inner": "inner node", "any": "junction"}

Rows = Iterator[dict[str, Any]]


def info(
    network: option.Network,
    nomination: option.Nomination = None,
    study: option.Study = None,
    stress: option.Stress = 1.0,
    periods: option.Periods = None,
    balance: option.Balance = False,
    scenario: option.Scenario = None,
    every_row: Annotated[bool, typer.Option("--all", help="Show long tables in full.")] = False,
) -> None:
    """Show what was understood from the files, and what will be ignored. Nothing is solved."""
    from gascvx.io.discovery import NoNominationError
    from gascvx.io.loading import load

    settings: dict[str, Any] = {"study": study, "stress": stress, "periods": periods}
    try:
        case = load(network, nomination, balance=balance, scenario=scenario, **settings)
    except NoNominationError as reason:
        if nomination is not None or scenario is not None:
            raise
        case = load(network, {}, **settings)  # the network alone is still worth a look
        case.notes.insert(0, f"No loads are shown. {reason}")
    _print_counts(case)
    tables = {
        "Connected parts, with mean loads in 1000 m³/h": _parts(case),
        "Passive arcs, with resistances in bar² per (1000 m³/h)²": _passive_arcs(case),
        "Active arcs": _active_arcs(case),
        "Stores, in 1000 m³ and 1000 m³/h": _stores(case),
    }
    for title, rows in tables.items():
        _print_table(title, list(rows), every_row)
    if case.notes:
        say("\nAssumed or ignored", "bold")
    for note in case.notes:
        say(f"- {note}")


def _print_counts(case: "Case") -> None:
    network, study, gas = case.network, case.study, case.network.gas
    nodes = Counter(_NODE_NAMES[node.kind] for node in network.nodes.values())
    arcs = Counter(arc.kind.replace("_", " ") for arc in network.arcs.values())
    say(case.name, "bold")
    for noun, kinds in (("node", nodes), ("arc", arcs)):
        each = ", ".join(count(number, kind) for kind, number in kinds.items())
        say(f"{count(kinds.total(), noun)}: {each}")
    say(
        f"Gas: {figure(gas.molar_mass)} kg/kmol, {figure(gas.temperature)} K, "
        f"{figure(gas.norm_density)} kg/m³ at norm conditions"
    )
    say(
        f"Study {study.name}: {count(study.periods, 'period')} of {study.hours:g} h, "
        f"stress {case.stress:g}"
    )


def _parts(case: "Case") -> Rows:
    from gascvx.network.loads import connected_parts

    nodes, parts = case.instance.nodes, connected_parts(case.network)
    load = nodes.load.mean(axis=1)
    for part in range(parts.max() + 1):
        inside = parts == part
        yield {
            "part": part + 1,
            "first node": nodes.ids[inside.argmax()],
            "nodes": int(inside.sum()),
            "arcs": int(inside[case.instance.arcs.tail].sum()),
            "entries": load[inside & (load > 0)].sum(),
            "exits": -load[inside & (load < 0)].sum(),
        }


def _arc(case: "Case", position: int) -> dict[str, Any]:
    arc = case.network.arcs[case.instance.arcs.ids[position]]
    return {"id": arc.id, "kind": arc.kind.replace("_", " "), "from": arc.tail, "to": arc.head}


def _passive_arcs(case: "Case") -> Rows:
    passive = case.instance.passive
    for arc, resistance, slope in zip(passive.arc, passive.resistance, passive.slope, strict=True):
        yield _arc(case, arc) | {"resistance": resistance, "slope": slope}


def _active_arcs(case: "Case") -> Rows:
    active = case.instance.active
    for at, arc in enumerate(active.arc):
        modes = ["off", "forward"]
        modes += ["reverse"] * int(active.can_reverse[at]) + ["bypass"] * int(active.can_bypass[at])
        yield _arc(case, arc) | {
            "ratio": f"{active.ratio_min[at]:g} to {active.ratio_max[at]:g}",
            "modes": ", ".join(modes),
        }


def _stores(case: "Case") -> Rows:
    stores = case.instance.stores
    for at, id in enumerate(stores.ids):
        yield {
            "id": id,
            "node": case.instance.nodes.ids[stores.node[at]],
            "size": stores.size[at],
            "initial": stores.initial[at],
            "injection": stores.injection_rate[at],
            "withdrawal": stores.withdrawal_rate[at],
        }


def _print_table(title: str, rows: list[dict[str, Any]], every_row: bool) -> None:
    if not rows:
        return
    shown = rows if every_row else rows[:SHOWN_ROWS]
    table = Table(box=None, pad_edge=False)
    for name, value in rows[0].items():
        table.add_column(
            name, justify="left" if isinstance(value, str) else "right", overflow="fold"
        )
    for row in shown:
        table.add_row(*(printable(v) if isinstance(v, str) else figure(v) for v in row.values()))
    say(f"\n{title}", "bold")
    console().print(table)
    if len(shown) < len(rows):
        say(f"and {len(rows) - len(shown)} more: --all shows them")
