"""import-linter orders the packages. Within them, no files may import each other in a circle."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "gascvx"
FILES = {
    ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): file
    for file in PACKAGE.rglob("*.py")
}


def imported(file):
    """At any depth, so inside functions too."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in FILES else node.module for name in names)


def test_no_files_import_each_other():
    graph = {name: set(imported(file)) & FILES.keys() for name, file in FILES.items()}
    order = list(TopologicalSorter(graph).static_order())  # a circle raises, and is named
    assert order.index("gascvx.modeling.model") < order.index("gascvx.api.solve")
