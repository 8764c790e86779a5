"""Signals, threads, forks and progress."""

import io
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import tqdm

from augmatch import Dynamic, NoPerfectMatching, solve

# Only a call that would never return can run into this.
PATIENCE = 120


def test_ctrl_c_ends_a_call_that_cannot_end_by_itself(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    script = f"""
import augmatch, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    augmatch.solve({str(pipe)!r})
except KeyboardInterrupt:
    print(augmatch.solve([(1, 2, 3)]).weight)
"""
    # Opening a pipe waits for its reader, so the child is then inside the library.
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as child, open(pipe, "w"):
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=PATIENCE)[0] == b"3.0\n"
    assert child.returncode == 0


def test_other_threads_run_during_a_call(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with ThreadPoolExecutor() as pool:
        solving = pool.submit(solve, pipe)
        pipe.write_text("a b 2\n")
        assert solving.result(PATIENCE).weight == 2


def test_an_exception_of_the_callback_ends_the_solve_at_once():
    random = np.random.default_rng(6)
    graph = tuple(random.integers(1, 200_000, size=(3, 1_000_000)))
    rounds = []

    def interrupt(state):
        rounds.append(state)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(graph, epsilon=0, progress=interrupt)
    assert len(rounds) == 1


def test_progress_tells_of_every_round_on_the_calling_thread(large):
    seen = []
    solution = solve(large, progress=lambda state: seen.append((threading.current_thread(), state)))
    threads, rounds = zip(*seen, strict=True)
    assert set(threads) == {threading.current_thread()} and len(rounds) == len(solution.report["rounds"])
    assert (rounds[0].stage, rounds[-1].weight, rounds[-1].bound) == ("price", solution.weight, solution.bound)


def test_progress_fits_tqdm(large, capsys):
    with tqdm.tqdm(file=io.StringIO()) as bar:
        solution = solve(large, progress=bar)
    assert bar.n == len(solution.report["rounds"]) and "gap" in bar.postfix
    assert capsys.readouterr() == ("", "")
    solve(large, progress=True)
    assert f"{bar.n} rounds" in capsys.readouterr().err


def test_threads_may_solve_at_once_and_share_a_changing_graph(large):
    dynamic = Dynamic()

    def work(index):
        dynamic.insert(("rider", index), ("car", index), 2)
        dynamic.commit()
        return solve(large).pairs

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(8))) == [solve(large).pairs] * 8
    assert dynamic.weight == 16


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_can_solve_and_send_back_results_and_errors(large):
    expected = solve(large, workers=2).pairs
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solve, [large], {"workers": 2}).get(PATIENCE).pairs == expected
        with pytest.raises(NoPerfectMatching):
            pool.apply_async(solve, [[(1, 2), (2, 3)]], {"perfect": True}).get(PATIENCE)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_changing_graph_refuses_a_fork_rather_than_hang():
    held = [Dynamic([(1, 2, 3)], workers=2)]

    def in_child():
        with pytest.raises(RuntimeError, match="fork"):
            held[0].commit()
        held.clear()
        assert Dynamic([(1, 2, 4)]).weight == 4

    child = multiprocessing.get_context("fork").Process(target=in_child, daemon=True)
    child.start()
    child.join(PATIENCE)
    assert child.exitcode == 0 and held[0].commit().weight == 3
