"""What has been released keeps working: names, arguments, flags and stored certificates."""

import inspect
import json
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import fbmcheck
from fbmcheck.cli import _COMMANDS

HERE = Path(__file__).parent
MODULES = ("", ".errors", ".processes", ".generators", ".reference")


def members(label, thing):
    yield label
    if inspect.isclass(thing):
        fields = getattr(thing, "__dataclass_fields__", ())
        inherited = dir(ValueError) + (dir(str) if issubclass(thing, str) else [])
        for name in {*dir(thing), *fields} - set(inherited):
            if not name.startswith("_"):
                member = getattr(thing, name, None)
                yield from members(f"{label}.{name}", member if inspect.isroutine(member) else None)
    if inspect.isroutine(thing) or (inspect.isclass(thing) and ".processes." in label):
        for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
            by_position = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
            if parameter.name != "self":
                yield f"{label}({f'{place}: ' if by_position else ''}{parameter.name})"


def surface(cli):
    for module in (import_module(f"fbmcheck{suffix}") for suffix in MODULES):
        for name in module.__all__:
            yield from members(f"{module.__name__}.{name}", getattr(module, name))
    for command in _COMMANDS:
        yield f"fbmcheck {command}"
        for flag in re.findall(r"^  (--[\w-]+)", cli(command, "--help")[1], re.M):
            yield f"fbmcheck {command} {flag}"


def test_the_public_surface_is_the_listed_one(cli):
    """Add a line to the list for a new name. Removing one breaks users' programs."""
    assert set(surface(cli)) == set((HERE / "public_surface.txt").read_text().splitlines())


def test_a_stored_certificate_of_schema_1_opens_whole():
    path = HERE / "data" / "certificate-1.json"
    assert fbmcheck.Certificate.load(path).to_dict() == json.loads(path.read_text("utf-8"))


def test_help_and_the_plugin_do_not_load_numpy():
    code = (
        "import sys, fbmcheck._pytest_plugin, fbmcheck.cli; fbmcheck.cli.main(['--help']); "
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
