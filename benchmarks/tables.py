"""How long networks in tables take to load, and whether that grows in step with their rows.

python benchmarks/tables.py [--arcs 5000 50000]
"""

import argparse
import tempfile
import time
from pathlib import Path

import gascvx as gx
from gascvx.io.tables.writing import write_case


def tree(arcs: int) -> gx.Case:
    """One arc in ten is active, and every leaf is an exit."""
    network = gx.Network("tree")
    network.add_node("n0", pressure=(40, 70))
    for at in range(1, arcs + 1):
        ends = f"n{(at - 1) // 2}", f"n{at}"
        network.add_node(ends[1], pressure=(30, 70), height=at % 97, x=at % 251, y=at // 251)
        if at % 20 == 0:
            network.add_compressor(f"c{at}", *ends, ratio=(1.0, 1.5))
        elif at % 20 == 10:
            network.add_valve(f"v{at}", *ends)
        else:
            network.add_pipe(f"p{at}", *ends, length=1000 + at % 1009, diameter=0.6)
    exits = {f"n{at}": -0.01 for at in range(arcs // 2 + 1, arcs + 1)}
    return gx.Case(network, exits | {"n0": 0.01 * len(exits)})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--arcs", type=int, nargs="+", default=[5_000, 50_000])
    sizes = parser.parse_args().arcs
    print("| Arcs | Form | Write, s | Load, s | Load, µs an arc |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        write_case(tree(20), Path(folder, "first.xlsx"))
        gx.load(Path(folder, "first.xlsx"))  # imports are not part of the figures
        for arcs in sizes:
            case = tree(arcs)
            forms = {"workbook": f"{arcs}.xlsx", "CSV folder": f"{arcs}", "DataFrames": None}
            for form, name in forms.items():
                started = time.perf_counter()
                source = Path(folder, name) if name else case.tables()
                if isinstance(source, Path):
                    write_case(case, source)
                written = time.perf_counter()
                assert len(gx.load(source).network.arcs) == arcs
                load = time.perf_counter() - written
                row = f"{written - started:.2f} | {load:.2f} | {1e6 * load / arcs:.0f}"
                print(f"| {arcs:,} | {form} | {row} |", flush=True)


if __name__ == "__main__":
    main()
