#!/usr/bin/env python3
"""Download large public graphs for `augmatch bench`.

    data/download.py roads/NY GHS_psdef/cvxbqp1

GROUP/NAME is a matrix of the SuiteSparse Matrix Collection, and roads/REGION a road network of the 9th DIMACS
Implementation Challenge. A file that is already there is kept, and one that arrives damaged is not.
"""

import argparse
import gzip
import http.client
import re
import shlex
import shutil
import sys
import tarfile
import tempfile
import urllib.request
import zlib
from pathlib import Path

SUITESPARSE = "https://sparse.tamu.edu/MM"
ROADS = "https://www.diag.uniroma1.it/challenge9/data/USA-road-d"
REGIONS = ("NY", "BAY", "COL", "FLA", "NW", "NE", "CAL", "LKS", "E", "W", "CTR", "USA")
MATRICES = ("GHS_psdef/cvxbqp1", "Janna/Serena", "GHS_psdef/audikw_1", "vanHeukelum/cage15", "Schenk/nlpkkt160")
#: Seconds of silence after which a download is given up.
PATIENCE = 60
BLOCK = 1 << 20


def fetch(url: str, file: Path) -> None:
    """Save a gzip file, and read it through so that its checksum is tested."""
    with urllib.request.urlopen(url, timeout=PATIENCE) as response, file.open("wb") as out:
        shutil.copyfileobj(response, out, BLOCK)
    if not file.stat().st_size:
        raise ValueError("the server sent nothing")
    with gzip.open(file) as content:
        while content.read(BLOCK):
            pass


def unpack(archive: Path, member: str, file: Path) -> None:
    """Copy one member out, so that the archive has no say in where anything is written."""
    with tarfile.open(archive) as members, file.open("wb") as out:
        content = members.extractfile(member)
        if content is None:
            raise ValueError(f"{member} is not a file")
        shutil.copyfileobj(content, out, BLOCK)


def download(graph: str, folder: Path, mirror: str | None) -> str:
    """Make sure that the graph is in the folder, and return the command that measures it."""
    if not re.fullmatch(r"\w[\w.+-]*/\w[\w.+-]*", graph):
        raise ValueError("write GROUP/NAME or roads/REGION; --list shows some")
    group, name = graph.split("/")
    roads = group == "roads"
    file = folder / (f"USA-road-d.{name}.gr.gz" if roads else f"{group}-{name}.mtx")
    if not file.exists():
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            fetched, matrix = Path(scratch, "fetched"), Path(scratch, "matrix")
            fetch(f"{mirror or ROADS}/{file.name}" if roads else f"{mirror or SUITESPARSE}/{graph}.tar.gz", fetched)
            if not roads:
                unpack(fetched, f"{name}/{name}.mtx", matrix)
            (fetched if roads else matrix).replace(file)
    return f"augmatch bench {shlex.quote(str(file))}" + ("" if roads else " -- --weights abs")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("graphs", nargs="*", metavar="GRAPH")
    parser.add_argument("--list", action="store_true", help="show the road networks and a few matrices")
    parser.add_argument("--into", type=Path, default=Path(__file__).parent / "large", metavar="FOLDER")
    parser.add_argument("--mirror", metavar="URL", help="where the collection's files are")
    args = parser.parse_args()
    if args.list:
        print(*(f"roads/{region}" for region in REGIONS), *MATRICES, sep="\n")
    elif not args.graphs:
        parser.error("name a graph, or pass --list")
    code = 0
    for graph in args.graphs:
        try:
            print(download(graph, args.into, args.mirror), flush=True)
        except (OSError, EOFError, KeyError, ValueError, http.client.HTTPException, tarfile.TarError, zlib.error) as why:
            print(f"cannot get {graph}: {why}", file=sys.stderr)
            code = 1
    return code


if __name__ == "__main__":
    sys.exit(main())
