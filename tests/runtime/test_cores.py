"""CPU quotas, on mock files of control groups."""

import os

import pytest

import tbfc
from support import T0
from tbfc._api.significance import compare
from tbfc._base import cores


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Puts the process, with 16 cores in its mask, in `groups` that have `files`."""

    def machine(groups, files):
        for name, text in ({"own": groups} | files).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr(cores, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(cores, "_ALL_GROUPS", tmp_path)
    return machine


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 1000}


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {"cpu.max": "max 1000"}, 16),
        ("0::/", {"cpu.max": "2500 1000"}, 2),
        ("0::/", {"cpu.max": "100 1000"}, 1),
        ("0::/", {"cpu.max": "64000 1000"}, 16),
        ("0::/a/b", {"a/cpu.max": "3000 1000", "a/b/cpu.max": "5000 1000"}, 3),
        ("0::/a/b", {"a/cpu.max": "max 1000", "a/b/cpu.max": "5000 1000"}, 5),
        ("0::/a", {"other/cpu.max": "1000 1000"}, 16),
        ("3:cpu:/a\n0::/", version_1("cpu/a", -1), 16),
        ("3:cpu:/a\n0::/", version_1("cpu/a", 4000), 4),
        ("3:cpu,cpuacct:/docker/hidden", version_1("cpu,cpuacct", 3000), 3),
        ("3:cpuacct,cpu:/a", version_1("cpu/a", 3000), 3),
        ("4:cpuset:/a\n3:cpu:/", version_1("cpu/a", 3000), 16),
        ("0::/", {"cpu.max": "1000 0"}, 16),
        ("nonsense", {}, 16),
    ],
)
def test_the_lowest_quota_bounds_the_mask(machine, groups, files, expected):
    machine(groups, files)
    assert cores.usable_cores() == expected


@pytest.mark.usefixtures("machine")
def test_a_system_without_masks_or_groups(monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.setattr(os, "cpu_count", lambda: 6)
    assert cores.usable_cores() == 6


@pytest.mark.parametrize(("threads", "expected"), [(None, 3), (5, 5)])
def test_significance_keeps_to_the_quota_by_default(machine, monkeypatch, threads, expected):
    machine("0::/", {"cpu.max": "3000 1000"})
    run_jobs, asked = compare.run_jobs, []

    def spy(job, jobs, workers, report):
        asked.append(workers)
        return run_jobs(job, jobs, workers, report)

    monkeypatch.setattr(compare, "run_jobs", spy)
    result = tbfc.significance(tbfc.Graph.from_edges(T0), 3, shuffles=20, threads=threads)
    assert (asked, result.observed.total) == ([expected], 1)


def test_a_local_cluster_keeps_to_the_quota(machine, monkeypatch):
    pytest.importorskip("distributed")
    from tbfc.distributed import _cluster

    def refuse(_stack, workers):
        raise InterruptedError(f"{workers} workers")

    machine("0::/a/b", {"a/cpu.max": "3000 1000"})
    monkeypatch.setattr(_cluster, "_start_locally", refuse)
    with pytest.raises(InterruptedError, match=r"^3 workers"), _cluster.using(None, None):
        pass
