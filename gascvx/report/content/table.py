"""A table as the pages print it."""

from collections.abc import Collection
from dataclasses import dataclass, field

from gascvx.network.instance import Instance


@dataclass(frozen=True)
class Link:
    """An id that leads to its place on the map."""

    text: str
    kind: str  # node or arc
    target: str

    @classmethod
    def node(cls, name: str) -> "Link":
        return cls(name, "node", name)

    @classmethod
    def arc(cls, name: str) -> "Link":
        return cls(name, "arc", name)

    @classmethod
    def store(cls, instance: Instance, name: str) -> "Link":
        node = instance.stores.node[instance.stores.ids.index(name)]
        return cls(name, "node", instance.nodes.ids[node])


Row = dict[str, str | Link]


@dataclass(frozen=True)
class Table:
    """Each row maps the columns' names to its cells. With no rows, a table is false."""

    rows: list[Row] = field(default_factory=list)
    numbers: Collection[str] = ()  # the columns that are aligned to the right

    def __len__(self) -> int:
        return len(self.rows)
