"""Parameter files as people save them."""

import pytest

from manakov.runner import UsageError, parameters

DEFAULTS = {"gamma": 0.1, "points": 100, "levels": [40], "radii": [1.0], "scheme": "", "log": True}
TEXT = "# réglages\ngamma: 1e-3  # weak\npoints: 2e4\nlevels: [10, 20]\nscheme: magnus\n"


@pytest.fixture
def read(tmp_path):
    def from_content(content):
        file = tmp_path / "my parameters.yaml"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return parameters.from_file(file, DEFAULTS)

    return from_content


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(read, encoding, newline):
    found = read(TEXT.replace("\n", newline).encode(encoding))
    assert found == {"gamma": 0.001, "points": 20000, "levels": [10, 20], "scheme": "magnus"}
    assert type(found["points"]) is int


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", {}),
        ("# nothing\n", {}),
        ("---\n", {}),
        ("points: 010", {"points": 10}),
        ("points: 20_000", {"points": 20000}),
        ("gamma:\t−.5", {"gamma": -0.5}),
        ("gamma:\N{NO-BREAK SPACE}'2'", {"gamma": 2.0}),
        ("levels:\n- 1e1\n- 20", {"levels": [10, 20]}),
        ("levels: [40,80]", {"levels": [40, 80]}),
        ("radii: [1e-3, 2]", {"radii": [0.001, 2.0]}),
        ('{"gamma": 0.5, "log": false}', {"gamma": 0.5, "log": False}),
    ],
)
def test_spellings(read, text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gama: 1", "line 1: unknown parameter 'gama'. Did you mean 'gamma'"),
        ("gamma: 1\n\ngamma: 2", "line 3: gamma is given twice"),
        ("gamma: 0,1", "gamma has a comma"),
        ("radii: [0,5, 1,5]", "radii may hold decimal commas"),
        ("points: 20,000", "points has a comma"),
        ("points: 20.000", "points must be a whole number"),
        ("points: 2.5", "points must be a whole number"),
        ("points: yes", "points must be a finite number"),
        ("gamma: .nan", "gamma must be a finite number"),
        ("gamma: 1e999", "gamma must be a finite number"),
        ("gamma: 1:30", "gamma must be a finite number"),
        ("gamma:", "gamma has no value"),
        ("gamma: [1, 2]", "gamma must be a single value"),
        ("levels: 40", "levels must be a list"),
        ("levels: [40, x]", "levels must be a finite number"),
        ("log: 1", "log must be true or false"),
        ("gamma = 1", "lines like"),
        ("levels: [1", "not valid YAML"),
    ],
)
def test_mistakes_name_the_key(read, text, message):
    with pytest.raises(UsageError, match=message):
        read(text)
