"""No command replaces a file that it reads, and a name that cannot be a file is refused."""

import pytest

from fbmcheck import generators

PROJECT = '[tool.fbmcheck]\ntargets = ["gen.py:white"]\nhurst = 0.5\nn = 4\npaths = 50\n'
OWN = "--process stationary --param autocovariance=gamma.csv --n 2"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    noise = generators.fgn(64, 0.7, rng=1)
    (tmp_path / "paths.csv").write_text("\n".join(map(repr, noise.tolist())))
    (tmp_path / "link.csv").symlink_to("paths.csv")
    (tmp_path / "gamma.csv").write_text("1\n0.5\n0\n")
    (tmp_path / "gen.py").write_text("def white(n, rng):\n    return rng.standard_normal(n)\n")
    (tmp_path / "pyproject.toml").write_text(PROJECT)
    return tmp_path


@pytest.mark.parametrize(
    "line",
    [
        "certify paths.csv --json paths.csv",
        "certify paths.csv --html link.csv",
        "certify gen.py:white --n 4 --paths 50 --markdown gen.py",
        f"certify hosking {OWN} --paths 50 --junit gamma.csv",
        "gate --json pyproject.toml",
        "gate --json gen.py",
        f"generate {OWN} --out gamma.csv",
        "reference prove-nonnegative --autocovariance gamma.csv --csv gamma.csv",
        "reference prove-nonnegative --autocovariance=gamma.csv --json ./gamma.csv",
        f"reference prove-embedding {OWN} --csv gamma.csv",
        "estimate paths.csv --json paths.csv",
        "bench gen.py:white --n 4 --json gen.py",
    ],
)
def test_an_input_is_not_replaced(cli, folder, line):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    code, _, error = cli(*line.split())
    assert code == 2
    assert "would replace an input" in error
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_file_with_the_name_of_a_built_in_is_no_input(cli, folder):
    (folder / "hosking").write_text("an earlier report")
    line = "certify hosking --hurst 0.7 --n 4 --paths 200 --seed 1 --jobs 1 --json hosking"
    assert cli(*line.split())[0] == 0
    assert '"verdict": "exact"' in (folder / "hosking").read_text()


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        (f"generate --n 2 --hurst 0.7 --out {'a' * 300}.csv", "cannot write"),
        ("bench hosking --n 4 --plot cost.svg --json cost.svg", "the same place"),
        ("certify hosking --json loop", "cannot write loop"),
        ("reference fgn-autocovariance --lag 1 --hurst 0.7 --csv loop", "cannot write loop"),
        ("gate --baseline loop", "cannot read the baseline"),
    ],
    ids=["too long", "twice", "certify loop", "reference loop", "baseline loop"],
)
def test_an_impossible_output_is_refused(cli, folder, line, phrase):
    (folder / "loop").symlink_to("loop")
    code, _, error = cli(*line.split())
    assert code == 2
    assert phrase in error
