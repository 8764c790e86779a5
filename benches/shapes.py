#!/usr/bin/env python3
"""Solve shapes that make matching codes quadratic, at two sizes, and show how time and memory grow.

    benches/shapes.py [-w 2]

Each answer is checked by `augmatch verify`. The larger graphs have four times the edges of the smaller.
"""

import json
import os
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from common import BINARY, call, heading, parser, row

Pairs = Iterator[tuple[int, int]]
HEAVIEST = 1_000_000


def path(vertices: int) -> Pairs:
    return ((v - 1, v) for v in range(1, vertices))


def star(leaves: int) -> Pairs:
    return ((0, leaf) for leaf in range(1, leaves + 1))


def triangles(count: int) -> Pairs:
    """A chain in which each triangle shares a vertex with the next."""
    for v in range(0, 2 * count, 2):
        yield from ((v, v + 1), (v + 1, v + 2), (v, v + 2))


def complete(vertices: int) -> Pairs:
    return ((u, v) for v in range(vertices) for u in range(v))


SHAPES: list[tuple[Callable[[int], Pairs], tuple[int, int]]] = [
    (path, (250_000, 1_000_000)),
    (star, (250_000, 1_000_000)),
    (triangles, (75_000, 300_000)),
    (complete, (1_000, 2_000)),
]


def write(file: Path, pairs: Pairs, heaviest: int) -> None:
    draw = random.Random(1)
    with file.open("w") as out:
        out.writelines(f"{u} {v} {draw.randint(1, heaviest)}\n" for u, v in pairs)


def measure(graph: Path, epsilon: str, workers: str) -> tuple[float, float]:
    """Return the seconds of the solve and the megabytes of the whole process."""
    pairs, proof, report = (graph.with_name(name) for name in ("pairs", "proof", "report.json"))
    claim: list[str | Path] = ["--certificate", proof, "--epsilon", epsilon]
    solver = subprocess.Popen([BINARY, "solve", graph, "-q", "-w", workers, "-o", pairs, "--report", report, *claim])
    _, status, usage = os.wait4(solver.pid, 0)
    if status != 0:
        raise SystemExit(f"solve failed on {graph.name}")
    call(BINARY, "verify", graph, pairs, *claim)
    return json.loads(report.read_text())["seconds"]["solve"], usage.ru_maxrss / 1024


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("-w", "--workers", default="2")
    args = flags.parse_args()
    heading(["shape", "weights", "ε", "seconds", "÷ the smaller", "MB", "÷ the smaller"])
    with tempfile.TemporaryDirectory() as scratch:
        for shape, sizes in SHAPES:
            for weights, heaviest in (("random", HEAVIEST), ("equal", 1)):
                graphs = [Path(scratch, f"{shape.__name__}-{size}") for size in sizes]
                for graph, size in zip(graphs, sizes, strict=True):
                    write(graph, shape(size), heaviest)
                for epsilon in ("0.01", "0"):
                    small, large = (measure(graph, epsilon, args.workers) for graph in graphs)
                    time = [f"{large[0]:.2f}", f"{large[0] / small[0]:.1f}"]
                    memory = [f"{large[1]:.0f}", f"{large[1] / small[1]:.1f}"]
                    row([f"{shape.__name__} {sizes[1]:,}", weights, epsilon, *time, *memory])


if __name__ == "__main__":
    main()
