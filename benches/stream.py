"""Measure `augmatch stream`: the quality of one pass, memory as the edges grow, and the speed of a pass.

python3 benches/stream.py [quality] [memory] [speed] [--vertices N]
"""

import os
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from common import BINARY, Report, call, heading, measure, parser, row, solve

EDGES_PER_VERTEX = 50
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
        edges = EDGES_PER_VERTEX * vertices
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
        for edges in [EDGES_PER_VERTEX * vertices, 10 * EDGES_PER_VERTEX * vertices]:
            graph = shuffled(folder, "random", vertices, edges)
            if key:
                subprocess.run(["sort", "-s", key, "-o", graph, graph], check=True, env={**os.environ, "LC_ALL": "C"})
            runs.append([stream(graph, algorithm) for algorithm in algorithms])
        row([order, *(growth(few, many) for few, many in zip(*runs, strict=True))])


def growth(few: Report, many: Report) -> str:
    ratio = many["peak_memory_bytes"] / few["peak_memory_bytes"]
    return f"{ratio:.2f}x ({many['edges_stored'] / many['vertices']:.1f}n)"


def speed(folder: Path, vertices: int, repeats: int = 3) -> None:
    """Millions of edges a second in the pass, the seconds that solving takes afterwards, and peak memory."""
    heading(["vertices", "algorithm", "million edges a second", "solving, s", "MB"])
    for count in [10 * vertices, 100 * vertices]:
        edges = EDGES_PER_VERTEX * count
        graph = shuffled(folder, "random", count, edges)
        for algorithm in ONE_PASS:
            reports = [stream(graph, algorithm) for _ in range(repeats)]
            rate = edges / median(report["seconds"]["read"] for report in reports) / 1e6
            solving = median(report["seconds"]["solve"] for report in reports)
            megabytes = median(report["peak_memory_bytes"] for report in reports) / 1e6
            row([f"{count:,}", algorithm, f"{rate:.0f}", f"{solving:.1f}", f"{megabytes:.0f}"])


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
