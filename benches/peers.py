#!/usr/bin/env python3
"""Run augmatch beside LEMON, Suitor, rustworkx and NetworkX on the same graphs. `benches/run` installs them first.

    benches/run                                  the twelve families
    benches/run --vertices 1000                  small enough for rustworkx and NetworkX too
    benches/run roads.gr 'matrix.mtx --weights abs'
"""

import shlex
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from common import FAMILIES, ROOT, call, cargo_bench, generate, heading, parser, row, solve

LEMON = ROOT / "target/peers/lemon"
#: The most vertices on which each cubic solver is tried.
CUBIC = {"rustworkx": 10_000, "networkx": 2_000}
#: Our runs: ε and workers.
OURS = {"1 %": (0.01, 2), "0.1 %": (0.001, 2), "exact": (0, 2), "1 %, -w 1": (0.01, 1), "1 %, -w 8": (0.01, 8)}
#: The exact solvers round differently.
TOLERANCE = 1e-9
#: A peer's run that takes longer than this many seconds is not repeated.
LONG = 1.0


class Result(NamedTuple):
    weight: float
    seconds: float
    whole: float


Results = dict[str, dict[str, Result]]


def peer(repeats: int, *command: object) -> Result:
    results: list[Result] = []
    while len(results) < repeats and all(result.seconds < LONG for result in results):
        done = call(*command)
        weight, seconds = map(float, done.output.split())
        results.append(Result(weight, seconds, done.seconds))
    return sorted(results, key=lambda result: result.seconds)[len(results) // 2]


def measure(graph: Path, repeats: int) -> dict[str, Result]:
    """Run every solver, and hold our weights and bounds against LEMON's optimum."""
    script = [sys.executable, ROOT / "benches/peer.py"]
    results = {"LEMON": peer(repeats, LEMON, graph), "Suitor": peer(repeats, *script, "suitor", graph)}
    best, vertices = results["LEMON"].weight, 0
    for name, (epsilon, workers) in OURS.items():
        report = solve(graph, "--epsilon", epsilon, "-w", workers, repeats=repeats)
        if not (1 - epsilon - TOLERANCE) * best <= report["weight"] <= (1 + TOLERANCE) * best:
            raise SystemExit(f"{graph.name}, {name}: the weight is {report['weight']}, and the optimum {best}")
        if report["upper_bound"] < (1 - TOLERANCE) * best:
            raise SystemExit(f"{graph.name}, {name}: the bound is {report['upper_bound']}, and the optimum {best}")
        results[name] = Result(report["weight"], report["seconds"]["solve"], report["seconds"]["total"])
        vertices = report["vertices"]
    return results | {name: peer(repeats, *script, name, graph) for name, most in CUBIC.items() if vertices <= most}


def graphs(files: list[str], families: list[str], vertices: int, scratch: Path) -> Iterator[tuple[str, Path]]:
    """Each graph's name, and a file of it that all solvers can read."""
    for family in families:
        yield family, generate(scratch, family, vertices)
    for file, *flags in map(shlex.split, files):
        cargo_bench("plain", Path(file).resolve(), scratch / "plain.txt", *flags)
        yield Path(file).name.split(".")[0], scratch / "plain.txt"


def tables(results: Results) -> None:
    solvers = list(dict.fromkeys(solver for by_solver in results.values() for solver in by_solver))
    print("\nSeconds to solve (of the whole process), and the share of the optimum:")
    heading(["graph", *solvers])
    for graph, by_solver in results.items():
        best = by_solver["LEMON"].weight
        cells = {name: f"{r.seconds:.3f} ({r.whole:.2f}) {100 * r.weight / best:.2f} %" for name, r in by_solver.items()}
        row([graph, *(cells.get(solver, "") for solver in solvers)])

    ratios = [("LEMON", "1 %"), ("1 %", "Suitor"), ("LEMON", "0.1 %"), ("LEMON", "exact")]
    ratios += [("1 %, -w 1", "1 %"), ("1 %, -w 8", "1 %")]
    table = {graph: [r[a].seconds / r[b].seconds for a, b in ratios] for graph, r in results.items()}
    table["geometric mean"] = [geometric_mean(column) for column in zip(*table.values(), strict=True)]
    print("\nRatios of the seconds to solve:")
    heading(["graph", *(f"{a} ÷ {b}" for a, b in ratios)])
    for graph, values in table.items():
        row([graph, *(f"{value:.2f}" for value in values)])


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("files", nargs="*", help="graph files, each quoted together with its input flags")
    flags.add_argument("--family", action="append", choices=FAMILIES, help="default: all, unless files are given")
    flags.add_argument("--vertices", type=int, default=200_000)
    flags.add_argument("--repeats", type=int, default=5)
    flags.add_argument("--plot", type=Path, help="draw quality against time into this file")
    args = flags.parse_args()
    results: Results = {}
    with tempfile.TemporaryDirectory() as scratch:
        families = args.family or ([] if args.files else list(FAMILIES))
        for name, graph in graphs(args.files, families, args.vertices, Path(scratch)):
            print(f"measuring {name}", file=sys.stderr)
            results[name] = measure(graph, args.repeats)
    tables(results)
    if args.plot:
        import plots

        shown = [solver for solver in next(iter(results.values())) if "-w" not in solver]
        runs = [(r, r["LEMON"].weight) for r in results.values()]
        points = {s: [(r[s].seconds, 100 * (1 - r[s].weight / best)) for r, best in runs if s in r] for s in shown}
        plots.quality(points, args.plot)


if __name__ == "__main__":
    main()
