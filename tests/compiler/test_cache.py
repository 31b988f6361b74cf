"""Machine code is never stale, and a cache that is shared, damaged or absent does no harm."""

import os
import pickle
from math import inf

import numpy as np
import pytest

from semiring import Matrix, backend, define
from tests.helpers import finish, python, start

SURCHARGE = 1.0
PROGRAM = """
import sys
from semiring import Matrix, define
TOLL = float(sys.argv[1])
def helper(a):
    return a + {fee}
def make(extra):
    return lambda a, b: helper(a) + b + TOLL + extra
S = define("tolls", zero=float("inf"), one=0.0, add=min, mul=make(float(sys.argv[2])))
A = Matrix([[1.0]], S)
print((A @ A)[0, 0])
"""


def surcharged(a):
    return a + SURCHARGE


def job(cache, toll=0, extra=0, fee=0):
    settings = {"SEMIRING_CACHE_DIR": cache, "SEMIRING_COMPILE": "always"}
    return start(PROGRAM.format(fee=fee), toll, extra, **settings)


def stamps(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.iterdir()}


def test_edits_in_this_process_are_seen(compiled, monkeypatch):
    extra, table = 0.0, np.zeros(1)

    def mul(a, b):
        return surcharged(a) + b + extra + table[0]

    A = Matrix([[1.0]], define("edited", zero=inf, one=0.0, add=min, mul=mul))
    assert backend(A).compiled
    assert (A @ A)[0, 0] == 3
    monkeypatch.setitem(globals(), "SURCHARGE", 10.0)
    assert (A @ A)[0, 0] == 12
    extra = 100.0
    assert (A @ A)[0, 0] == 112
    table[0] = 1000
    assert (A @ A)[0, 0] == 1112
    monkeypatch.setitem(globals(), "surcharged", lambda a: a)
    assert (A @ A)[0, 0] == 1102


def test_a_changed_attribute_is_seen(compiled):
    class Limited:
        zero, one, limit = 0.0, 1.0, 5.0
        add = staticmethod(max)

        def mul(self, a, b):
            return min(a * b, self.limit)

    A = Matrix([[3.0]], Limited())
    assert (A @ A)[0, 0] == 5
    A.semiring.limit = 7.0
    assert (A @ A)[0, 0] == 7


def test_a_new_name_that_hides_another_is_seen(compiled, monkeypatch):
    class Base:
        zero, one = inf, 0.0
        add = staticmethod(min)

        def mul(self, a, b):
            return abs(a) + b

    class Derived(Base):
        pass

    A = Matrix([[4.0]], Derived())
    assert (A @ A)[0, 0] == 8
    monkeypatch.setitem(globals(), "abs", lambda a: 2 * a)
    assert (A @ A)[0, 0] == 12
    Derived.mul = lambda self, a, b: max(a, b)
    assert (A @ A)[0, 0] == 4


@pytest.mark.slow
def test_the_next_process_uses_the_cache_and_survives_damage_to_it(tmp_path):
    assert finish(job(tmp_path)) == "2.0"
    written = stamps(tmp_path)
    assert written
    assert finish(job(tmp_path)) == "2.0"
    assert stamps(tmp_path) == written
    for path in tmp_path.iterdir():
        path.write_bytes(path.read_bytes()[:2000] + b"damage")
    assert finish(job(tmp_path)) == "2.0"
    assert all(path.stat().st_size > 2006 for path in tmp_path.iterdir())


@pytest.mark.slow
def test_edits_between_processes_are_seen(tmp_path):
    edits = [{}, {"toll": 10}, {"extra": 20}, {"fee": 30}]
    assert [float(finish(job(tmp_path, **edit))) for edit in edits] == [2, 12, 22, 32]


@pytest.mark.slow
def test_eight_processes_race_on_an_empty_cache(tmp_path):
    for _ in range(2):  # the second round reads what the first left
        racers = [job(tmp_path, toll=i % 4) for i in range(8)]
        assert [float(finish(racer)) for racer in racers] == [2, 3, 4, 5] * 2
    assert {path.suffix for path in tmp_path.iterdir()} == {".bin"}


@pytest.mark.slow
def test_it_runs_with_no_place_for_a_cache(tmp_path):
    (tmp_path / "file").touch()
    assert finish(job(tmp_path / "file" / "cache")) == "2.0"


def test_a_small_job_imports_nothing_heavy():
    code = """
        import sys, semiring, algorithms
        semiring.Matrix([[1.0] * 8] * 8, semiring.MinPlus()).closure()
        print(sorted({"numba", "scipy", "hypothesis", "pandas", "rich"} & set(sys.modules)))
    """
    assert python(code) == "[]"


posix = pytest.mark.skipif(os.name != "posix", reason="it needs Unix permissions")


JOB = """
    import sys
    from semiring import Matrix, MaxMin, MinMax, MinPlus
    A = Matrix([[1.0]], {"a": MinPlus, "b": MaxMin, "c": MinMax}[sys.argv[1]]())
    print((A + A)[0, 0])
"""


def run(cache, name="a", **settings):
    return python(JOB, name, SEMIRING_CACHE_DIR=cache, SEMIRING_COMPILE="always", **settings)


class Touch:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


@posix
@pytest.mark.slow
@pytest.mark.parametrize("opened", ["folder", "file"])
def test_the_cache_loads_nothing_that_others_could_have_written(tmp_path, opened):
    from semiring.compiler.cache import _checksum

    run(cache := tmp_path / "cache")
    payload = pickle.dumps(Touch(tmp_path / "loaded"))
    for path in cache.iterdir():
        path.write_bytes(_checksum(path, payload) + payload)
        (cache if opened == "folder" else path).chmod(0o777)
    assert run(cache) == "1.0"
    assert not (tmp_path / "loaded").exists()


@pytest.mark.slow
def test_the_cache_has_a_cap_and_drops_the_least_recently_used(tmp_path):
    (other := tmp_path / "other.bin").write_bytes(bytes(100_000))
    run(tmp_path, "a")
    first = set(tmp_path.iterdir()) - {other}
    run(tmp_path, "b")
    second = set(tmp_path.iterdir()) - first - {other}
    run(tmp_path, "a")
    run(tmp_path, "c", SEMIRING_CACHE_MB=2.5 * sum(path.stat().st_size for path in first) / 1e6)
    assert first | {other} < set(tmp_path.iterdir())
    assert second
    assert not second & set(tmp_path.iterdir())
