"""Threads, forks and interrupts."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import threadpoolctl

from semiring import (
    DistanceFlow,
    InputError,
    Matrix,
    MinPlus,
    Real,
    get_threads,
    set_threads,
)
from tests.helpers import finish, python, start

posix = pytest.mark.skipif(os.name != "posix", reason="it needs fork or signals")


def test_the_number_of_threads_has_one_setting(monkeypatch):
    monkeypatch.setenv("SEMIRING_THREADS", "3")
    assert get_threads() == 3
    set_threads(5)
    assert get_threads() == 5
    set_threads(None)
    assert get_threads() == 3
    with pytest.raises(InputError, match="from 1 up"):
        set_threads(0)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="it needs CPU affinity")
def test_the_default_is_the_cores_that_this_process_may_use():
    code = """
        import os, semiring
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        print(semiring.get_threads())
    """
    assert python(code, SEMIRING_THREADS="") == "1"


def test_eight_threads_share_matrices():
    rng = np.random.default_rng(0)
    A = Matrix(rng.uniform(1, 9, (300, 300)), MinPlus())
    ends, links = rng.integers(0, 200, (2, 600)), rng.integers(1, 9, (600, 2)).tolist()
    F = Matrix.from_edges(zip(*ends, map(tuple, links), strict=True), DistanceFlow())
    factors = F.factor()
    jobs = [A.closure, lambda: A @ A, F.closure, lambda: F @ F, lambda: factors.solve(F[:, :40])]
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda job: job(), jobs * 8))
    assert results == [job() for job in jobs] * 8


@posix
def test_a_fork_after_first_use():
    code = """
        import multiprocessing, numpy as np
        from semiring import Matrix, MinPlus
        def work(seed):
            x = np.random.default_rng(seed).uniform(1, 9, (300, 300))
            return Matrix(x, MinPlus()).closure().to_numpy().sum()
        here = [work(seed) for seed in range(4)]
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(work, range(4)) == here)
    """
    assert python(code) == "True"


@posix
@pytest.mark.slow
@pytest.mark.parametrize("method", ["floyd", "blocked", "squaring", "search"])
def test_ctrl_c_stops_a_long_closure_and_the_next_call_works(method):
    code = """
        import signal, sys, numpy as np
        from semiring import Matrix, MinPlus
        signal.signal(signal.SIGINT, signal.default_int_handler)
        A = Matrix(np.random.default_rng(0).uniform(1, 9, (7000, 7000)), MinPlus())
        before = A[:300, :300].closure(method=sys.argv[1])
        try:
            print("started", flush=True)
            A.closure(method=sys.argv[1])
        except KeyboardInterrupt:
            print("interrupted", A[:300, :300].closure(method=sys.argv[1]) == before)
    """
    process = start(code, method)
    assert process.stdout.readline() == "started\n"
    time.sleep(2)
    process.send_signal(signal.SIGINT)
    assert finish(process) == "interrupted True"


def test_blas_gets_its_threads_back():
    before, A = threadpoolctl.threadpool_info(), Matrix(np.ones((400, 400)), Real())
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda _: A @ A, range(12)))
    assert threadpoolctl.threadpool_info() == before
