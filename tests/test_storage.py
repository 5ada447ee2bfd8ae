from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import manakov as mk


@pytest.fixture
def saved(problem, tmp_path):
    file = tmp_path / "my runs" / "first run.npz"
    solution = mk.solve(*problem, mk.CrankNicolson(cutoff=3), 20, snapshots=3)
    mk.save(file, solution)
    return file, solution


def test_round_trip(saved):
    file, solution = saved
    loaded = mk.load(str(file))
    for name in ("equation", "grid", "scheme", "steps"):
        assert getattr(loaded, name) == getattr(solution, name)
    with np.load(file, allow_pickle=False) as plain:
        assert plain["format_version"] == 1
        for name in ("times", "fields", "mass"):
            assert_array_equal(getattr(loaded, name), getattr(solution, name))
            assert_array_equal(plain[name], getattr(solution, name))


def test_a_file_of_format_version_1_opens():
    loaded = mk.load(Path(__file__).parent / "data" / "solution_v1.npz")
    assert (loaded.equation, loaded.scheme) == (mk.Equation(0.1, 0.5, 2, 0.25), "Magnus()")
    assert loaded.grid == mk.Grid.periodic(12, 96)
    again = mk.solve(
        loaded.equation, loaded.grid, loaded.fields[0], mk.BrownianPath.sample(0.2, 8, 0), "magnus"
    )
    assert_allclose(loaded.final, again.final, atol=1e-13)
    assert_allclose(loaded.mass, again.mass, rtol=1e-13)
    assert_array_equal(loaded.times, [0, 0.2])


def test_a_failed_save_leaves_the_old_file(saved, monkeypatch):
    file, solution = saved
    before = file.read_bytes()

    def fail(stream, **entries):
        stream.write(b"half")
        raise OSError("disk full")

    monkeypatch.setattr(np, "savez", fail)
    with pytest.raises(OSError, match="disk full"):
        mk.save(file, solution)
    assert file.read_bytes() == before
    assert list(file.parent.iterdir()) == [file]


def test_truncated_and_corrupted_files(saved):
    file, _ = saved
    whole = file.read_bytes()
    flipped = whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:]
    for content in (b"", b"x,y\n1,2\n", whole[:100], whole[:-30], flipped):
        file.write_bytes(content)
        with pytest.raises(ValueError, match=r"first run\.npz.*truncated or damaged"):
            mk.load(file)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": None}, "not a manakov solution"),
        ({"format_version": 2}, "version 2.*upgrade"),
        ({"mass": None}, "lacks the entry 'mass'"),
        ({"fields": np.zeros(3)}, "damaged: fields"),
        ({"gamma": -1.0}, "damaged: gamma"),
        ({"scheme": np.array([{}])}, "not a manakov solution"),
    ],
)
def test_foreign_files(saved, changes, message):
    file, _ = saved
    with np.load(file) as plain:
        entries = dict(plain) | changes
    np.savez(file, **{name: value for name, value in entries.items() if value is not None})
    with pytest.raises(ValueError, match=message):
        mk.load(file)
