"""Deciding whether the paths of a matrix lie in its rows or in its columns."""

from __future__ import annotations

import re

import numpy as np

from fbmcheck._typing import Array
from fbmcheck.errors import InputError
from fbmcheck.validation.readers.saved import Table

_PATH_NAME = re.compile(r"(path|run|rep|sim|sample|trial|series|fbm|fgn)[a-z]*[ _.-]?\d+", re.I)
_TIME_NAME = re.compile(r"(t|time|step)[ _.=-]?[\d.]+", re.I)
# Independent paths give a score this large with a chance of about 1e-5.
_DEPENDENT = 4.5
# A table this narrow, and several times as long, is taken to hold a few long paths.
_NARROW = 15


def find_layout(table: Table, values: Array, kept: list[int]) -> tuple[str, str]:
    """Return "rows" or "columns", and the reason. The shape alone decides only a narrow table."""
    rows, columns = values.shape
    if columns == 1 or rows == 1:
        return "columns" if columns == 1 else "rows", ""
    if table.stated:
        return table.stated, ""
    top, left = not values[0].any(), not values[:, 0].any()
    if top != left and (columns if top else rows) > 1 and not _is_dead_path(values, top):
        return "columns" if top else "rows", "each starts at 0"
    if table.names and all(_PATH_NAME.fullmatch(table.name(j)) for j in kept):
        return "columns", "by the header"
    if table.names and all(_TIME_NAME.fullmatch(table.name(j)) for j in kept):
        return "rows", "by the header"
    if any(_PATH_NAME.fullmatch(label) for label in table.labels.values()):
        return "rows", "by their names"
    down, along = _dependence(values)
    if max(down, along) > _DEPENDENT > min(down, along) and abs(down - along) > 2:
        return "columns" if down > along else "rows", "values are correlated only that way"
    if min(rows, columns) <= _NARROW and max(rows, columns) >= 4 * min(rows, columns):
        return "columns" if rows > columns else "rows", "assumed from the shape; see --layout"
    if table.custom:
        return table.custom, "assumed from the format; see --layout"
    raise InputError(
        f"it may hold {rows} paths of {columns} values or {columns} paths of {rows}, and the "
        "values do not tell: give --layout rows for the first, or --layout columns for the second"
    )


def _is_dead_path(values: Array, top: bool) -> bool:
    """Whether the zeros at the edge are a path that was never filled in, not the start of all."""
    down, along = _dependence(values[1:] if top else values[:, 1:])
    with_zeros, across = (along, down) if top else (down, along)
    return with_zeros > _DEPENDENT > across + 2


def _dependence(values: Array) -> tuple[float, float]:
    """Return the sizes of the scores of neighbours' correlation down columns and along rows.

    For rows, the score is |Σ s_i| / √(Σ |s_i|²), where s_i is the inner product of rows i and
    i + 1. If the rows are independent and symmetric it is sub-Gaussian whatever their law.
    """
    corner = values[:4096, :4096]
    with np.errstate(all="ignore"):
        corner = np.nan_to_num(corner, posinf=0, neginf=0).astype(np.result_type(corner, 1.0))
        corner = corner - np.median(corner.real)
        size = np.abs(corner)
        # Capping keeps the few largest values of a heavy-tailed law from deciding alone.
        corner = np.nan_to_num(corner / np.maximum(size, 3 * np.median(size)))
    scores = []
    for matrix in (corner, corner.T):
        products = np.einsum("ij,ij->i", matrix[1:], matrix[:-1].conj())
        scores.append(float(abs(products.sum()) / (np.linalg.norm(products) or 1.0)))
    return scores[0], scores[1]
