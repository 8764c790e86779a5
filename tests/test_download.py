"""data/download.py against a server on loopback."""

import functools
import gzip
import http.server
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import threading
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parent.parent / "data/download.py"
MATRIX = b"%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 5\n"
ROADS = gzip.compress(b"p sp 2 1\na 1 2 5\n")


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Download(unittest.TestCase):
    def setUp(self):
        self.served, self.into = (Path(self.enterContext(tempfile.TemporaryDirectory())) for _ in range(2))
        handler = functools.partial(Quiet, directory=self.served)
        self.server = self.enterContext(http.server.HTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=self.server.serve_forever, daemon=True).start()
        self.addCleanup(self.server.shutdown)

    def download(self, *graphs):
        flags = ["--into", self.into, "--mirror", f"http://127.0.0.1:{self.server.server_port}"]
        command, direct = [sys.executable, SCRIPT, *graphs, *flags], {**os.environ, "no_proxy": "127.0.0.1"}
        return subprocess.run(command, check=False, capture_output=True, text=True, timeout=60, env=direct)

    def serve_matrix(self, name, member):
        (self.served / "Group").mkdir(exist_ok=True)
        with tarfile.open(self.served / f"Group/{name}.tar.gz", "w:gz") as archive:
            entry = tarfile.TarInfo(member)
            entry.size = len(MATRIX)
            archive.addfile(entry, io.BytesIO(MATRIX))

    def test_both_kinds_arrive_and_are_kept(self):
        self.serve_matrix("small", "small/small.mtx")
        (self.served / "USA-road-d.NY.gr.gz").write_bytes(ROADS)
        done = self.download("Group/small", "roads/NY")
        self.assertEqual((done.returncode, done.stdout.count("augmatch bench")), (0, 2), done.stderr)
        (self.served / "USA-road-d.NY.gr.gz").unlink()
        self.assertEqual(self.download("roads/NY").returncode, 0)
        files = {file.name: file.read_bytes() for file in self.into.iterdir()}
        self.assertEqual(files, {"Group-small.mtx": MATRIX, "USA-road-d.NY.gr.gz": ROADS})

    def test_what_is_missing_or_damaged_is_named_and_leaves_nothing(self):
        self.serve_matrix("other", "elsewhere.mtx")
        for region, content in {"CUT": ROADS[:-5], "PAGE": b"<html>", "EMPTY": b""}.items():
            (self.served / f"USA-road-d.{region}.gr.gz").write_bytes(content)
        graphs = ["Group/other", "roads/CUT", "roads/PAGE", "roads/EMPTY", "roads/ABSENT", "../up"]
        done = self.download(*graphs)
        self.assertEqual([line.split(":")[0] for line in done.stderr.splitlines()], [f"cannot get {g}" for g in graphs])
        self.assertEqual((done.returncode, list(self.into.iterdir())), (1, []))
