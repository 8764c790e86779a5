#!/usr/bin/env python3
"""Compare several processes on loopback with one: time, memory, traffic and balance.

    benches/cluster.py

It needs GNU time, localhost ports from 2101, and 450 MB of temporary files.
"""

import json
import subprocess
import tempfile
from pathlib import Path

from common import BINARY, FAMILIES, Report, generate, heading, parser, row, solve

#: GNU time. A child's own peak would start from this script's.
PEAK = ["time", "-f", "%M"]


def together(graph: Path, count: int) -> tuple[Report, list[int]]:
    """Return the report of so many processes of one worker, and the peak memory of each."""
    report = graph.with_name("report.json")
    command = [*PEAK, BINARY, "solve", graph, "-q", "-w", 1, "-o", graph.with_name("pairs"), "--report", report]
    commands = [[*map(str, command), "-n", str(count), "-p", str(index)] for index in range(count)]
    processes = [subprocess.Popen(command, stderr=subprocess.PIPE, text=True) for command in commands]
    said = [process.communicate()[1] for process in processes]
    if any(process.returncode for process in processes):
        raise SystemExit("".join(said))
    return json.loads(report.read_text()), [1024 * int(text) for text in said]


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
    for vertices, edges in [(200_000, 20_000_000), (2_500_000, 20_000_000)]:
        graph, alone = generate(scratch, "random", vertices, edges), 0
        for count in (1, 2, 4, 8):
            report, peaks = together(graph, count)
            alone, rounds = alone or peaks[0], report["rounds"]
            iterations, sent = (sum(r[key] for r in rounds) for key in ("oracle_iterations", "bytes_sent"))
            memory = [f"{max(peaks) / 1e6:.0f}", f"{max(peaks) / alone:.0%}"]
            row([f"{vertices:,}", f"{edges:,}", count, *memory, len(rounds), iterations, f"{sent / 1e6:.0f}"])


if __name__ == "__main__":
    parser(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder:
        speed(Path(folder))
        sizing(Path(folder))
