"""A study names nodes and arcs, and the network must have each of them."""

from collections.abc import Iterable

from gascvx.errors import InputError
from gascvx.network.elements import ActiveArc
from gascvx.network.network import Network
from gascvx.network.study import Study
from gascvx.network.validation import naming, suggestion


def require_named_elements(network: Network, study: Study) -> None:
    """Refuse rules for a node or an arc that the network does not have."""
    for kind in ("compressor", "control_valve", "valve", "pipe"):
        known = dict.fromkeys(id for id in network.arcs if _table_of(network, id) == kind)
        for id in study.pipes if kind == "pipe" else study.table(kind).by_id:
            if id in known:
                continue
            hint = suggestion(id, known)
            if id in network.arcs:
                other = network.arcs[id].kind.replace("_", " ")
                hint = f" (it is a {other}: put it under [{_table_of(network, id)}s])"
            raise InputError(f"[{kind}s]: the network has no {kind.replace('_', ' ')} {id!r}{hint}")
    profile = study.profile if isinstance(study.profile, dict) else {}
    named: dict[str, Iterable[str]] = {
        "profile": profile,
        "loads": study.loads,
        "[nodes]": study.nodes,
    }
    named |= {f"store {store.id!r}": [store.node] for store in study.stores}
    for key, ids in named.items():
        with naming(key):
            network.require_nodes(ids)


def _table_of(network: Network, id: str) -> str:
    arc = network.arcs[id]
    return arc.kind if isinstance(arc, ActiveArc) else "pipe"
