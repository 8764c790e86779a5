#!/usr/bin/env python3
"""Time `augmatch update` beside a fresh solve and NetworKit's dynamic Suitor, and watch its memory (on Linux).

    target/peers/venv/bin/python benches/update.py [--families random geometric] [--batches 1000] [-w 2]
    benches/update.py --memory [--vertices 200000] [--batches 10000]

The comparison needs NetworKit, which `benches/run` installs for that Python.

A third each of the changes remove an edge, reweigh one, and insert one. New edges and weights come from a reserve
that is held back from the same generated graph, so the graph keeps its size and its kind.
"""

import importlib.util
import json
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from common import BINARY, FAMILIES, call, generate, heading, parser, row, solve

Edge = tuple[int, int, float]
#: An edge with its new weight, which is 0 if it is removed.
Batch = list[Edge]
#: The reserve, as a share of the graph.
RESERVE = 1 / 16
BATCH = 100


class Churn:
    """A graph and its changes."""

    def __init__(self, folder: Path, family: str, vertices: int) -> None:
        size = int(vertices * FAMILIES[family])
        lines = generate(folder, family, vertices, int(size * (1 + RESERVE))).read_text().splitlines()
        pairs = {(min(int(u), int(v)), max(int(u), int(v))): float(w) for u, v, w in map(str.split, lines)}
        edges = [(u, v, weight) for (u, v), weight in pairs.items()]
        self.draw = random.Random(1)
        self.draw.shuffle(edges)
        held = int(len(edges) * RESERVE / (1 + RESERVE))
        self.reserve, self.edges = edges[:held], edges[held:]

    def take(self, edges: list[Edge]) -> Edge:
        at = self.draw.randrange(len(edges))
        edges[at], edges[-1] = edges[-1], edges[at]
        return edges.pop()

    def changes(self) -> Iterator[Edge]:
        while True:
            self.reserve.append(gone := self.take(self.edges))
            yield gone[0], gone[1], 0
            self.edges.append((*self.take(self.edges)[:2], self.draw.choice(self.reserve)[2]))
            yield self.edges[-1]
            self.edges.append(self.take(self.reserve))
            yield self.edges[-1]

    def batches(self, count: int) -> Iterator[Batch]:
        changes = self.changes()
        return ([next(changes) for _ in range(BATCH)] for _ in range(count))

    def write(self, file: Path) -> Path:
        file.write_text("".join(f"{u} {v} {weight}\n" for u, v, weight in self.edges))
        return file


def spelt(batch: Batch) -> str:
    return "".join(f"+ {u} {v} {weight}\n" if weight else f"- {u} {v}\n" for u, v, weight in batch) + "\n"


def suitor(vertices: int, edges: Iterable[Edge], batches: Iterable[Batch]) -> tuple[list[float], float]:
    """Return each batch's seconds in the matcher alone, not in editing the graph, and the final weight."""
    import networkit

    graph = networkit.Graph(vertices + 1, weighted=True)
    for edge in edges:
        graph.addEdge(*edge)
    matcher = networkit.matching.DynamicBSuitorMatcher(graph, 1)
    matcher.run()
    kinds, seconds = networkit.dynamics.GraphEventType, []

    def tell(kind: int, *edge: float) -> float:
        event = networkit.dynamics.GraphEvent(kind, *edge)
        started = time.perf_counter()
        matcher.update(event)
        return time.perf_counter() - started

    for batch in batches:
        seconds.append(0.0)
        for u, v, weight in batch:
            if graph.hasEdge(u, v):
                graph.removeEdge(u, v)
                seconds[-1] += tell(kinds.EDGE_REMOVAL, u, v, 0)
            if weight:
                graph.addEdge(u, v, weight)
                seconds[-1] += tell(kinds.EDGE_ADDITION, u, v, weight)
    matcher.buildBMatching()
    mates = matcher.getBMatching().getMatches()
    return seconds, sum(graph.weight(u, v) for u, own in enumerate(mates) for v in own if u < v)


def spread(seconds: list[float]) -> list[str]:
    return [f"{1000 * measure(seconds):.2f}" for measure in (statistics.mean, statistics.median, max)]


def compare(folder: Path, family: str, vertices: int, count: int, epsilon: float, workers: int) -> None:
    churn = Churn(folder, family, vertices)
    first, graph, batches = list(churn.edges), churn.write(folder / "first.txt"), list(churn.batches(count))
    last, changes = churn.write(folder / "last.txt"), folder / "changes.txt"
    changes.write_text("".join(map(spelt, batches)))
    pairs, file = folder / "pairs.tsv", folder / "report.json"
    claim = ("--epsilon", epsilon, "--certificate", folder / "proof.txt")
    call(BINARY, "update", graph, changes, "-q", "-w", workers, "-o", pairs, "--report", file, *claim)
    fresh = solve(last, "--epsilon", epsilon, "-w", workers, repeats=5)["seconds"]["solve"]
    call(BINARY, "verify", last, pairs, *claim)
    optimum = solve(last, "--epsilon", 0, "-w", workers)["weight"]

    report = json.loads(file.read_text())
    seconds = [batch["seconds"] for batch in report["batches"]]
    moved = statistics.mean(batch["pairs_removed"] for batch in report["batches"])
    ours = [f"{100 * report['weight'] / optimum:.2f}", f"{moved:.0f}", f"{report['start_seconds']:.1f}"]
    row([family, "`update`", *spread(seconds), *ours, f"{1000 * fresh:.0f}", f"{fresh / statistics.mean(seconds):.0f}"])
    seconds, weight = suitor(vertices, first, batches)
    row([family, "dynamic Suitor", *spread(seconds), f"{100 * weight / optimum:.2f}", *[""] * 4])


def watch_memory(folder: Path, family: str, vertices: int, count: int, epsilon: float, workers: int) -> None:
    """Show the mean resident megabytes over each fifth of the batches."""
    churn = Churn(folder, family, vertices)
    command = [BINARY, "update", churn.write(folder / "first.txt"), "-", "-q", "-w", workers, "--epsilon", epsilon]
    with subprocess.Popen(list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdin and process.stdout
        answers, megabytes = (line for line in process.stdout if line.startswith("=")), []
        next(answers)
        for batch in churn.batches(count):
            print(spelt(batch), end="", file=process.stdin, flush=True)
            next(answers)
            status = Path(f"/proc/{process.pid}/status").read_text()
            megabytes.append(int(status.split("VmRSS:")[1].split()[0]) / 1024)
    fifths = (megabytes[count * at // 5 : count * (at + 1) // 5] for at in range(5))
    row([family, *(f"{statistics.mean(fifth):.0f}" for fifth in fifths)])


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--families", nargs="+", choices=FAMILIES, default=["random", "geometric"])
    flags.add_argument("--vertices", type=int, default=200_000)
    flags.add_argument("--batches", type=int, help=f"of {BATCH} changes each: 1000, or 10000 with --memory")
    flags.add_argument("--epsilon", type=float, default=0.01)
    flags.add_argument("-w", "--workers", type=int, default=2)
    flags.add_argument("--memory", action="store_true", help="watch the memory instead")
    args = flags.parse_args()
    least, usual = (5, 10_000) if args.memory else (1, 1000)
    count = usual if args.batches is None else args.batches
    if count < least:
        flags.error(f"--batches must be at least {least}")
    if not args.memory and not importlib.util.find_spec("networkit"):
        flags.error("NetworKit is missing: run benches/run once, then this with target/peers/venv/bin/python")
    if args.memory:
        heading(["graph", "MB over the first fifth", "second", "third", "fourth", "last"])
    else:
        ours = ["pairs parted a batch", "start, s", "fresh solve, ms", "÷ mean"]
        heading(["graph", "matcher", "mean, ms", "median", "worst", "% of the optimum", *ours])
    run = watch_memory if args.memory else compare
    for family in args.families:
        with tempfile.TemporaryDirectory() as scratch:
            run(Path(scratch), family, args.vertices, count, args.epsilon, args.workers)


if __name__ == "__main__":
    main()
