"""Agreement with an independent solver, which checks the units and the signs. See `make peer`."""

import pytest

import manakov as mk
from benchmarks import peer

pytest.importorskip("optic", reason="OptiCommPy is not installed: run `make peer`")


def test_both_converge_to_one_field():
    initial = peer.signal()
    truth = peer.ours(initial, 1280)
    gaps = [mk.relative_error(peer.GRID, peer.theirs(initial, n), truth, truth) for n in (80, 160)]
    assert gaps[1] < 1e-4
    assert gaps[0] / gaps[1] == pytest.approx(4, rel=0.1)  # their own second-order error, no more
