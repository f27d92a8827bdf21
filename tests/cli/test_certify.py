"""`fbmcheck certify` and `fbmcheck list`, with the subject in a worker."""

import json
import shlex

import pytest

UNRULY = """
import ctypes, os, sys, time
import numpy as np

def generate(n):
    if n == 3:
        time.sleep(60)
    if n == 4:
        ctypes.string_at(0)
    if n == 5:
        os._exit(7)
    if n == 6:
        raise ValueError("\\x1b[31m<b>red")
    os.write(1, b"from compiled code\\n")
    return np.random.normal(size=n)
"""
SEEDED_AT_IMPORT = """
import numpy as np
rng = np.random.default_rng(0)

def generate(n, paths):
    return (np.random if n == 2 else rng).standard_normal((paths, n))
"""


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def certify(cli, *words):
    code, out, _ = cli("certify", *words, "--json", "c.json")
    with open("c.json") as file:
        return code, out, json.load(file)


def test_a_real_package_is_exact_and_its_command_repeats_the_run(cli):
    code, out, first = certify(
        cli, "fbm.fbm(n, hurst)", "--hurst", "0.3,0.9", "--n", "2,9", "--level", "quick"
    )
    assert (code, first["verdict"], first["versions"]["fbm"]) == (0, "exact", "0.3.0")
    assert "motion (n + 1 values from 0), horizon 1" in out
    assert "It warned: UserWarning" in out
    again = certify(cli, *shlex.split(first["command"])[2:], "--jobs", "1")[2]
    assert [case["checks"] for case in again["cases"]] == [
        case["checks"] for case in first["cases"]
    ]


def test_a_real_package_that_clips_fails(cli):
    target = "fracbm.daviesharte.noise(n, hurst)"
    code, _, stored = certify(cli, target, "--hurst", 0.99, "--n", 64, "--paths", 20, "--jobs", 1)
    (case,) = stored["cases"]
    assert (code, case["diagnoses"][0]["kind"]) == (1, "clipped-spectrum")
    assert case["covariance_error"] == pytest.approx(0.40, abs=0.005)


def test_a_hang_a_segfault_an_exit_and_an_exception_each_fail_one_case(cli, tmp_path):
    (tmp_path / "unruly.py").write_text(UNRULY)
    grid = "--hurst", 0.5, "--n", "2,3,4,5,6,7", "--paths", 50
    code, out, stored = certify(cli, "unruly.py:generate", *grid, "--timeout", 1)
    assert code == 1
    assert [case["verdict"] for case in stored["cases"]] == ["exact", *["fail"] * 4, "exact"]
    faults = [case["diagnoses"][0] for case in stored["cases"][1:5]]
    phrases = "within 1 s", "SIGSEGV", "exit code 7", "ValueError at unruly.py"
    for fault, phrase in zip(faults, phrases, strict=True):
        assert fault["kind"] == "crash"
        assert phrase in fault["message"]
    assert "printed: from compiled code" in out
    assert "\x1b" not in out


def test_workers_that_start_from_one_random_state_are_no_fault(cli, tmp_path):
    (tmp_path / "seeded.py").write_text(SEEDED_AT_IMPORT)
    grid = "--hurst", 0.5, "--n", "2,64", "--paths", 40_000, "--jobs", 2
    code, out, _ = certify(cli, "seeded:generate", *grid)
    assert code == 0, out


def test_too_little_data_exits_with_3(cli, tmp_path):
    (tmp_path / "short.csv").write_text("0.3\n-1.2\n0.8\n0.1\n")
    assert cli("certify", "short.csv", "--hurst", 0.5)[0] == 3


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("davies-harte --hurst 1.2", "between 0 and 1"),
        ("davies-harte --hurst nan", "between 0 and 1"),
        ("davies-harte --n 0", "at least 1"),
        ("davies-harte --n 1e12", "limit"),
        ("davis-harte", "did you mean 'davies-harte'"),
        ("davies-harte --process fng", "did you mean 'fgn'"),
        ("davies-harte --json no/such/folder.json", "does not exist"),
        ("cholesky --n 2^21 --hurst 0.5 --jobs 1", "GiB"),
        ("'fbm.fng(n, hurst)' --jobs 1", "did you mean 'fgn'"),
        ("'no_such_package.f(n)' --jobs 1", "install it"),
        ("missing.py:f --jobs 1", "no file"),
        ("", "give one target"),
    ],
)
def test_wrong_usage_is_one_line_and_exit_2(cli, words, phrase):
    code, out, err = cli("certify", *shlex.split(words))
    assert (code, out) == (2, "")
    assert phrase in err.splitlines()[-1]
    assert err.splitlines()[-1].startswith("fbmcheck: error:")
    assert "Traceback" not in err


def test_list_names_every_generator_and_process(cli):
    from fbmcheck.generators._registry import METHODS
    from fbmcheck.processes._registry import PROCESSES

    code, out, _ = cli("list")
    first_words = {line.split()[0].rstrip(":") for line in out.splitlines() if line}
    assert code == 0
    assert {*METHODS, *PROCESSES} <= first_words
