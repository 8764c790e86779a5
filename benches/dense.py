#!/usr/bin/env python3
"""Solve dense matrices and points beside SciPy, lap, lapjv and LEMON. `benches/run dense` installs them first.

    benches/run dense                                   the parts matrices, small, million and two-sets
    benches/run dense small million                     some of those
    benches/run dense pla85900.tsp.gz sra104815.tsp.gz  TSPLIB files in the plane

Each total is held against the peers'. Where no peer can solve the problem, `augmatch verify` checks the certificate.
"""

import gzip
import json
import math
import multiprocessing
import tempfile
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from multiprocessing.connection import wait
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import lap
import lapjv
import numpy as np
import scipy.optimize
from common import BINARY, Report, call, heading, parser, row, solve
from peer import timed
from peers import LEMON, LONG, peer
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import augmatch

Array = np.ndarray[Any, Any]


def costs_of(size: int) -> Iterator[tuple[str, Array]]:
    random = np.random.default_rng(1)
    yield "uniform", random.random((size, size))
    yield "distances", cdist(random.random((size, 2)), random.random((size, 2)))
    yield "i·j", np.outer(np.arange(1.0, size + 1), np.arange(1.0, size + 1))
    yield "cosines", cdist(random.normal(size=(size, 16)), random.normal(size=(size, 16)), "cosine")
    yield "scores", abs(random.beta(3, 2, size // 2)[:, None] - random.beta(2, 3, 2 * size))


def assigners(costs: Array) -> dict[str, Callable[[], Array]]:
    """Calls that give each row's column. lapjv takes only square matrices, and is quickest in single precision."""
    is_square = costs.shape[0] == costs.shape[1]
    calls = {
        "augmatch": lambda: augmatch.solve(costs, bipartite=True, minimize=True, workers=2).to_arrays()[1],
        "SciPy": lambda: scipy.optimize.linear_sum_assignment(costs)[1],
        "lap": lambda: lap.lapjv(costs, extend_cost=not is_square)[1],
    }
    return calls | ({"lapjv": lambda: lapjv.lapjv(costs.astype(np.float32))[0]} if is_square else {})


def check(what: str, ours: float, theirs: float, tolerance: float = 1e-9) -> None:
    if not math.isclose(ours, theirs, rel_tol=tolerance):
        raise SystemExit(f"{what}: the total is {ours}, and the peer's {theirs}")


def raced(assigner: Callable[[], Array], repeats: int, limit: float | None) -> tuple[Array, float] | None:
    """The answer and the median seconds, unless a run passes the `limit`. lap can take minutes on some matrices."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe()
    runs: list[tuple[Array, float]] = []
    while len(runs) < repeats and all(seconds < LONG for _, seconds in runs):
        child = context.Process(target=lambda: sender.send(timed(assigner)))
        child.start()
        ready = wait([receiver, child.sentinel], limit)
        if not ready:
            child.kill()
            return None
        if not receiver.poll():
            raise SystemExit("a solver failed")
        runs.append(receiver.recv())
        child.join()
    return runs[0][0], median(seconds for _, seconds in runs)


def matrices(repeats: int) -> None:
    names = ["augmatch", "SciPy", "lap", "lapjv"]
    heading(["costs", *names, "best ÷ augmatch"])
    ratios = []
    for family, costs in costs_of(3000):
        cells, totals = dict.fromkeys(names, ""), {}
        seconds: dict[str, float] = {}
        for name, assigner in assigners(costs).items():
            # A peer is stopped once it is well behind another.
            limit = min((seconds[other] + 1 for other in names[1:] if other in seconds), default=None)
            if not (result := raced(assigner, repeats, limit)):
                cells[name] = f"over {limit:.1f}"
                continue
            columns, seconds[name] = result
            cells[name] = f"{seconds[name]:.2f}"
            totals[name] = costs[np.arange(len(costs)), columns].sum()
            check(f"{family}, {name}", totals["augmatch"], totals[name], 1e-6 if name == "lapjv" else 1e-9)
        ratios.append(min(seconds[name] for name in names[1:] if name in seconds) / seconds["augmatch"])
        row([family, *cells.values(), f"{ratios[-1]:.1f}"])
    row(["geometric mean", *[""] * len(names), f"{geometric_mean(ratios):.1f}"])


def overlaps(size: int) -> Array:
    """The intersection over union of boxes in one frame and the next, where a fifth are new. Most cells are 0."""
    random = np.random.default_rng(size)
    before = random.random((size, 2)) * 3 * size**0.5
    after = random.permutation(before + random.normal(0, 0.1, (size, 2)))
    after[: size // 5] = random.random((size // 5, 2)) * 3 * size**0.5
    shared = np.maximum(1 - abs(before[:, None] - after), 0).prod(axis=2)
    return np.asarray(shared / (2 - shared))


def small(repeats: int) -> None:
    sizes = [10, 30, 50, 100, 300]
    cells: dict[str, list[str]] = {}
    for size in sizes:
        for family, costs in [*costs_of(size), ("1 − IoU", 1 - overlaps(size)), ("−IoU", -overlaps(size))]:
            calls = [partial(module.linear_sum_assignment, costs) for module in (augmatch, scipy.optimize)]
            check(f"{family}, {size}", *(costs[assigner()].sum() for assigner in calls))
            number = max(1, 50_000 // costs.size)
            runs = [[timeit.timeit(assigner, number=number) / number for assigner in calls] for _ in range(3 * repeats)]
            ours, theirs = np.min(runs, axis=0)
            cells.setdefault(family, []).append(f"{ours * 1e6:,.1f} µs, {ours / theirs:.2f}")
    heading(["a call, and its share of SciPy's", *map(str, sizes)])
    for family, figures in cells.items():
        row([family, *figures])


def verified(file: Path, *flags: object) -> tuple[Report, float]:
    """The report of an exact solve, and the seconds that it takes to check its pairs and its certificate."""
    pairs, proof, report = (file.with_name(name) for name in ("pairs.tsv", "proof.txt", "report.json"))
    call(BINARY, "solve", file, *flags, "-w", 2, "-q", "-o", pairs, "--certificate", proof, "--report", report)
    check = call(BINARY, "verify", file, pairs, *flags, "-w", 2, "--certificate", proof, "--epsilon", 0)
    return json.loads(report.read_text()), check.seconds


def uniform(counts: list[int], sides: int) -> None:
    heading(["points", "solve, s", "whole run, s", "peak MB", "verify, s"])
    for count in counts:
        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch, "points.csv")
            table = np.column_stack([np.random.default_rng(1).random((count, 2)), np.arange(count) % sides])
            np.savetxt(file, table, ["%.9f", "%.9f", "%d"], ",", header="x,y,side", comments="")
            report, checking = verified(file, "--points", "x,y", *["--sides", "side"] * (sides - 1))
        seconds = [f"{report['seconds'][part]:.2f}" for part in ("solve", "total")]
        name = " against ".join([f"{count // sides:,}"] * sides)
        row([name, *seconds, f"{report['peak_memory_bytes'] / 1e6:.0f}", f"{checking:.2f}"])


def neighbours(file: Path, pairs: Array) -> tuple[Array, int]:
    """The 10-nearest-neighbour graph of a TSPLIB file in the plane, and how many of the best `pairs` it lacked.

    Such a graph often has no perfect matching. So those pairs are added, and any city that they leave out is dropped.
    """
    text = (gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()).decode()
    header, body = text.split("NODE_COORD_SECTION")
    if "CEIL_2D" not in header and "EUC_2D" not in header:
        raise SystemExit(f"{file.name}: only EUC_2D and CEIL_2D can be compared")
    cities = np.loadtxt(body.replace("EOF", "").splitlines())
    cities = cities[np.isin(cities[:, 0], pairs)]
    cities = cities[np.argsort(cities[:, 0])]
    points = cities[:, 1:]
    near = np.column_stack([np.repeat(np.arange(len(points)), 11), KDTree(points).query(points, 11)[1].ravel()])
    near = np.unique(np.sort(near[near[:, 0] != near[:, 1]]), axis=0)
    ends = np.unique(np.vstack([near, np.sort(np.searchsorted(cities[:, 0], pairs))]), axis=0)
    lengths = np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1)
    costs = np.ceil(lengths) if "CEIL_2D" in header else np.floor(lengths + 0.5)
    return np.column_stack([ends + 1, costs]), len(ends) - len(near)


def tsplib(files: list[Path], repeats: int) -> None:
    heading(["cities", "augmatch, all pairs", "LEMON, 10 neighbours", "edges added", "LEMON ÷ augmatch"])
    for file in files:
        pairs = np.loadtxt(call(BINARY, "solve", file, "-q", "-w", 2).output.splitlines())[:, :2]
        edges, added = neighbours(file, pairs)
        with tempfile.TemporaryDirectory() as scratch:
            graph = Path(scratch, "neighbours.txt")
            np.savetxt(graph, edges, "%d")
            theirs = peer(repeats, LEMON, graph, "perfect")
        report = solve(file, "-w", 2, repeats=repeats)
        check(file.name, report["weight"], theirs.weight)
        # Our time is the whole process, since reading builds the tree. LEMON is given its neighbours for nothing.
        ours = report["seconds"]["total"]
        row([file.name.split(".")[0], f"{ours:.2f}", f"{theirs.seconds:.2f}", added, f"{theirs.seconds / ours:.1f}"])


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("parts", nargs="*", metavar="PART | TSPLIB_FILE")
    flags.add_argument("--repeats", type=int, default=3)
    args = flags.parse_args()
    parts: dict[str, Callable[[], None]] = {
        "matrices": lambda: matrices(args.repeats),
        "small": lambda: small(args.repeats),
        "million": lambda: uniform([100_000, 1_000_000], 1),
        "two-sets": lambda: uniform([100_000], 2),
    }
    files = [Path(name) for name in args.parts if name not in parts]
    for file in files:
        if not file.is_file():
            flags.error(f"{file} is neither a file nor one of {', '.join(parts)}")
    for name in args.parts or parts:
        if name in parts:
            parts[name]()
    if files:
        tsplib(files, args.repeats)


if __name__ == "__main__":
    main()
