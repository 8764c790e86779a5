"""Measure how fast `augmatch solve` reads a graph in several forms, and the peak memory of the whole run.

python3 benches/read.py [--vertices N] [--edges M] [--plain-only]
"""

import gzip
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import BINARY, call, generate, heading, measure, parser, row

#: Lines in other forms, from the fields of a plain one.
FORMS = {
    "CSV, decimal weights": "{0},{1},{2}.25\n",
    "TSV, names as ids": "node{0}\tnode{1}\t{2}\n",
    "quoted ids, decimal commas": '"node {0}";"node {1}";{2},25\n',
}
#: The memory that a solve is allowed.
BYTES_AN_EDGE, BYTES_A_VERTEX = 40, 200


def other_forms(plain: Path, vertices: int, edges: int) -> Iterator[tuple[str, Path, int]]:
    """Yield the graph in each form: a name, the file, and the length of its text."""
    file = plain.with_name("other.mtx")
    call(BINARY, "generate", "random", "--vertices", vertices, "--edges", edges, "-o", file)
    yield "Matrix Market", file, file.stat().st_size
    file = plain.with_name("other.txt")
    for name, form in FORMS.items():
        with plain.open() as lines, file.open("w") as out:
            out.writelines(form.format(*line.split()) for line in lines)
        yield name, file, file.stat().st_size
    with plain.open("rb") as text, gzip.open(file, "wb", compresslevel=1) as archive:
        shutil.copyfileobj(text, archive)
    yield "plain, gzip", file, plain.stat().st_size


def show_speed(name: str, file: Path, size: int, repeats: int) -> None:
    """The best of some runs, from the start of the process until the edges are on their workers."""
    runs = [[measure("solve", file, "--epsilon", 0.9, "-w", workers) for _ in range(repeats)] for workers in (1, 2)]
    seconds = [min(report["seconds"]["read"] for report in reports) for reports in runs]
    row([name, *(f"{size / 1e6 / best:.0f}" for best in seconds)])


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--vertices", type=int, default=500_000)
    flags.add_argument("--edges", type=int, default=5_000_000)
    flags.add_argument("--repeats", type=int, default=3)
    flags.add_argument("--plain-only", action="store_true", help="leave out the other forms")
    args = flags.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        plain = generate(Path(scratch), "random", args.vertices, args.edges)
        heading(["form", "MB of text a second, -w 1", "-w 2"])
        show_speed("plain", plain, plain.stat().st_size, args.repeats)
        for form in [] if args.plain_only else other_forms(plain, args.vertices, args.edges):
            show_speed(*form, args.repeats)
        report = measure("solve", plain, "-w", 2)
    allowed = BYTES_AN_EDGE * report["edges"] + BYTES_A_VERTEX * report["vertices"]
    heading(["peak MB of a solve", f"share of {BYTES_AN_EDGE} bytes an edge plus {BYTES_A_VERTEX} a vertex"])
    peak = report["peak_memory_bytes"]
    row([f"{peak / 1e6:.0f}", f"{peak / allowed:.0%}"])


if __name__ == "__main__":
    main()
