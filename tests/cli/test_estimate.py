"""`fbmcheck estimate`."""

import json

import numpy as np
import pytest

from fbmcheck import generators, processes
from fbmcheck.validation.estimators.registry import COMPLEX, ESTIMATORS


@pytest.fixture
def file(tmp_path):
    np.savetxt(path := tmp_path / "x.csv", generators.fbm(2048, 0.7, rng=1), header="x")
    return path


def test_it_says_what_it_read_and_gives_three_estimates(cli, file):
    code, out, _ = cli("estimate", file)
    assert code == 0
    assert "Read 1 path of 2049 values" in out
    assert "Taken as motion" in out
    rows = [line.split() for line in out.splitlines()[-3:]]
    assert [row[0] for row in rows] == ["whittle", "variations", "variance-time"]
    assert all(abs(float(row[1]) - 0.7) < 4 * float(row[2]) for row in rows)


def test_every_method_is_offered(cli, file, tmp_path):
    np.save(
        other := tmp_path / "z.npy",
        generators.plan(processes.ComplexFGN(0.7, 0.1), 512).sample(rng=1),
    )
    found = []
    for path in (file, other):
        code, out, _ = cli("estimate", path, "--method", "all", "--json", "-")
        assert code == 0
        found.append([estimate["method"] for estimate in json.loads(out)["estimates"]])
    assert found == [[name for name in ESTIMATORS if name not in COMPLEX], list(COMPLEX)]
    assert all(name in cli("estimate", "--help")[1].replace("-\n", "-") for name in ESTIMATORS)


def test_options_reach_their_method(cli, file, tmp_path):
    words = ["--param", "model=farima", "--confidence", "0.5", "--json", tmp_path / "out.json"]
    assert "50% interval" in cli("estimate", file, *words)[1]
    first = json.loads((tmp_path / "out.json").read_text())["estimates"][0]
    assert (first["details"]["model"], first["confidence"]) == ("farima", 0.5)


def test_a_default_method_that_needs_more_is_left_out_aloud(cli, tmp_path):
    np.save(path := tmp_path / "x.npy", generators.fgn(24, 0.7, rng=1))
    code, out, _ = cli("estimate", path)
    assert (code, "variance-time was left out" in out) == (0, True)
    assert cli("estimate", path, "--method", "whittle,variance-time")[0] == 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--method", "witle"], "did you mean 'whittle'"),
        (["--method", "circular"], "not for real values"),
        (["--param", "size=3"], "unknown parameter"),
        (["--param", "dilations=1"], "dilations"),
        (["--confidence", "95"], "between 0 and 1"),
        (["--output", "path"], "unknown output"),
        (["--columns", "2"], "out of range"),
    ],
)
def test_wrong_usage(cli, file, words, message):
    code, _, err = cli("estimate", file, *words)
    assert (code, message in err) == (2, True)


def test_the_result_never_replaces_the_paths(cli, file):
    before = file.read_bytes()
    assert cli("estimate", file, "--json", file)[0] == 2
    assert file.read_bytes() == before
