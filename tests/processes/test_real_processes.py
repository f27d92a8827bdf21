import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from fbmcheck.errors import InputError
from fbmcheck.processes import ADFGN, ESS, FARIMA, KFGN, Stationary
from fbmcheck.processes._registry import make_process


@pytest.mark.parametrize(
    "process",
    [
        FARIMA(0.1),
        FARIMA(d=0.3, unit_variance=True),
        ADFGN(0.7, -0.2),
        KFGN(0.9, 0.6, 8),
        KFGN(0.9, 0.6, 8, "least"),
        Stationary(np.array([2, 1])),
        Stationary(structure_function=[0, Fraction(1, 2), 1]),
        ESS(0.8),
        ESS(0.8, "uniform"),
        ESS(0.8, stats.beta(2, b=3, loc=1)),
    ],
    ids=repr,
)
def test_a_process_survives_json_and_pickle(process):
    again = make_process(process.name, json.loads(json.dumps(process.parameters)))
    assert len({process, again, pickle.loads(pickle.dumps(process))}) == 1


def test_farima_offers_both_names():
    assert FARIMA(d=0.3).parameters == {"hurst": 0.8, "d": 0.3, "unit_variance": False}
    assert FARIMA._default_hursts({"d": 0.3}) == ()


def test_a_function_is_described():
    process = Stationary(math.cos)
    assert (process.parameters, process._lag_count) == ({"autocovariance": "function cos"}, None)


@pytest.mark.parametrize("text", ["0, 1, 3\n", "# g\n0\n1  # variance\n\n3\n", "\ufeff0 1 3"])
def test_a_text_file_is_read(tmp_path, text):
    (tmp_path / "g.txt").write_text(text, encoding="utf-8")
    process = make_process("stationary", {"structure_function": str(tmp_path / "g.txt")})
    assert (process.structure_function, process._lag_count) == ((0, 1, 3), 2)


def test_a_numpy_file_and_a_single_number_are_read(tmp_path):
    np.save(tmp_path / "r.npy", [4])
    for value in (str(tmp_path / "r.npy"), 4):
        assert make_process("stationary", {"autocovariance": value}) == Stationary([4])


@pytest.mark.parametrize("content", [b"", b"lag", b"0 1\n1 0.5\n", b"\xff\xfe", b"1 nan"])
@pytest.mark.parametrize("name", ["r.txt", "r.npy"])
def test_a_bad_file_is_refused(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match="autocovariance"):
        make_process("stationary", {"autocovariance": str(tmp_path / name)})


def test_scipys_names_and_objects_mean_the_same():
    assert ESS(0.8, stats.lognorm(s=1)) == ESS(0.8, "lognorm") == ESS(0.8)
    assert ESS(0.8, stats.poisson(3, 1)) == ESS(0.8, "poisson", 3, loc=1)
    assert ESS(0.8, stats.expon(1, 2)) == ESS(0.8, "exponential", loc=1, scale=2)


@pytest.mark.parametrize(
    ("name", "parameters", "words"),
    [
        ("farima", {}, "--param d="),
        ("farima", {"d": 0.5}, "d must"),
        ("farima", {"d": 0.1, "hurst": 0.7}, "only one"),
        ("farima", {"d": 0.1, "unit_variance": "yes"}, "true or false"),
        ("farima", {"D": 0.1}, "unknown parameter"),
        ("adfgn", {"hurst": 0.8}, "--param p="),
        ("adfgn", {"hurst": 0.2, "p": 0.25}, "lower p"),
        ("kfgn", {"hurst1": 0.9, "hurst2": 0.6, "n1": 8, "n2": 7}, "at least 8"),
        ("kfgn", {"hurst1": 0.9, "hurst2": 0.6, "n1": 8, "n2": "min"}, "'least'"),
        ("kfgn", {"hurst1": 0.9, "hurst2": 0.4, "n1": 8, "n2": 20}, "above 0.5"),
        ("kfgn", {"hurst1": 0.9, "hurst2": 0.6, "n1": 10**16}, "at most"),
        ("stationary", {}, "either"),
        ("stationary", {"autocovariance": "no-such-file"}, "cannot read"),
        ("stationary", {"autocovariance": (0, 0)}, "variance"),
        ("stationary", {"autocovariance": (1, 1j)}, "real number"),
        ("stationary", {"autocovariance": lambda k: 1 / k}, "ZeroDivisionError.*lag 0"),
        ("stationary", {"structure_function": (1, 2)}, "start with"),
        ("ess", {"hurst": 0.8, "marginal": "lognormel"}, "did you mean 'lognormal'"),
        ("ess", {"hurst": 0.8, "marginal": "describe"}, "unknown marginal"),
        ("ess", {"hurst": 0.8, "marginal": 3}, "frozen distribution"),
        ("ess", {"hurst": 0.8, "marginal": "pareto"}, "--param shape="),
        ("ess", {"hurst": 0.8, "marginal": "pareto", "shape": 2}, "above 2"),
        ("ess", {"hurst": 0.8, "marginal": "cauchy"}, "finite, positive variance"),
        ("ess", {"hurst": 0.8, "marginal": "weibull", "shape": -1}, "not valid"),
        ("ess", {"hurst": 0.8, "marginal": "uniform", "shape": 1}, "no shape"),
        ("ess", {"hurst": 0.8, "marginal": stats.expon(), "scale": 2}, "its own"),
        ("ess", {"hurst": 0.8, "shape": 1e-7}, "nearly constant"),
        ("ess", {"hurst": 0.8, "scale": 0}, "scale must"),
    ],
)
def test_bad_parameters_are_refused(name, parameters, words):
    with pytest.raises(InputError, match=words):
        make_process(name, parameters)
