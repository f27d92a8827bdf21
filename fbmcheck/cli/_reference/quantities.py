"""The public functions of `fbmcheck.reference`, and how their signatures turn flags into calls."""

from __future__ import annotations

import collections.abc
import inspect
import itertools
import math
import textwrap
import types
import typing
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from fbmcheck import reference
from fbmcheck._arguments import one_of, unknown_name
from fbmcheck.cli._options import parse_parameters, parse_size
from fbmcheck.cli._reference.values import MAX_ROWS, flag_of, grid, read_flags, sequence
from fbmcheck.errors import InputError, LimitError
from fbmcheck.processes import Process
from fbmcheck.processes._registry import make_process, process_class
from fbmcheck.reference._precision import check_dps


@dataclass(frozen=True)
class Call:
    """The arguments of one call, and how each is shown beside the result."""

    arguments: dict[str, Any]
    labels: dict[str, Any]


@dataclass(frozen=True)
class Quantity:
    """One reference function, under its name on the command line."""

    name: str
    function: Callable[..., Any]

    @property
    def parameters(self) -> dict[str, inspect.Parameter]:
        """The function's parameters, without `dps`."""
        found = inspect.signature(self.function, eval_str=True).parameters
        return {name: parameter for name, parameter in found.items() if name != "dps"}

    def usage(self) -> str:
        """Return the flags, with the optional ones in brackets."""
        words = []
        for name, parameter in self.parameters.items():
            if _kind(parameter) is Process:
                words.append(
                    ("--process " if parameter.annotation is Process else "") + "--param..."
                )
            else:
                required = parameter.default is parameter.empty
                words.append(flag_of(name) if required else f"[{flag_of(name)}]")
        return " ".join(words)

    def manual(self) -> str:
        """Return the usage and the function's own documentation."""
        return f"fbmcheck reference {self.name} {self.usage()}\n\n{inspect.getdoc(self.function)}"

    def digits(self, dps: int | None) -> int | None:
        """Return the digits to ask for, or None for a function that takes no `dps`."""
        if parameter := inspect.signature(self.function).parameters.get("dps"):
            return check_dps(parameter.default if dps is None else dps)
        if dps is not None:
            raise InputError(f"{self.name} has a fixed precision: drop --dps")
        return None

    def calls(self, words: Sequence[str], pairs: Sequence[str] | None) -> list[Call]:
        """Return every combination of the values given. The first argument changes fastest."""
        parameters = self.parameters
        kinds = {name: _kind(parameter) for name, parameter in parameters.items()}
        own = [name for name, kind in kinds.items() if kind is not Process]
        takes_process = len(own) < len(kinds)
        fixed = parse_parameters(pairs)
        mine = [p for p in pairs or () if not takes_process or p.partition("=")[0].strip() in own]
        given = read_flags([*words, *mine], (name for name in own if kinds[name] is bool))
        if not takes_process:
            for name in given:
                one_of(f"argument of {self.name}", flag_of(name), map(flag_of, own))

        axes = []
        for name, parameter in parameters.items():
            if kinds[name] is Process:
                others = {key: text for key, text in given.items() if key not in own}
                constant = {key: value for key, value in fixed.items() if key not in own}
                axes.append(list(_processes(parameter, others, constant)))
            elif name in given:
                axes.append(_axis(name, kinds[name], given[name]))
            elif parameter.default is parameter.empty:
                raise InputError(f"{self.name} needs {flag_of(name)}; it takes {self.usage()}")
            else:
                axes.append([Call({}, {name: parameter.default})])
        return list(_combinations(axes))

    def evaluate(self, call: Call, digits: int | None) -> Any:
        """Make one call. An error says at which point of the grid it arose."""
        try:
            return self.function(**call.arguments, **({} if digits is None else {"dps": digits}))
        except InputError as error:
            point = ", ".join(f"{name} = {str(value)[:40]}" for name, value in call.labels.items())
            raise type(error)(f"{error} (at {point})") from error


def every() -> list[Quantity]:
    """Return the quantities in alphabetical order."""
    members = ((name, getattr(reference, name)) for name in sorted(reference.__all__))
    return [
        Quantity(name.replace("_", "-"), member)
        for name, member in members
        if callable(member) and not isinstance(member, type)
    ]


def named(name: str) -> Quantity:
    """Return the quantity with this name, written with hyphens or underscores."""
    known = {quantity.name: quantity for quantity in every()}
    if (found := known.get(name.replace("_", "-"))) is None:
        raise unknown_name("quantity", name, known)
    return found


def listing() -> str:
    """Return each quantity with its flags and the first line of its documentation."""
    entries = []
    for quantity in every():
        summary = (
            (inspect.getdoc(quantity.function) or "").partition("\n")[0].removeprefix("Return ")
        )
        entries.append(f"{quantity.name} {quantity.usage()}\n{textwrap.indent(summary, '    ')}")
    return "\n".join([*entries, "", "For one formula: fbmcheck reference QUANTITY --help"])


def _kind(parameter: inspect.Parameter) -> Any:
    """Return Process, Sequence, bool, int, float, or str for a number that stays as typed."""
    annotation = parameter.annotation
    is_union = typing.get_origin(annotation) in (types.UnionType, typing.Union)
    members = [
        typing.get_origin(a) or a
        for a in (typing.get_args(annotation) if is_union else [annotation])
    ]
    classes = [member for member in members if isinstance(member, type)]
    if any(issubclass(member, Process) for member in classes):
        return Process
    if any(
        member is not str and issubclass(member, collections.abc.Sequence) for member in classes
    ):
        return Sequence
    return next((kind for kind in (str, float, int, bool) if kind in classes), str)


def _axis(name: str, kind: Any, text: str) -> list[Call]:
    if kind is Sequence:
        return [Call({name: sequence(name, text)}, {name: text})]
    values = [_converted(name, kind, word) for word in grid(name, text)]
    return [Call({name: value}, {name: value}) for value in values]


def _converted(name: str, kind: Any, word: str) -> Any:
    if kind is bool:
        return one_of(f"value of {flag_of(name)}", word.lower(), ("true", "false")) == "true"
    if kind is int:
        return parse_size(flag_of(name), word)
    return _as_parameter(name, word) if kind is float else word


def _as_parameter(name: str, word: str) -> Any:
    return parse_parameters([f"{name}={word}"])[name]


def _processes(
    parameter: inspect.Parameter, flags: dict[str, str], constant: dict[str, Any]
) -> Iterator[Call]:
    """A parameter of the process is a grid if it has its own flag, and one value under --param."""
    choices = typing.get_args(parameter.annotation) or [parameter.annotation]
    name = flags.pop("process", getattr(choices[0], "name", "fgn"))
    if not issubclass(process_class(name), parameter.annotation):
        raise InputError(f"this quantity is not defined for {name}: drop --process")
    if twice := sorted(flags.keys() & constant.keys()):
        raise InputError(f"{twice[0]} is given as a flag and under --param: keep one")
    axes = [_axis(key, float, text) for key, text in flags.items()]
    for call in _combinations(axes):
        process = make_process(name, {**call.arguments, **constant})
        yield Call({parameter.name: process}, {"process": name, **call.labels, **constant})


def _combinations(axes: list[list[Call]]) -> Iterator[Call]:
    if (count := math.prod(map(len, axes))) > MAX_ROWS:
        raise LimitError(f"the grid has {count} points, and may have {MAX_ROWS}: shorten a list")
    for chosen in itertools.product(*reversed(axes)):
        yield Call(
            {name: value for call in reversed(chosen) for name, value in call.arguments.items()},
            {name: value for call in reversed(chosen) for name, value in call.labels.items()},
        )
