"""Measure `augmatch stream`: the quality of one pass, memory as the edges grow, and speed beside parsing alone.

python3 benches/stream.py [quality] [memory] [speed] [--vertices N]
"""

import os
import subprocess
import tempfile
from itertools import product
from pathlib import Path
from statistics import median

from common import BINARY, Report, call, cargo_bench, heading, measure, parser, row, solve

EDGES_A_VERTEX = 50
ONE_PASS = ["local-ratio", "random-order", "unweighted"]
#: The keys by which `sort` puts a graph's lines in each order.
ORDERS = {"shuffled": "", "by vertex": "-k1,1n", "falling weight": "-k3,3nr", "rising weight": "-k3,3n"}


def shuffled(folder: Path, family: str, vertices: int, edges: int) -> Path:
    graph = folder / "graph.txt"
    call(BINARY, "generate", family, "--vertices", vertices, "--edges", edges, "--shuffle", "-o", graph)
    return graph


def stream(graph: Path, algorithm: str, *flags: object) -> Report:
    return measure("stream", graph, "--algorithm", algorithm, *flags)


def quality(folder: Path, vertices: int) -> None:
    """Shares of the optimum, for which a bound within 0.1 % stands, and edges stored a vertex."""
    heading(["family", "local-ratio", "random-order", "stored", "with --edges", "stored", "multi-pass", "passes"])
    for family in ["random", "geometric", "power-law"]:
        edges = EDGES_A_VERTEX * vertices
        graph = shuffled(folder, family, vertices, edges)
        best = solve(graph, "--epsilon", 0.001)["upper_bound"]
        cells = [family, f"{stream(graph, 'local-ratio')['weight'] / best:.1%}"]
        for report in [stream(graph, "random-order"), stream(graph, "random-order", "--edges", edges)]:
            cells += [f"{report['weight'] / best:.1%}", f"{report['edges_stored'] / report['vertices']:.2f}n"]
        proven = stream(graph, "multi-pass")
        row([*cells, f"{proven['weight'] / best:.1%}", proven["passes"]])


def memory(folder: Path, vertices: int) -> None:
    """Peak memory with ten times the edges, as a multiple of that before, and the edges then stored a vertex."""
    algorithms = [*ONE_PASS, "multi-pass"]
    heading(["order", *algorithms])
    for order, key in ORDERS.items():
        runs = []
        for edges in [EDGES_A_VERTEX * vertices, 10 * EDGES_A_VERTEX * vertices]:
            graph = shuffled(folder, "random", vertices, edges)
            if key:
                subprocess.run(["sort", "-s", key, "-o", graph, graph], check=True, env={**os.environ, "LC_ALL": "C"})
            runs.append([stream(graph, algorithm) for algorithm in algorithms])
        row([order, *(growth(few, many) for few, many in zip(*runs, strict=True))])


def growth(few: Report, many: Report) -> str:
    ratio = many["peak_memory_bytes"] / few["peak_memory_bytes"]
    return f"{ratio:.2f}x ({many['edges_stored'] / many['vertices']:.1f}n)"


def speed(folder: Path, vertices: int, repeats: int = 15) -> None:
    """The speed of the pass as a share of that of one thread that only parses: the median of runs taken in turns."""

    def shares(graph: Path) -> list[float]:
        parsing = float(cargo_bench("parse", graph).output)
        return [parsing / stream(graph, algorithm)["seconds"]["read"] for algorithm in ONE_PASS]

    heading(["vertices", "edges a vertex", *ONE_PASS])
    sizes = product([vertices, 10 * vertices], [EDGES_A_VERTEX, 10 * EDGES_A_VERTEX])
    for count, density in [*sizes, (100 * vertices, EDGES_A_VERTEX)]:
        graph = shuffled(folder, "random", count, density * count)
        runs = zip(*(shares(graph) for _ in range(repeats)), strict=True)
        row([f"{count:,}", density, *(f"{median(own):.0%}" for own in runs)])


def main() -> None:
    tables = {"quality": quality, "memory": memory, "speed": speed}
    flags = parser(__doc__)
    flags.add_argument("tables", nargs="*", help="which tables to print [default: all]")
    flags.add_argument("--vertices", type=int, default=10_000)
    args = flags.parse_args()
    if unknown := set(args.tables) - set(tables):
        flags.error(f"there is no table {min(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in args.tables or tables:
            tables[name](Path(scratch), args.vertices)


if __name__ == "__main__":
    main()
