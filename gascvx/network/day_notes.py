"""Sentences on series, outages and initial states that may not do what was meant."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from gascvx.network.instance import Instance
from gascvx.network.study import SERIES_KEYS, Study
from gascvx.network.validation import listing

_LARGEST_USUAL_FACTOR = 20


def profile_warnings(study: Study) -> Iterator[str]:
    """Flows that were given as factors explain any answer, so this comes before other notes."""
    columns = study.profile.values() if isinstance(study.profile, dict) else [study.profile]
    mean = max((float(np.mean(column[: study.periods])) for column in columns), default=1.0)
    if mean > _LARGEST_USUAL_FACTOR and not study.normalise_profile:
        yield (
            f"The profile's factors average as much as {mean:.4g}, and each multiplies a load. "
            "If they are flows in 1000 m³/h, give them as loads instead of profile. If they are "
            "only a shape, set normalise_profile = true."
        )


def day_notes(study: Study, instance: Instance) -> Iterator[str]:
    """Keys that were fitted to the horizon, and keys that have no effect."""
    if study.state_from:
        yield f"The initial state is that at the end of {study.state_from}."
    yield from _fitted_series(study)
    late = [
        f"{place}out"
        for place, values in study.places()
        if any(last > study.periods for _, last in values.get("out", ()))
    ]
    if late:
        yield f"Outages after period {study.periods}, the last, are ignored: {listing(late)}."
    if isinstance(study.profile, dict) and (
        both := [id for id in study.profile if id in study.loads]
    ):
        yield f"The study's loads replace the profile at {listing(both)}."
    exits = (instance.nodes.load < 0).any(axis=1)
    if study.loads and (rest := _exits_without_loads(study, instance)):
        yield f"Exits with no column in loads keep their nomination and profile: {listing(rest)}."
    idle = [instance.nodes.ids[at] for at in np.flatnonzero(instance.nodes.can_go_short & ~exits)]
    if idle:
        yield f"A shortage_price has no effect where no gas is taken: {listing(idle)}."
    if study.shortage_price is not None and not instance.nodes.can_go_short.any():
        yield "No exit has a fixed load, so the shortage_price applies to none."
    if not study.hardware:
        if study.ambient_temperature != Study.model_fields["ambient_temperature"].default:
            yield 'Without base = "detailed", ambient_temperature has no effect.'
        if instance.compressors.power_price.any():
            yield 'Without base = "detailed", power_price has no effect.'
    yield from _line_pack_notes(study, instance)


def _exits_without_loads(study: Study, instance: Instance) -> list[str]:
    ranged = study.ranged_nodes
    exits = (instance.nodes.ids[at] for at in np.flatnonzero((instance.nodes.load < 0).any(axis=1)))
    return [id for id in exits if id not in study.loads and id not in ranged]


def _fitted_series(study: Study) -> Iterator[str]:
    series = {f"loads.{id}": flows for id, flows in study.loads.items()}
    for place, values in study.places():
        series |= {place + key: values[key] for key in SERIES_KEYS if key in values}
    by_length: dict[int, list[str]] = defaultdict(list)
    for key, one in series.items():
        if isinstance(one, tuple) and len(one) not in (1, study.periods):
            by_length[len(one)].append(key)
    for length, keys in by_length.items():
        given = f"{length} values of {listing(keys)}"
        if length > study.periods:
            yield f"The horizon uses only the first {study.periods} of the {given}."
        else:
            yield f"The {given} are repeated to fill {study.periods} periods."


def _line_pack_notes(study: Study, instance: Instance) -> Iterator[str]:
    pack, arcs, nodes = instance.line_pack, instance.arcs, instance.nodes
    given = [id for id, rules in study.nodes.items() if rules.initial_pressure is not None]
    if pack is None:
        if given:
            yield "Without line_pack = true, initial_pressure has no effect."
        return
    empty = pack.arc[(pack.per_bar == 0) & ~arcs.out[pack.arc].any(axis=1)]
    if ids := [arcs.ids[at] for at in empty]:
        yield f"Pipes with no length and diameter hold no line pack: {listing(ids)}."
    if pack.initial_pressure is None:
        if instance.periods == 1:
            yield "Line pack has no effect on a single period that repeats: raise periods."
        return
    slack = 1e-6 * nodes.pressure_max
    inside = np.clip(pack.initial_pressure, nodes.pressure_min - slack, nodes.pressure_max + slack)
    outside = {nodes.ids[at] for at in np.flatnonzero(inside != pack.initial_pressure)}
    if named := [id for id in given if id in outside]:
        yield f"The initial_pressure lies outside the node's bounds at {listing(named)}."
