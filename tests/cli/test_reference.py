import csv
import dataclasses
import io
import json
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from fbmcheck import reference
from fbmcheck.cli._reference import quantities

GAMMA_1 = "0.31950791077289425937400197123"  # at H = 7/10, not at the float 0.7


@pytest.fixture
def rows(cli):
    def run(*words, code=0):
        found, out, err = cli("reference", *words, "--csv", "-")
        assert (found, err) == (code, "")
        return list(csv.DictReader(io.StringIO(out)))

    return run


def test_the_listing_and_help_cover_every_function(cli):
    code, out, _ = cli("reference")
    assert code == 0
    for name in reference.__all__:
        if name.islower():
            assert f"\n{name.replace('_', '-')} " in f"\n{out}"
    assert "γ(k)" in cli("reference", "fgn_autocovariance", "--help")[1]
    assert "undecided" in cli("reference", "--help")[1]


@pytest.mark.parametrize(
    "words",
    [
        ["--lag", "-1", "--hurst", "0.7"],
        ["--lag=1", "--hurst=7/10"],
        ["lag=1", "--param", "hurst=0.7"],
    ],
)
def test_decimals_are_exact(cli, words):
    code, out, _ = cli("reference", "fgn-autocovariance", *words, "--dps", 30)
    assert (code, out.split()[-1]) == (0, GAMMA_1)


def test_lists_and_ranges_make_a_grid(rows):
    found = rows("fgn-autocovariance", "--lag", "0:2,2^10", "--hurst", "0.1:0.3:0.1")
    expected = [(lag, h) for h in ("0.1", "0.2", "0.3") for lag in ("0", "1", "2", "1024")]
    assert [(row["lag"], row["hurst"]) for row in found] == expected
    thirds = rows("fejer-kernel", "--order", 2, "--cycles", "0:2/3:1/3")
    assert [(row["cycles"], float(row["value"])) for row in thirds] == [
        ("0", 9),
        ("1/3", 0),
        ("2/3", 0),
    ]


def test_export_keeps_every_digit(cli, tmp_path):
    files = ["--csv", tmp_path / "a.csv", "--json", tmp_path / "a.json"]
    words = ["fgn-autocovariance", "--lag", 1, "--hurst", "0.75", "--dps", 5000]
    assert cli("reference", *words, *files) == (0, "", "")
    document = json.loads((tmp_path / "a.json").read_text())
    assert (document["schema"], document["dps"]) == (1, 5000)
    value = document["rows"][0]["value"]
    assert (tmp_path / "a.csv").read_text() == f"lag,hurst,value\n1,0.75,{value}\n"
    with mp.workdps(5010):
        assert value == mp.nstr(mp.sqrt(2) - 1, 5000)


@dataclasses.dataclass
class Record:
    x: object
    pair: tuple


@pytest.mark.parametrize(
    ("result", "table"),
    [
        (mp.mpc(1, -2), [{"real": "1.0", "imag": "-2.0"}]),
        ((3, mp.inf), [{"value_0": "3", "value_1": "inf"}]),
        (np.array([0.1, 2]), [{"index": "0", "value": "0.1"}, {"index": "1", "value": "2.0"}]),
        ([[mp.mpf(2)]], [{"row": "0", "column": "0", "value": "2.0"}]),
        (Record(True, (1j,)), [{"result_x": "true", "pair_0_real": "0.0", "pair_0_imag": "1.0"}]),
    ],
)
def test_results_of_any_shape(rows, monkeypatch, result, table):
    monkeypatch.setattr(quantities, "every", lambda: [quantities.Quantity("f", lambda x: result)])
    assert rows("f", "--x", 1) == [{"x": "1", **row} for row in table]


def test_proof_of_a_named_process(rows):
    words = ["prove-embedding", "--process", "fgn", "--hurst", "0.3,0.95", "--n", 64]
    assert [row["condition"] for row in rows(*words)] == ["dominant", "convex"]
    statuses = [row["status"] for row in rows(*words, "--zero-middle", code=1)]
    assert statuses == ["proved", "disproved"]


def test_printed_bounds_are_rounded_outwards(rows):
    (row,) = rows("prove-nonnegative", "--autocovariance", "1,1/3", "--dps", 3)
    assert row["bound"] == "0.666"
    (row,) = rows("prove-nonnegative", "--autocovariance", "1,5/3", "--dps", 3, code=1)
    assert Fraction(row["witness_lower"]) < Fraction(-2, 3) < Fraction(row["witness_upper"])


def test_undecided_exits_with_3(rows):
    (row,) = rows("prove-nonnegative", "--autocovariance", f"0.{'9' * 99},0.5,-0.5,-1", code=3)
    assert row["status"] == "undecided"


@pytest.mark.parametrize(
    "text",
    [
        "# lags\n1\n0.6\n\n-0.6\n0\n",
        "\ufeff1, 0.6, -0.6, 0",
        '[1,\n "0.6", -0.6, 0]',
        "lag,value\n0,1\n1,0.6\n2,-0.6\n3,0\n",
    ],
)
def test_an_autocovariance_from_a_file(rows, tmp_path, text):
    (tmp_path / "r.txt").write_text(text, encoding="utf-8")
    (row,) = rows("circulant-eigenvalue", "--k", 3, "--autocovariance", tmp_path / "r.txt")
    assert row["value"] == "-1.4"


def test_an_autocovariance_from_numpy(rows, tmp_path):
    np.save(tmp_path / "r.npy", [1, 0.25])
    assert rows("prove-nonnegative", "--autocovariance", tmp_path / "r.npy")[0]["bound"] == "0.75"


@pytest.mark.parametrize("data", [b"", b"0 1\n1 0.5\n", b"1,,0", b"\xff\xfe", b"1\nnan\n"])
@pytest.mark.parametrize("name", ["r.txt", "r.npy"])
def test_a_bad_file_is_refused(cli, tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    code, out, err = cli("reference", "prove-nonnegative", "--autocovariance", tmp_path / name)
    assert (code, out) == (2, "")
    assert "autocovariance" in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fgn-autocovarianc", "did you mean 'fgn-autocovariance'"),
        ("--dps 5", "name a quantity"),
        ("fgn-autocovariance --lag 1", "needs --hurst"),
        ("fgn-autocovariance --lags 1 --hurst 0.7", "did you mean '--lag'"),
        ("fgn-autocovariance --lag --hurst 0.7", "--lag needs a value"),
        ("fgn-autocovariance --lag 1 2 --hurst 0.7", "follows no flag"),
        ("fgn-autocovariance --lag 1 --lag 2", "twice"),
        ("fgn-autocovariance --lag 5:1 --hurst 0.7", "range"),
        ("fgn-autocovariance --lag 0:1e12 --hurst 0.7", "at most"),
        ("fgn-autocovariance --lag 0:2000 --hurst 0.1:0.9:0.001", "grid"),
        ("fgn-autocovariance --lag 1 --hurst 0.7,1.5", "at lag = 1, hurst = 1.5"),
        ("fgn-autocovariance --lag 1 --hurst 0.7 --dps 0", "dps"),
        ("fgn-autocovariance-vector --n 3 --hurst 0.7 --dps 30", "fixed precision"),
        ("prove-embedding --process rl-fbm --hurst 0.1 --n 8", "no circulant embedding"),
        ("prove-embedding --hurts 0.1 --n 8", "did you mean 'hurst'"),
        ("prove-nonnegative --autocovariance missing.txt", "cannot read"),
    ],
)
def test_wrong_usage_exits_with_2_and_leaves_the_file(cli, tmp_path, line, message):
    (tmp_path / "a.csv").write_text("kept")
    code, out, err = cli("reference", *line.split(), "--csv", tmp_path / "a.csv")
    assert (code, out) == (2, "")
    assert message in err
    assert (tmp_path / "a.csv").read_text() == "kept"
