import pytest

from benchmarks.cases import facility_instance
from solver.solve import solve


def test_all_37_or_library_instances_reach_their_published_optimum(real_data):
    paths = sorted((real_data / "benchmarks" / "orlib_split").glob("*.json"))
    assert len(paths) == 37
    for path in paths:
        network, optimum = facility_instance(path)
        plan = solve(network, plans=["split"]).split
        assert (path.stem, plan.status) == (path.stem, "optimal")
        assert plan.cost.total == pytest.approx(optimum, abs=0.01), path.stem
