"""What the benchmarks share: the program, its generated graphs, timed runs and tables."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("AUGMATCH", ROOT / "target/release/augmatch"))

#: Each family with its usual number of edges a vertex.
FAMILIES: dict[str, float] = {
    "random": 8,
    "correlated": 8,
    "geometric": 8,
    "geometric-sharp": 8,
    "mesh": 3,
    "power-law": 8,
    "log-weights": 8,
    "unit": 1.5,
    "cliques": 8,
    "six-dimensions": 8,
    "clustered": 8,
    "grid": 8,
}

Report = dict[str, Any]


class Finished(NamedTuple):
    output: str
    seconds: float


def parser(description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)


def call(*command: object) -> Finished:
    """Run a command that must succeed, and time its whole process."""
    started = time.perf_counter()
    done = subprocess.run([str(part) for part in command], check=True, stdout=subprocess.PIPE, text=True)
    return Finished(done.stdout, time.perf_counter() - started)


def cargo_bench(name: str, *arguments: object) -> Finished:
    """Run one of the benchmarks that are written in Rust."""
    return call("cargo", "bench", "-q", "--manifest-path", ROOT / "Cargo.toml", "--bench", name, "--", *arguments)


def generate(folder: Path, family: str, vertices: int, edges: int | None = None) -> Path:
    file = folder / f"{family}.txt"
    count = edges or int(vertices * FAMILIES[family])
    call(BINARY, "generate", family, "--vertices", vertices, "--edges", count, "-o", file)
    return file


def measure(*arguments: object, binary: Path = BINARY) -> Report:
    """Run a command that finds a matching, and return its report. Its total time is that of the whole process."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "report.json")
        done = call(binary, *arguments, "-q", "-o", Path(scratch, "pairs.tsv"), "--report", file)
        report: Report = json.loads(file.read_text())
    report["seconds"]["total"] = done.seconds
    return report


def solve(graph: Path, *flags: object, repeats: int = 1) -> Report:
    """Return the report of the run with the median solve time."""
    reports = [measure("solve", graph, *flags) for _ in range(repeats)]
    return sorted(reports, key=lambda report: float(report["seconds"]["solve"]))[repeats // 2]


def heading(names: Sequence[str]) -> None:
    """Start a Markdown table."""
    print()
    row(names)
    print("|---" * len(names) + "|")


def row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
