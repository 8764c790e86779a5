#!/usr/bin/env python3
"""Find perfect matchings of least cost beside LEMON and OR-Tools. `benches/run costs` installs them first.

It also times two graphs that are cut from those: one with no perfect matching, and one with sides of 1 to 10.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean

from common import BINARY, ROOT, call, heading, parser, row, solve
from peers import LEMON, peer

#: Each family, and whether it has two sides.
FAMILIES = {"delaunay": False, "planted": False, "planted-two-sided": True, "two-clouds": True}


def cut(graph: Path, name: str, keep: Callable[[int, int], bool]) -> Path:
    file = graph.with_name(name)
    with graph.open() as lines:
        file.write_text("".join(line for line in lines if keep(*map(int, line.split()[:2]))))
    return file


def compare(scratch: Path, vertices: int, repeats: int) -> None:
    heading(["graph", "augmatch", "LEMON", "OR-Tools", "LEMON ÷ augmatch", "OR-Tools ÷ augmatch"])
    ratios: dict[str, list[float]] = {"LEMON": [], "OR-Tools": []}
    for family, is_two_sided in FAMILIES.items():
        graph = scratch / family
        call(BINARY, "generate", family, "--vertices", vertices, "-o", graph)
        report = solve(graph, "--minimize", "--perfect", "-w", 2, *["--bipartite"] * is_two_sided, repeats=repeats)
        ours = report["seconds"]["solve"]
        others = {"LEMON": peer(repeats, LEMON, graph, "perfect")}
        if is_two_sided:
            others["OR-Tools"] = peer(repeats, sys.executable, ROOT / "benches/peer.py", "assignment", graph)
        for name, result in others.items():
            if result.weight != report["weight"]:
                raise SystemExit(f"{family}: the cost is {report['weight']}, and that of {name} {result.weight}")
            ratios[name].append(result.seconds / ours)
        seconds = [f"{others[name].seconds:.2f}" if name in others else "" for name in ratios]
        row([family, f"{ours:.2f}", *seconds, *(f"{ratios[name][-1]:.1f}" if name in others else "" for name in ratios)])
    row(["geometric mean", "", "", "", *(f"{geometric_mean(values):.1f}" for values in ratios.values())])


def awkward(scratch: Path, vertices: int, repeats: int) -> None:
    # A tenth of the vertices keep only their edges to a twentieth, so half of them cannot be matched.
    needy, wanted = range(1, vertices // 10 + 1), range(vertices // 10 + 1, 3 * vertices // 20 + 1)
    crowded = cut(scratch / "planted", "crowded", lambda u, v: u not in needy and v not in needy)
    with crowded.open("a") as file:
        file.writelines(f"{u} {wanted[u * k % len(wanted)]} {u * k * 7919 % 10**6}\n" for u in needy for k in (1, 3, 7))
    lopsided = cut(scratch / "two-clouds", "lopsided", lambda u, _: u <= vertices // 20)
    heading(["graph", "pairs", "seconds to solve", "whole process with --perfect"])
    for name, graph, flags in [("no perfect matching", crowded, []), ("sides of 1 to 10", lopsided, ["--bipartite"])]:
        report = solve(graph, "--minimize", "-w", 2, *flags, repeats=repeats)
        started = time.perf_counter()
        command = [str(BINARY), "solve", str(graph), "--minimize", "--perfect", "-w", "2", *flags]
        code = subprocess.run(command, capture_output=True, check=False).returncode
        whole = time.perf_counter() - started
        row([name, report["pairs"], f"{report['seconds']['solve']:.2f}", f"{whole:.2f}, exit code {code}"])


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--vertices", type=int, default=200_000)
    flags.add_argument("--repeats", type=int, default=5)
    args = flags.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        compare(Path(scratch), args.vertices, args.repeats)
        awkward(Path(scratch), args.vertices, args.repeats)


if __name__ == "__main__":
    main()
