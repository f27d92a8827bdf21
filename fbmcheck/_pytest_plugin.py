"""The options that fbmcheck adds to pytest. Every pytest run loads this, so it imports nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pytest

#: What the command line of the running pytest sets for every `parametrize_with_cases`.
overrides: dict[str, Any] = {}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("fbmcheck")
    group.addoption(
        "--fbmcheck-level",
        choices=("quick", "standard", "thorough"),
        help="How hard each parametrize_with_cases looks.",
    )
    group.addoption(
        "--fbmcheck-seed", type=int, metavar="S", help="The seed of each parametrize_with_cases."
    )


def pytest_configure(config: pytest.Config) -> None:
    def install(values: dict[str, Any]) -> None:
        overrides.clear()
        overrides.update(values)

    outer = dict(overrides)  # one pytest may run inside another
    config.add_cleanup(lambda: install(outer))
    given = {name: config.getoption(f"fbmcheck_{name}") for name in ("level", "seed")}
    install({name: value for name, value in given.items() if value is not None})
