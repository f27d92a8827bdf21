"""Loading every target first, then measuring them one at a time."""

from __future__ import annotations

import multiprocessing
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from typing import Any

from fbmcheck.errors import FbmcheckError, InputError, TargetError
from fbmcheck.validation.bench.entrants import Entry
from fbmcheck.validation.bench.result import Result
from fbmcheck.validation.bench.worker import Schedule, serve

_LOAD_SECONDS = 120.0


def run(
    entries: Sequence[Entry],
    schedule: Schedule,
    timeout: float,
    progress: Callable[[str], None] = lambda text: None,
) -> list[Result]:
    """Return a result for each entry. One that crashes, or is silent for `timeout`, has failed."""
    with ExitStack() as stack:
        workers = [stack.enter_context(closing(_Worker(entry, schedule))) for entry in entries]
        progress("loading")
        results = [worker.load(max(timeout, _LOAD_SECONDS)) for worker in workers]
        _check_options(entries, (name for result in results for name in result.parameters))
        for worker, result in zip(workers, results, strict=True):
            try:
                worker.measure(result, timeout, progress)
            except FbmcheckError as error:
                if not any(one.timings for one in results):
                    raise
                result.failure = f"to run: {error}"  # what has been measured is kept
            worker.close()
        return results


def _check_options(entries: Sequence[Entry], taken: Iterable[str]) -> None:
    if unused := sorted({name for entry in entries for name in entry.options} - set(taken)):
        raise InputError(
            f"no process or target here takes --param {unused[0]}: check its spelling, or drop it"
        )


class _Worker:
    def __init__(self, entry: Entry, schedule: Schedule) -> None:
        context = multiprocessing.get_context("spawn")
        self._entry, (self._pipe, theirs) = entry, context.Pipe()
        self._process = context.Process(target=serve, args=(theirs, entry, schedule))
        self._process.start()
        theirs.close()

    def load(self, timeout: float) -> Result:
        target, process = self._entry.target, self._entry.process
        kind, value = self._receive(timeout)
        if kind == "failure":
            raise TargetError(f"{target.text} cannot be loaded: {value}")
        parameters = {**process.parameters, **value}
        return Result(target.text, process.name, parameters, inferred=target.kind != "builtin")

    def measure(self, result: Result, timeout: float, progress: Callable[[str], None]) -> None:
        lists: dict[str, list[Any]] = {
            "timing": result.timings,
            "accuracy": result.accuracies,
            "note": result.notes,
        }
        self._pipe.send("go")
        place = "the start"
        while (message := self._receive(timeout))[0] != "done":
            kind, value = message
            if kind == "failure":
                result.failure = f"at {place}, {value}"
                return
            if kind == "at":
                place = value
                progress(f"{result.target}: {place}")
            else:
                lists[kind].append(value)

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()

    def _receive(self, timeout: float) -> tuple[str, Any]:
        try:
            if not self._pipe.poll(timeout):
                return "failure", f"it gave no answer in {timeout:g} s (see --timeout)"
            kind, value = self._pipe.recv()
        except (EOFError, OSError):
            self._process.join(5)
            code = self._process.exitcode or 0
            how = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
            return "failure", f"its process {how}"
        if kind == "error":
            raise value
        return kind, value
