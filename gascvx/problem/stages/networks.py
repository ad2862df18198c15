"""The networks of a workspace."""

from gascvx.problem.block import GasBlock
from gascvx.problem.part import NetworkPart
from gascvx.search.workspace import Workspace


def networks(work: Workspace) -> list[GasBlock]:
    return [part.block for part in work.blocks if isinstance(part, NetworkPart)]
