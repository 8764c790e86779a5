#!/usr/bin/env python3
"""Hold the solver against its targets for speed: beside an older build, beside Suitor, and on one worker and two.

    benches/targets.py OLDER --python target/peers/venv/bin/python    # all families, in about four minutes
    benches/targets.py OLDER --growth                                 # 10 against 100 million edges

OLDER is another `augmatch` command, and the Python must have NetworKit, as it does after `benches/run`. Each time is
the least of its runs, which take turns. The growth needs 6 GB of memory and 2.5 GB of temporary files.
"""

import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from common import BINARY, FAMILIES, ROOT, Report, call, generate, heading, measure, parser, row

#: The families on which closing does most of the work.
CLOSING = ("geometric", "geometric-sharp", "clustered", "cliques")
#: The vertices of graphs with 10 and 100 million edges.
GROWTH = (1_250_000, 12_500_000)


class Figures(NamedTuple):
    """A family's seconds to solve with two workers, to a proven 1 % unless the name says otherwise."""

    ours: float
    older: float
    exact: float
    older_exact: float
    suitor: float
    one_worker: float
    serial_share: float
    #: The bytes a vertex that closing adds to the peak.
    memory: float
    exact_memory: float


def seconds(report: Report) -> float:
    return float(report["seconds"]["solve"])


def quickest(graph: Path, runs: list[tuple[Path, int]], epsilon: float, repeats: int) -> list[Report]:
    """Return the quickest report of each command with its number of workers."""
    flags = ["solve", graph, "--epsilon", epsilon]
    turns = [[measure(*flags, "-w", workers, binary=binary) for binary, workers in runs] for _ in range(repeats)]
    return [min(reports, key=seconds) for reports in zip(*turns, strict=True)]


def peak_before_closing(graph: Path, report: Report) -> int:
    if any(stage["stage"] == "close" for stage in report["stages"]):
        # So wide a gap ends the run after its first few rounds, in which the memory of the rounds peaks.
        report = measure("solve", graph, "-w", 2, "--rounds-only", "--epsilon", 0.1)
    return int(report["peak_memory_bytes"])


def figures(graph: Path, older: Path, python: Path, repeats: int) -> Figures:
    ours, old, alone = quickest(graph, [(BINARY, 2), (older, 2), (BINARY, 1)], 0.01, repeats)
    exact, old_exact = quickest(graph, [(BINARY, 2), (older, 2)], 0, (repeats + 1) // 3 or 1)
    suitor = float(call(python, ROOT / "benches/peer.py", "suitor", graph).output.split()[1])
    before = peak_before_closing(graph, ours)
    memory, exact_memory = (max(0, run["peak_memory_bytes"] - before) / run["vertices"] for run in (ours, exact))
    times = seconds(ours), seconds(old), seconds(exact), seconds(old_exact), suitor, seconds(alone)
    return Figures(*times, ours["parallelism"]["serial_share"], memory, exact_memory)


def summary(table: dict[str, Figures]) -> None:
    speedups = {
        "proven 1 %": {family: f.older / f.ours for family, f in table.items()},
        "exact": {family: f.older_exact / f.exact for family, f in table.items()},
    }
    heading(["", "target", "measured"])
    for name, by_family in speedups.items():
        row([f"{name}, times as fast as the older build", "1.5", f"{geometric_mean(by_family.values()):.2f}"])
        if closing := [speedup for family, speedup in by_family.items() if family in CLOSING]:
            row(["the same on the geometric families and cliques", "2", f"{geometric_mean(closing):.2f}"])
        speedup, family = min((speedup, family) for family, speedup in by_family.items())
        row(["the same at worst", "1", f"{speedup:.2f} (`{family}`)"])
    each = table.values()
    row(["proven 1 % ÷ Suitor", "at most 1.4", f"{geometric_mean(f.ours / f.suitor for f in each):.2f}"])
    row(["`-w 1` ÷ `-w 2`", "1.7", f"{geometric_mean(f.one_worker / f.ours for f in each):.2f}"])
    shares = [f.serial_share for f in each]
    row(["serial share", "under 10 %", f"{geometric_mean(shares):.1%}, at most {max(shares):.1%}"])
    memory = f"at most {max(f.memory for f in each):.0f} at 1 %, and {max(f.exact_memory for f in each):.0f} if exact"
    row(["closing's extra bytes a vertex", "150", memory])


def compare(families: list[str], vertices: int, older: Path, python: Path, repeats: int) -> None:
    table: dict[str, Figures] = {}
    times = ["1 %, s", "older", "exact, s", "older", "Suitor, s", "1 % with `-w 1`, s"]
    heading(["family", *times, "serial share", "closing's bytes a vertex", "if exact"])
    for family in families:
        with tempfile.TemporaryDirectory() as scratch:
            table[family] = figures(generate(Path(scratch), family, vertices), older, python, repeats)
        *solves, share, memory, exact_memory = table[family]
        row([f"`{family}`", *(f"{s:.2f}" for s in solves), f"{share:.1%}", f"{memory:.0f}", f"{exact_memory:.0f}"])
    summary(table)


def growth(families: list[str], older: Path) -> None:
    heading(["family", "build", "10 million edges, s", "100 million, s", "ratio (the target is at most 15)"])
    for family in families:
        sizes = []
        for vertices, repeats in zip(GROWTH, (3, 1), strict=True):
            with tempfile.TemporaryDirectory() as scratch:
                graph = generate(Path(scratch), family, vertices, 8 * vertices)
                sizes.append(map(seconds, quickest(graph, [(BINARY, 2), (older, 2)], 0.01, repeats)))
        for build, small, large in zip(("this", "older"), *sizes, strict=True):
            row([f"`{family}`", build, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}"])


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("older", type=Path, help="the command to compare with")
    flags.add_argument("--python", type=Path, default=Path(sys.executable), help="one that has NetworKit")
    flags.add_argument("--family", action="append", choices=FAMILIES, help="default: all, or two for the growth")
    flags.add_argument("--vertices", type=int, default=500_000)
    flags.add_argument("--repeats", type=int, default=2, help="exact solves get a third as many")
    flags.add_argument("--growth", action="store_true", help="compare 10 and 100 million edges instead")
    args = flags.parse_args()
    if args.growth:
        growth(args.family or ["random", "geometric"], args.older)
    else:
        compare(args.family or list(FAMILIES), args.vertices, args.older, args.python, args.repeats)


if __name__ == "__main__":
    main()
