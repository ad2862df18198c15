"""A conic program in the Conic Benchmark Format, version 3."""

from collections.abc import Iterable, Sequence

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Floats
from gascvx.modeling.conic import ConicProgram


def cbf_text(program: ConicProgram) -> str:
    """The format has no bounds, so they are written as rows."""
    linear, cones = program.linear, program.cones
    plain, plain_offset, equations = program.one_sided()[:3]
    conic, conic_offset = cones.stacked(program.width, doubled=True)
    matrix, offset = sp.vstack([plain, conic]).tocoo(), np.append(plain_offset, conic_offset)

    exponents = np.unique(cones.exponent[~cones.is_quadratic]).tolist()
    names = {0.5: "QR"} | {alpha: f"@{k}:POW" for k, alpha in enumerate(exponents)}
    blocks = [("L=", equations), ("L+", len(plain_offset) - equations)]
    blocks += [(names[alpha], 3) for alpha in cones.exponent.tolist()]
    weights = [f"2\n{alpha!r}\n{1 - alpha!r}" for alpha in exponents]
    sections = [
        "VER\n3",
        _section("POWCONES", weights, f"{len(weights)} {2 * len(weights)}"),
        "OBJSENSE\nMIN",
        f"VAR\n{program.width} 1\nF {program.width}",
        _section("INT", _lines(np.flatnonzero(linear.binary))),
        _cone_section([block for block in blocks if block[1]]),
        _section("OBJACOORD", _nonzeros(linear.cost)),
        f"OBJBCOORD\n{float(linear.constant)!r}",
        _section("ACOORD", _lines(matrix.row, matrix.col, matrix.data)),
        _section("BCOORD", _nonzeros(offset)),
    ]
    return "".join(f"{section}\n\n" for section in sections if section)


def _section(keyword: str, lines: Sequence[str], header: str | None = None) -> str:
    return "\n".join([keyword, header or str(len(lines)), *lines]) if lines else ""


def _cone_section(blocks: Sequence[tuple[str, int]]) -> str:
    header = f"{sum(size for _, size in blocks)} {len(blocks)}"
    return _section("CON", [f"{name} {size}" for name, size in blocks], header)


def _nonzeros(vector: Floats) -> list[str]:
    return _lines(np.flatnonzero(vector), vector[vector != 0])


def _lines(*columns: Iterable[float]) -> list[str]:
    rows = zip(*(np.asarray(column).tolist() for column in columns), strict=True)
    return [" ".join(map(repr, row)) for row in rows]
