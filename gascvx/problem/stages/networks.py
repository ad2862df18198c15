"""The networks of a workspace."""

from gascvx.problem.block import GasBlock
from gascvx.problem.part import NetworkPart
from gascvx.search.workspace import Workspace


def networks(work: Workspace) -> list[GasBlock]:
    return [part.block for part in work.blocks if isinstance(part, NetworkPart)]


def only_plain_network(work: Workspace) -> GasBlock | None:
    """The model's one network, if it has compressors but neither machines nor line pack."""
    blocks = networks(work)
    if len(blocks) != 1 or work.part is not None:
        return None
    instance = blocks[0].instance
    is_plain = instance.hardware is None and instance.line_pack is None
    return blocks[0] if is_plain and len(instance.compressors.active) else None
