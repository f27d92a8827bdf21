import json

import pytest
from certificates import case, certificate

from fbmcheck.cli._outputs import Outputs
from fbmcheck.errors import InputError
from fbmcheck.validation.reports.stored import gate_json

SOUND = certificate(case("exact", 1e-16))
BROKEN = certificate(case("fail", 0.35, "wrap-around"))


@pytest.fixture
def stored(tmp_path):
    def store(**named):
        (tmp_path / "old.json").write_text(gate_json(named))
        return tmp_path / "old.json"

    return store


@pytest.mark.parametrize(
    ("result", "code"),
    [
        (SOUND, 0),
        (BROKEN, 1),
        (certificate(case("inconclusive")), 3),
        (certificate(case(), complete=False), 130),
    ],
)
def test_every_file_is_written_whatever_the_exit_code(tmp_path, result, code):
    files = {flag: tmp_path / flag for flag in ("json", "junit", "html", "markdown")}
    outputs = Outputs(**files)
    outputs.check()
    assert not list(tmp_path.iterdir())
    assert outputs.finish(result) == code
    assert json.loads(files["json"].read_text())["verdict"] == result.verdict
    assert all(result.verdict in file.read_text("utf-8") for file in files.values())


@pytest.mark.parametrize(
    ("old", "new", "code", "phrase"),
    [
        (BROKEN, BROKEN, 0, "1 case is known to fail"),
        (BROKEN, SOUND, 0, "better than before"),
        (SOUND, BROKEN, 1, "was exact and is now fail"),
    ],
)
def test_with_a_baseline_only_a_regression_fails(capsys, stored, old, new, code, phrase):
    assert Outputs(baseline=stored(any_name=old)).finish(new) == code
    assert phrase in capsys.readouterr().out


def test_a_certificate_finds_its_baseline_by_its_target(stored):
    outputs = Outputs(baseline=stored(a=certificate(case(), target="other:fgn"), b=BROKEN))
    assert outputs.finish(BROKEN) == 0
    with pytest.raises(InputError, match="several certificates"):
        outputs.finish(certificate(case(), target="third:fgn"))


def test_a_gate_that_drops_a_target_is_worse(stored, tmp_path):
    baseline = stored(a=SOUND, b=certificate(case(), target="other:fgn"))
    outputs = Outputs(junit=tmp_path / "junit.xml", html=tmp_path / "a.html", baseline=baseline)
    assert outputs.finish_gate({"a": SOUND}, whole=False) == 0
    assert outputs.finish_gate({"a": SOUND}, whole=True) == 1
    assert "<failure" in outputs.junit.read_text()


def test_a_new_target_cannot_borrow_the_known_failure_of_another(stored):
    assert Outputs(baseline=stored(a=BROKEN)).finish_gate({"a": BROKEN, "b": BROKEN}, True) == 1


@pytest.mark.parametrize(
    ("files", "phrase"),
    [
        ({"html": "absent/report.html"}, "does not exist"),
        ({"junit": "."}, "is a folder"),
        ({"json": "-"}, "takes a file"),
        ({"baseline": "absent.json"}, "cannot read the baseline"),
        ({"json": "old.json", "baseline": "./old.json"}, "--json and --baseline both name"),
    ],
)
def test_wrong_files_are_refused_before_the_run(monkeypatch, tmp_path, files, phrase):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=phrase):
        Outputs(**files).check()
