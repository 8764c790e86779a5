#!/usr/bin/env python3
"""Compare the paper engine with the priced one, and the coreset oracle with the default.

    benches/engines.py [GRAPH ...]

Without arguments it takes the graphs in data/. Shares are of the optimum, which `--epsilon 0` finds.
"""

from pathlib import Path

from common import ROOT, heading, parser, row, solve

RUNS: dict[str, list[str]] = {
    "paper": ["--engine", "paper"],
    "priced": ["--rounds-only"],
    "priced, coreset": ["--rounds-only", "--oracle", "coreset"],
}
#: The augmenting rounds after which the share is shown.
MARKS = (1, 2, 4, 8, 16, 32, 64, 128)


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("graphs", nargs="*", type=Path, default=sorted(ROOT.glob("data/*.mtx")))
    graphs = flags.parse_args().graphs
    heading(["graph", "engine", *map(str, MARKS), "last", "rounds", "oracle iterations", "seconds"])
    for graph in graphs:
        best = solve(graph, "--epsilon", 0)["weight"]
        for name, run in RUNS.items():
            report = solve(graph, "-w", 2, *run)
            rounds = [r for r in report["rounds"] if r["stage"] == "augment"]
            shares = [f"{100 * r['weight'] / best:.1f}" for r in rounds]
            marks = [shares[mark - 1] if mark <= len(shares) else "" for mark in MARKS]
            costs = [len(rounds), sum(r["oracle_iterations"] for r in rounds), f"{report['seconds']['solve']:.2f}"]
            row([graph.name.split(".")[0], name, *marks, shares[-1], *costs])


if __name__ == "__main__":
    main()
