"""The virtual environment in which the packages run, apart from the user's own."""

from __future__ import annotations

import os
import shlex
import shutil
import site
import subprocess
import venv
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

_VERSION = "import importlib.metadata as m, sys; print(m.version(sys.argv[1]))"
_R_VERSION = "cat(packageDescription(commandArgs(TRUE))$Version)"


class ScoreboardError(Exception):
    """A row cannot be measured, or must not be published."""


@dataclass(frozen=True)
class Package:
    """A release on PyPI, or an R package as Debian ships it."""

    name: str
    version: str
    #: What it imports beyond fbmcheck's own dependencies. Its own list is not followed, as
    #: some pin a NumPy that fbmcheck does not run on.
    needs: tuple[str, ...] = ()
    r: bool = False


class Environment:
    """A virtual environment with this checkout's fbmcheck. It is made on first use.

    With `reuse`, it also sees the packages of the running interpreter, and never changes them.
    """

    def __init__(self, work: Path, *, reuse: bool) -> None:
        folder = work / ("venv-reusing" if reuse else "venv")
        self._python = folder / "bin" / "python"
        if not self._python.exists():
            venv.create(folder, symlinks=True)
        if reuse:
            lines = [f"import site; site.addsitedir({path!r})\n" for path in site.getsitepackages()]
            (next(folder.glob("lib/*/site-packages")) / "reused.pth").write_text("".join(lines))
        # -I keeps the checkout, where every command runs, off the search path.
        if self.python("-I", "-c", "import fbmcheck.cli").returncode:
            self._pip("--editable", str(ROOT))

    def python(self, *words: str) -> subprocess.CompletedProcess[str]:
        """Run the environment's interpreter at the root of the checkout."""
        return _run(str(self._python), *words)

    def provide(self, package: Package) -> None:
        """Install the pinned version of a package, unless it is there."""
        if package.r:
            _provide_for_r(package)
            return
        for need in package.needs:
            if not self._has(*need.split("==")):
                self._pip(need)
        if not self._has(package.name, package.version):
            self._pip("--no-deps", f"{package.name}=={package.version}")

    def _has(self, name: str, version: str) -> bool:
        # A build's label, as in 2.13.0+cpu, is no part of the pin.
        return self.python("-c", _VERSION, name).stdout.strip().partition("+")[0] == version

    def _pip(self, *words: str) -> None:
        if self.python("-m", "pip", "--version").returncode:
            checked(self.python("-m", "ensurepip"))
        print(f"  pip install {shlex.join(words)}", flush=True)
        checked(self.python("-m", "pip", "install", "--quiet", *words))


def checked(done: subprocess.CompletedProcess[str]) -> str:
    """Return the output of a command that has to succeed."""
    if done.returncode:
        raise ScoreboardError(f"{shlex.join(done.args)} failed:\n{done.stderr[-2000:]}")
    return done.stdout


def _provide_for_r(package: Package) -> None:
    found = (
        _run("Rscript", "-e", _R_VERSION, package.name).stdout if shutil.which("Rscript") else ""
    )
    if found != package.version:
        raise ScoreboardError(
            f"it needs R with {package.name} {package.version}, and found {found or 'none'}: "
            f"on Debian 12, run `apt-get install r-cran-{package.name}`"
        )


def _run(*words: str) -> subprocess.CompletedProcess[str]:
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.run(words, cwd=ROOT, env=variables, capture_output=True, text=True)
