"""`fbmcheck list`."""

from __future__ import annotations

from collections.abc import Sequence


def command() -> None:
    """List the built-in generators and the processes."""
    from fbmcheck.generators._registry import METHODS, method_named
    from fbmcheck.processes._registry import PROCESSES, process_class

    generators = [("Generator", "Accuracy", "Cost", "Method")]
    makers: dict[str, list[str]] = {name: [] for name in PROCESSES}
    for method in map(method_named, METHODS):
        accuracy = "approximate" if method.prediction else "exact"
        generators.append((method.name, accuracy, method.cost, method.summary))
        for name in method.processes:
            makers[name].append(method.name)
    _print(generators)
    for name in PROCESSES:
        kind = process_class(name)
        print(f"\n{name}: {(kind.__doc__ or '').strip().splitlines()[0]}")
        print(f"  parameters: {', '.join(kind._parameter_names())}")
        print(f"  generators: {', '.join(makers[name])}")


def _print(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
