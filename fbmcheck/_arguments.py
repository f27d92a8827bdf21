"""Checks of arguments that every layer makes in the same way. No mathematics lives here."""

from __future__ import annotations

import contextlib
import difflib
import math
import numbers
import os
from collections.abc import Iterable
from pathlib import Path

from fbmcheck._text import one_line
from fbmcheck.errors import InputError, LimitError


def whole_number(name: str, value: object, least: int = 1) -> int:
    """Return `value` as an int of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        hint = ""
        if isinstance(value, float) and value.is_integer() and least <= value <= 2**53:
            hint = f": write it as {int(value)}"
        raise InputError(
            f"{name} must be a whole number of at least {least}, not {_shown(value)}{hint}"
        )
    return int(value)


def truth_value(name: str, value: object) -> bool:
    """Return `value` if it is a bool, Python's or NumPy's. "false" and 30 would count as true."""
    if type(value).__name__ not in ("bool", "bool_"):
        raise InputError(f"{name} must be true or false, not {_shown(value)}")
    return bool(value)


def real_number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` as a float strictly between `low` and `high`."""
    if not isinstance(value, bool) and isinstance(value, numbers.Real):
        with contextlib.suppress(OverflowError):
            if low < (number := float(value)) < high:
                return number
    if math.isinf(high):
        wanted = "a finite number" + ("" if math.isinf(low) else f" above {low:g}")
    else:
        wanted = f"a number strictly between {low:g} and {high:g}"
    raise InputError(f"{name} must be {wanted}, not {_shown(value)}")


def unknown_name(what: str, name: object, known: Iterable[str]) -> InputError:
    """Return the error for a mistyped name, with the nearest known one."""
    names = list(known)
    near = difflib.get_close_matches(str(name), names, n=1)
    hint = f"did you mean {near[0]!r}? " if near else ""
    choice = f"choose from {', '.join(names)}" if names else "there are none to choose from"
    return InputError(f"unknown {what} {_shown(name)}: {hint}{choice}")


def one_of(what: str, name: object, known: Iterable[str]) -> str:
    """Return `name` if it is among `known`."""
    names = list(known)
    if not isinstance(name, str) or name not in names:
        raise unknown_name(what, name, names)
    return name


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def require_memory(size: float, job: str, remedy: str = "use a smaller n or fewer paths") -> None:
    """Refuse a job of `size` bytes that cannot fit in memory, before anything is allocated."""
    if size > 2**28 and size > (memory := _memory()):
        needed = f"about {size / 2**30:.3g}" if size < 1e300 else "over 1e290"
        raise LimitError(
            f"{one_line(job, 80)} needs {needed} GiB and this machine has "
            f"{memory / 2**30:.3g} GiB: {remedy}"
        )


def _shown(value: object) -> str:
    return one_line(repr(value), 80)


def _memory() -> float:
    try:
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return 2.0**40  # the platform does not say; NumPy's MemoryError covers smaller jobs
    try:
        return min(memory, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return memory
