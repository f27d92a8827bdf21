"""Making asv's site self-contained. As published, it loads its scripts from three CDNs."""

from __future__ import annotations

import re
import shutil
import subprocess
import tarfile
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

#: By npm package, at the version that asv names where npm has it: the files that the page needs.
LIBRARIES = {
    "jquery@3.3.1": ("dist/jquery.min.js", "LICENSE.txt"),
    "flot@0.8.3": (
        *(f"jquery.flot{part}.js" for part in ("", ".time", ".selection", ".categories")),
        "LICENSE.txt",
    ),
    "flot-orderbars@1.0.0": ("js/jquery.flot.orderBars.js",),
    "stupid-table-plugin@1.1.3": ("stupidtable.min.js", "LICENSE"),
    "blueimp-md5@2.19.0": ("js/md5.min.js", "LICENSE.txt"),
    "bootstrap@3.1.1": (
        "dist/js/bootstrap.min.js",
        "dist/css/bootstrap.min.css",
        "dist/fonts/glyphicons-halflings-regular.woff",
        "LICENSE",
    ),
}

_REMOTE = re.compile(r'(<(?:script|link)\b[^>]*?\b(?:src|href)=")((?:https?:)?//[^"]+)"[^>]*>')


def fetch(cache: Path) -> dict[str, bytes]:
    """Return the libraries' files by their place in the site. npm is asked only once for each."""
    cache.mkdir(parents=True, exist_ok=True)
    files = {}
    for package, members in LIBRARIES.items():
        archive = cache / f"{package.replace('@', '-')}.tgz"
        if not archive.exists():
            if (npm := shutil.which("npm")) is None:
                raise RuntimeError("npm is needed once, for the page's scripts: install Node.js")
            command = [npm, "pack", "--silent", "--ignore-scripts", package]
            subprocess.run(command, cwd=cache, check=True, stdout=subprocess.DEVNULL)
        with tarfile.open(archive) as tar:
            for member in members:
                file = tar.extractfile(f"package/{member}")
                assert file is not None
                files[f"libraries/{package.partition('@')[0]}/{member}"] = file.read()
    return files


def localise(site: Path, files: Mapping[str, bytes]) -> None:
    """Put `files` into the site, and point each remote script and style sheet at its copy."""
    places = {_bare_name(place): place for place in files}

    def local(tag: re.Match[str]) -> str:
        if (place := places.get(_bare_name(tag[2]))) is None:
            raise RuntimeError(f"asv's page loads {tag[2]}: add it to LIBRARIES in {__file__}")
        return f'{tag[1]}{place}">'

    index = site / "index.html"
    index.write_text(_REMOTE.sub(local, index.read_text(encoding="utf-8")), encoding="utf-8")
    for place, content in files.items():
        (site / place).parent.mkdir(parents=True, exist_ok=True)
        (site / place).write_bytes(content)


def _bare_name(address: str) -> str:
    """Return a file's name without its version and ".min"."""
    return re.sub(r"-[\d.]*\d|\.min", "", PurePosixPath(address).name)
