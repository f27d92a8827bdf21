"""Results of any shape as rows of decimal strings, and those as text, CSV or JSON."""

from __future__ import annotations

import csv
import dataclasses
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np
from mpmath import mp

from fbmcheck._text import printable
from fbmcheck._version import __version__
from fbmcheck.reference._precision import exact
from fbmcheck.reference._proofs import Proof, ProofStatus

_EXIT_CODES = {ProofStatus.DISPROVED: 1, ProofStatus.UNDECIDED: 3}
_DEFAULT_DIGITS = 17


@dataclasses.dataclass(frozen=True)
class Table:
    """One row for each call, or for each element if the call returns a vector or a matrix."""

    columns: list[str]
    rows: list[dict[str, Any]]

    @classmethod
    def of(
        cls, labels: Sequence[Mapping[str, Any]], results: Sequence[Any], dps: int | None
    ) -> Table:
        """Put each call's arguments beside its result."""
        rows = [
            {**label, **{f"result_{key}" if key in label else key: x for key, x in cells.items()}}
            for label, result in zip(labels, results, strict=True)
            for cells in _rows(result, dps or _DEFAULT_DIGITS)
        ]
        columns = list(dict.fromkeys(key for row in rows for key in row))
        return cls(columns, [{key: row.get(key) for key in columns} for row in rows])

    def text(self) -> str:
        """Return aligned columns, without those that are empty."""
        shown = [key for key in self.columns if any(row[key] is not None for row in self.rows)]
        lines = [shown, *([printable(_word(row[key])) for key in shown] for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def csv(self) -> str:
        """Return a header and the rows."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(self.columns)
        writer.writerows(map(_word, row.values()) for row in self.rows)
        return text.getvalue()

    def json(self, quantity: str, dps: int | None) -> str:
        """Return a document whose real results are strings, which no parser rounds."""
        head = {"schema": 1, "fbmcheck": __version__, "quantity": quantity, "dps": dps}
        return json.dumps({**head, "rows": self.rows}, indent=1, default=str) + "\n"


def has_proof(results: Sequence[Any]) -> bool:
    """Whether the results are proofs, whose verdict is printed even when it is exported."""
    return any(isinstance(result, Proof) for result in results)


def exit_code(results: Sequence[Any]) -> int:
    """Return 1 if anything was disproved, else 3 if anything is undecided, else 0."""
    statuses = {result.status for result in results if isinstance(result, Proof)}
    return next((code for status, code in _EXIT_CODES.items() if status in statuses), 0)


def _rows(result: Any, dps: int) -> Iterator[dict[str, Any]]:
    if isinstance(result, mp.matrix):
        result = result.tolist()
    if not isinstance(result, list | np.ndarray):
        yield dict(_cells("", result, dps))
        return
    array = np.asarray(result, dtype=object) if isinstance(result, list) else result
    names = ("index",) if array.ndim == 1 else ("row", "column")
    for place in np.ndindex(array.shape):
        yield dict([*zip(names, place, strict=True), *_cells("", array[place], dps)])


def _cells(name: str, value: Any, dps: int) -> Iterator[tuple[str, Any]]:
    if isinstance(value, np.generic):
        value = value.item()
    if (parts := _parts(value, dps)) is not None:
        for key, part in parts.items():
            field = f"{name or 'value'}_{key}" if name or isinstance(key, int) else key
            yield from _cells(field, part, dps)
    elif hasattr(value, "_mpf_"):
        yield name or "value", mp.nstr(value, dps, min_fixed=-5).removeprefix("+")
    else:
        yield name or "value", value if value is None or isinstance(value, int) else str(value)


def _parts(value: Any, dps: int) -> Mapping[Any, Any] | None:
    """Return the named parts of anything that is no scalar."""
    if isinstance(value, Proof):  # its bounds must stay bounds when they are printed
        k, lower, upper = value.witness or (None, None, None)
        return {
            "status": value.status,
            "condition": value.condition,
            "bound": _directed(value.bound, dps, ROUND_FLOOR),
            "witness_k": k,
            "witness_lower": _directed(lower, dps, ROUND_FLOOR),
            "witness_upper": _directed(upper, dps, ROUND_CEILING),
        }
    if isinstance(value, complex) or hasattr(value, "_mpc_"):
        return {"real": value.real, "imag": value.imag}
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if hasattr(value, "_asdict"):
        return dict(value._asdict())
    if isinstance(value, tuple | list | np.ndarray):
        return dict(enumerate(value))
    return value if isinstance(value, Mapping) else None


def _directed(value: Any, dps: int, rounding: str) -> str | None:
    if value is None:
        return None
    if not mp.isfinite(value):
        return str(value)
    above, below = map(Decimal, exact("a bound", value).as_integer_ratio())
    return str(Context(prec=dps, rounding=rounding).divide(above, below)).lower()


def _word(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_word, value))
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
