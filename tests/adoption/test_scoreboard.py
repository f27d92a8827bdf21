"""The scoreboard resumes, and publishes only what it has confirmed. It installs nothing here."""

import json
import os
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the scoreboard needs a POSIX system")


@pytest.fixture(scope="module")
def board():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT)
        patch.setenv("PIP_NO_INDEX", "1")
        import_module("scoreboard.__main__")
        yield import_module("scoreboard")


@pytest.fixture(scope="module")
def work(board, tmp_path_factory):
    pytest.importorskip("fbm")
    pytest.importorskip("fracbm")
    folder = tmp_path_factory.mktemp("scoreboard")
    assert run(board, folder, folder) == 0
    return folder


def run(board, work, out, *more):
    return board.__main__.main(["--quick", "--reuse", f"--work={work}", f"--out={out}", *more])


def test_the_table_has_both_verdicts_and_the_second_route(work):
    page = (work / "scoreboard.md").read_text("utf-8")
    assert "| fbm | 0.3.0 | `exact` |" in page
    (row,) = [line for line in page.splitlines() if line.startswith("| fracbm | 0.3.0 |")]
    assert "`fail`" in row
    assert "*Second route:*" in row
    assert '`fbmcheck certify "fracbm.daviesharte.noise(n, hurst)" --hurst 0.99' in row


@pytest.mark.parametrize("complete", [True, False])
def test_a_kept_certificate_is_used_only_if_complete(board, work, tmp_path, complete):
    (path,) = (work / "certificates").glob("fbm-*.json")
    certificate = json.loads(path.read_text("utf-8"))
    certificate["complete"] = complete
    certificate["cases"][0]["covariance_error"] = 1.2e-34
    path.write_text(json.dumps(certificate), "utf-8")
    assert run(board, work, tmp_path, "--only", "fbm") == 0
    assert ("1.2e-34" in (tmp_path / "scoreboard.md").read_text("utf-8")) == complete


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"verdict": "exact"}, "the verdict is fail"),
        ({"kind": "seed"}, "describes fail seed"),
        ({"second_route": None}, "needs a second route"),
    ],
)
def test_an_unsupported_row_writes_no_page(
    board, work, tmp_path, monkeypatch, capsys, change, message
):
    monkeypatch.setattr(board.__main__, "QUICK", (replace(board.entries.QUICK[1], **change),))
    assert run(board, work, tmp_path) == 1
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_fail_that_is_not_confirmed_writes_no_page(board, work, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(board.measure, "checked", lambda done: '[false, "all is well"]')
    assert run(board, work, tmp_path, "--only", "fracbm") == 1
    assert "finds no fault: all is well" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_second_routes_tell_right_from_wrong(board):
    squares = np.random.default_rng(0).standard_normal(100_000) ** 2  # standard error 0.0045
    assert not board.confirm.mean_of("x", squares, 1).confirmed
    assert board.confirm.mean_of("x", 0.95 * squares, 1).confirmed
    assert not board.confirm.not_finite(squares).confirmed
    assert board.confirm.not_finite(np.append(squares, np.nan)).confirmed


def test_the_published_page_has_every_entry(board):
    page = (ROOT / "docs" / "scoreboard.md").read_text("utf-8")
    for entry in board.entries.ENTRIES:
        (row,) = [line for line in page.splitlines() if line.endswith(f"`{entry.command}` |")]
        assert f"| {entry.package.version} |" in row
        assert entry.finding in row
