"""A built-in has nothing that a user's semiring cannot have."""

import importlib
import shutil
from pathlib import Path

import numpy as np
import pytest

from semiring import Matrix, backend, instances

DECIMALS, LINKS = [0.1, 0.2, 0.3], [(0.1, 2), (0.2, 5), (0.3, 1)]
SUBJECTS = {
    "MinPlus": (lambda m: m.MinPlus(), DECIMALS),
    "Real": (lambda m: m.Real(), [0.01, 0.02]),
    "Counting": (lambda m: m.Counting(), [1, 2]),
    "DistanceFlow": (lambda m: m.DistanceFlow(), LINKS),
    "KBest": (lambda m: m.KBest(m.MinPlus(), 2), DECIMALS),
    "Lexicographic": (lambda m: m.Lexicographic(m.MinPlus(), m.Counting()), LINKS),
}


@pytest.fixture(scope="module")
def elsewhere(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copy")
    shutil.copytree(Path(instances.__file__).parent, folder / "elsewhere")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        return importlib.import_module("elsewhere")


@pytest.mark.slow
@pytest.mark.parametrize("name", SUBJECTS)
def test_a_copy_of_the_folder_answers_and_compiles_alike(name, elsewhere):
    make, weights = SUBJECTS[name]
    ends = np.random.default_rng(0).integers(0, 20, (60, 2)).tolist()
    edges = [(u, v, weights[i % len(weights)]) for i, (u, v) in enumerate(ends)]
    ours, theirs = (Matrix.from_edges(edges, make(module)) for module in (instances, elsewhere))
    assert ours.closure().to_numpy().tolist() == theirs.closure().to_numpy().tolist()
    assert ours.plan().objections == theirs.plan().objections
    assert backend(theirs) == backend(ours)
    assert backend(theirs).compiled
