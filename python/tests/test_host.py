"""Living in another's process: its threads, its Ctrl-C and its memory."""

import os
import signal
import threading
import time
from pathlib import Path

import pytest

import mddc

PIGEONS = """array[1..14] of var 1..13: x;
    constraint forall(i, j in 1..14 where i < j)(x[i] != x[j]);"""


def started_here():
    """Return the commands of the other processes that run in the test's folder."""
    commands = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if int(process.name) != os.getpid() and (process / "cwd").samefile("."):
                commands.append((process / "cmdline").read_text())
        except OSError:
            continue
    return commands


def interrupt(call, is_under_way):
    """Send Ctrl-C from another thread, which can only run if the call has released the GIL."""

    def press():
        deadline = time.monotonic() + 30
        while not is_under_way() and time.monotonic() < deadline:
            time.sleep(0.02)
        os.kill(os.getpid(), signal.SIGINT)

    # A shell starts a job in the background with Ctrl-C ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    presser = threading.Thread(target=press)
    start = time.monotonic()
    presser.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        presser.join()
        signal.signal(signal.SIGINT, earlier)
    # Left alone, each of the calls would take 100 s.
    assert time.monotonic() - start < 25


def after_work(seconds):
    start = time.process_time()
    return lambda: time.process_time() - start > seconds


def test_ctrl_c_stops_a_build():
    interrupt(lambda: mddc.read("endless.mzn", time_limit=100), after_work(0.5))
    assert mddc.read("pay.mzn").count() == 7


def test_ctrl_c_stops_a_question():
    relation = mddc.from_rows([[1]], time_limit=100)
    interrupt(lambda: relation.sample(10**15), after_work(0.2))


def test_ctrl_c_stops_minizinc_and_leaves_no_file(folder, write):
    slow = write("slow.mzn", "var 0..sum(i, j in 1..100000)(i * j mod 2): x;")
    interrupt(lambda: mddc.read(slow, time_limit=100), lambda: "model.mzn" in str(started_here()))
    assert started_here() == []
    assert list((folder / "scratch").iterdir()) == []


def test_ctrl_c_stops_a_solver_behind_the_front_and_its_keeper(write):
    model = write("pigeons.mzn", PIGEONS)
    seen = set()

    def is_solving():
        words = {word for command in started_here() for word in command.split("\0")}
        seen.update(os.path.basename(word) for word in words)
        return {"fzn-gecode", "front", "keep"} <= seen

    interrupt(lambda: mddc.solve(model, solver="gecodenative", auto=True, timeout=100), is_solving)
    assert is_solving()
    deadline = time.monotonic() + 10
    while started_here() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert started_here() == []


def test_the_memory_limit_leaves_out_what_the_host_holds(write):
    ballast = b"\1" * 300_000_000
    assert mddc.read("queens.mzn", data={"n": 5}, memory_limit="200M").count() == 10
    with pytest.raises(mddc.LimitError, match="memory limit of 20"):
        mddc.from_rows([[1] * 500], memory_limit=20_000_000).sample(10**9)
    assert ballast[-1] == 1
