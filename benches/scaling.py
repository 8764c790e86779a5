#!/usr/bin/env python3
"""Show how rounds, time and memory grow with the graph, to a proven 1 % with two workers.

    benches/scaling.py [--plot rounds.png]

The largest size needs up to 10 GB of memory and 2.5 GB of temporary files.
"""

import tempfile
from pathlib import Path

from common import FAMILIES, generate, heading, parser, row, solve

#: The memory that a solve should stay under, in bytes an edge and a vertex.
ALLOWANCE = (40, 200)
#: Graphs with more vertices than this are solved once.
LARGE = 2_000_000


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--family", action="append", choices=FAMILIES, help="default: all")
    flags.add_argument("--vertices", type=int, nargs="+", default=[1_250, 12_500, 125_000, 1_250_000, 12_500_000])
    flags.add_argument("--plot", type=Path, help="draw rounds against size into this file (needs matplotlib)")
    args = flags.parse_args()
    series: dict[str, list[tuple[float, float]]] = {}
    heading(["family", "edges", "rounds", "solve s", "whole s", "MB", "of the allowance", "rounds ×", "time ×"])
    for family in args.family or FAMILIES:
        last: tuple[int, float] | None = None
        for vertices in args.vertices:
            with tempfile.TemporaryDirectory() as scratch:
                report = solve(generate(Path(scratch), family, vertices), "-w", 2, repeats=1 if vertices > LARGE else 3)
            edges, rounds, seconds = report["edges"], len(report["rounds"]), report["seconds"]["solve"]
            memory, allowed = report["peak_memory_bytes"] or 0, ALLOWANCE[0] * edges + ALLOWANCE[1] * vertices
            growth = [f"{rounds / last[0]:.2f}", f"{seconds / last[1]:.1f}"] if last else ["", ""]
            times = [f"{seconds:.3f}", f"{report['seconds']['total']:.2f}"]
            row([family, f"{edges:,}", rounds, *times, f"{memory / 1e6:.0f}", f"{memory / allowed:.0%}", *growth])
            series.setdefault(family, []).append((edges, rounds))
            last = rounds, seconds
    if args.plot:
        import plots

        plots.rounds(series, args.plot)


if __name__ == "__main__":
    main()
