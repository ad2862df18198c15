"""What to switch and what runs when."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from gascvx.network.instance import Instance
from gascvx.report.content.chart_specs import edges, period_beginnings
from gascvx.report.content.table import Link
from gascvx.report.wording import count, kind_name, stretches
from gascvx.results.clock import when
from gascvx.results.schedule import Schedule
from gascvx.results.service import shortfalls
from gascvx.results.switching import arc_states, store_states, switches

_KINDS = ("compressor", "store", "control_valve", "valve")
_ACTIONS = ("start", "stop", "reverse", "regulate", "open", "close", "bypass")
_FEW = 10  # elements, up to which even those that never change get a lane


@dataclass(frozen=True)
class Stretch:
    state: str
    look: str
    start: float  # in per cent of the horizon
    width: float
    when: str


@dataclass(frozen=True)
class Lane:
    element: Link
    kind: str
    stretches: list[Stretch]


@dataclass(frozen=True)
class Activity:
    lanes: list[Lane]
    steady: dict[tuple[str, str], list[Link]]  # the others, by caption and look


def look(kind: str, state: str) -> str:
    """The style that draws a state. Only a compressor that works is drawn as running."""
    if state in ("on", "in reverse"):
        return "running" if kind == "compressor" else "regulating"
    return "off" if state in ("closed", "idle") else state


def steps(instance: Instance, schedule: Schedule) -> dict[str, dict[str, list[Link]]]:
    """By time and then by action, the elements to switch."""
    times = period_beginnings(instance)
    found: dict[str, dict[str, list[Link]]] = defaultdict(lambda: defaultdict(list))
    for switch in sorted(
        switches(instance, schedule), key=lambda one: (one.period, _ACTIONS.index(one.action))
    ):
        found[times[switch.period - 1]][switch.action].append(Link.arc(switch.element))
    return found


def states(instance: Instance, schedule: Schedule) -> dict[tuple[str, str], list[str]]:
    """By kind and id, compressors first: the state in each period."""
    kinds = dict(zip(instance.arcs.ids, instance.arcs.kinds, strict=True))
    found = {(kinds[arc], arc): words for arc, words in arc_states(instance, schedule).items()}
    found |= {("store", name): words for name, words in store_states(instance, schedule).items()}
    return dict(sorted(found.items(), key=lambda item: _KINDS.index(item[0][0])))


def lane(instance: Instance, kind: str, name: str, words: Sequence[str]) -> Lane:
    if kind != "store":
        out = instance.arcs.out[instance.arcs.ids.index(name)]
        words = [
            "out" if is_out and look(kind, word) == "off" else word
            for word, is_out in zip(words, out, strict=True)
        ]
    link = Link.store(instance, name) if kind == "store" else Link.arc(name)
    return Lane(link, kind_name(kind), _stretches(instance, kind, words))


def _stretches(instance: Instance, kind: str, words: Sequence[str]) -> list[Stretch]:
    at = edges(instance) * 100 / instance.period_hours.sum()
    return [
        Stretch(
            state,
            look(kind, state),
            at[run.start],
            at[run.stop] - at[run.start],
            when(instance, [t + 1 for t in run]),
        )
        for state, run in stretches(words)
    ]


def _short_lanes(instance: Instance, schedule: Schedule) -> list[Lane]:
    """One lane for the times at which any exit goes short, named after the worst."""
    found = shortfalls(instance, schedule)
    if instance.periods == 1 or not found:
        return []
    periods = {period for short in found for period in short.periods}
    words = ["short" if t + 1 in periods else "off" for t in range(instance.periods)]
    kind = "exit" if len(found) == 1 else f"and {count(len(found) - 1, 'more exit')}"
    return [Lane(Link.node(found[0].node), kind, _stretches(instance, "exit", words))]


def activity(instance: Instance, schedule: Schedule) -> Activity:
    """A lane for each element that changes or compresses. The others are listed by state."""
    lanes, groups = _short_lanes(instance, schedule), defaultdict(list)
    elements = states(instance, schedule)
    for (kind, name), words in elements.items():
        one = lane(instance, kind, name, words)
        first, *later = one.stretches
        if instance.periods > 1 and (later or first.look == "running" or len(elements) <= _FEW):
            lanes.append(one)
        else:
            groups[kind, first.look, first.state].append(one.element)
    order = sorted(
        groups, key=lambda key: (_KINDS.index(key[0]), key[1] != "running", key[1] == "off")
    )
    suffix = " throughout" if instance.periods > 1 else ""
    steady = {
        (f"{count(len(groups[key]), kind_name(key[0]))} {key[2]}{suffix}", key[1]): groups[key]
        for key in order
    }
    return Activity(lanes, steady)
