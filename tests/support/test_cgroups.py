"""The limits of a container."""

import pytest

from semiring.support import cgroups


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000\n"}, 2),
        ({"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 1),
        ({"cpu.max": "max 100000\n"}, 64),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 64),
    ],
)
def test_a_containers_share_of_64_cores(files, cores, tmp_path):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert min([64, *cgroups.cores(tmp_path, tmp_path / "absent")]) == cores


@pytest.mark.parametrize(
    ("membership", "folder", "memory"),
    [
        ("0::/slurm/job/step\n", "", "memory.max"),
        ("5:cpu,memory:/slurm/job/step\n", "memory", "memory.limit_in_bytes"),
    ],
)
def test_the_limit_of_a_group_below_the_root(membership, folder, memory, tmp_path):
    (tmp_path / "cgroup").write_text(membership)
    for group, limit in {"slurm/job/step": "max", "slurm/job": "4000", "other": "10"}.items():
        (tmp_path / folder / group).mkdir(parents=True, exist_ok=True)
        (tmp_path / folder / group / memory).write_text(limit)
    assert cgroups.memory(tmp_path, tmp_path / "cgroup") == [4000]
