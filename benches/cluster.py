#!/usr/bin/env python3
"""Compare several processes on loopback with one: memory, the cost of encryption, time, traffic and balance.

    benches/cluster.py            # all tables
    benches/cluster.py targets    # only the memory of eight processes, and the cost of encryption

It needs GNU time, localhost ports from 2101, and 1 GB of temporary files.
"""

import json
import os
import secrets
import statistics
import subprocess
import tempfile
from pathlib import Path

from common import BINARY, FAMILIES, Report, generate, heading, parser, row, solve

#: GNU time. A child's own peak would start from this script's.
PEAK = ["time", "-f", "%M"]
VERTICES = 2_500_000
EDGES = 20_000_000


def together(graph: Path, count: int, *flags: str, encrypted: bool = True) -> tuple[Report, list[int]]:
    """Return the report of so many processes of one worker, and the peak memory of each."""
    report = graph.with_name("report.json")
    command = [*PEAK, BINARY, "solve", graph, "-q", "-w", 1, "-o", graph.with_name("pairs"), "--report", report, *flags]
    commands = [[*map(str, command), "-n", str(count), "-p", str(index)] for index in range(count)]
    # On loopback, processes without a secret talk in the clear.
    env = {name: value for name, value in os.environ.items() if name != "AUGMATCH_TOKEN"}
    if encrypted:
        env["AUGMATCH_TOKEN"] = secrets.token_hex()
    processes = [subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=env) for command in commands]
    said = [process.communicate()[1] for process in processes]
    if any(process.returncode for process in processes):
        raise SystemExit("".join(said))
    return json.loads(report.read_text()), [1024 * int(text) for text in said]


def targets(scratch: Path) -> None:
    graphs = {family: generate(scratch, family, VERTICES, EDGES) for family in ("random", "geometric")}
    heading(["graph", "1 process, MB", "the largest of 8, MB", "of one"])
    for family, *flags in [["random"], ["geometric", "--rounds-only"], ["geometric"]]:
        one, eight = (max(together(graphs[family], count, *flags)[1]) for count in (1, 8))
        row([" ".join([family, *flags]), f"{one / 1e6:.0f}", f"{eight / 1e6:.0f}", f"{eight / one:.0%}"])

    heading(["2 processes on random", "in the clear, s", "encrypted, s", "median cost in 5 pairs of runs"])
    pairs = [[together(graphs["random"], 2, encrypted=on)[0]["seconds"] for on in (False, True)] for _ in range(5)]
    for part in ("total", "solve"):
        medians = (statistics.median(pair[side][part] for pair in pairs) for side in (0, 1))
        cost = statistics.median(encrypted[part] / clear[part] - 1 for clear, encrypted in pairs)
        row([part, *(f"{seconds:.2f}" for seconds in medians), f"{cost:+.1%}"])


def speed(scratch: Path) -> None:
    heading(["family", "1 × 2 workers, s", "2 × 1 worker, s", "ratio", "with reading", "8 workers: most held ÷ fair"])
    for family in FAMILIES:
        graph = generate(scratch, family, 200_000)
        one = solve(graph, "-w", 2, repeats=5)["seconds"]
        two = sorted((together(graph, 2)[0]["seconds"] for _ in range(5)), key=lambda s: float(s["solve"]))[2]
        eight = solve(graph, "-w", 8)
        ratios = [two["solve"] / one["solve"], two["total"] / one["total"]]
        ratios.append(max(eight["edges_held"]) / (2 * eight["edges"] / 8))
        row([family, f"{one['solve']:.3f}", f"{two['solve']:.3f}", *(f"{ratio:.2f}" for ratio in ratios)])


def sizing(scratch: Path) -> None:
    heading(["vertices", "edges", "processes", "peak MB", "of one", "rounds", "oracle iterations", "MB sent in rounds"])
    for vertices, edges in [(200_000, EDGES), (VERTICES, EDGES)]:
        graph, alone = generate(scratch, "random", vertices, edges), 0
        for count in (1, 2, 4, 8):
            report, peaks = together(graph, count)
            alone, rounds = alone or peaks[0], report["rounds"]
            iterations, sent = (sum(r[key] for r in rounds) for key in ("oracle_iterations", "bytes_sent"))
            memory = [f"{max(peaks) / 1e6:.0f}", f"{max(peaks) / alone:.0%}"]
            row([f"{vertices:,}", f"{edges:,}", count, *memory, len(rounds), iterations, f"{sent / 1e6:.0f}"])


if __name__ == "__main__":
    tables = {"targets": targets, "speed": speed, "sizing": sizing}
    options = parser(__doc__)
    options.add_argument("table", nargs="?", choices=tables, help="the one table to print")
    chosen = options.parse_args().table
    with tempfile.TemporaryDirectory() as folder:
        for name in [chosen] if chosen else tables:
            tables[name](Path(folder))
