"""The examples in docstrings and in the manual run, and the manual's links lead somewhere."""

import doctest
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import pytest

import fbmcheck

ROOT = Path(__file__).parents[1]
PAGES = sorted([ROOT / "README.md", *(ROOT / "docs").rglob("*.md")])


def name(page):
    return str(page.relative_to(ROOT))


def test_docstring_examples():
    attempted = 0
    for module in pkgutil.walk_packages(fbmcheck.__path__, "fbmcheck."):
        source = Path(module.module_finder.find_spec(module.name).origin)
        if ">>>" in source.read_text("utf-8"):
            result = doctest.testmod(import_module(module.name))
            assert not result.failed, module.name
            attempted += result.attempted
    assert attempted > 100


def python_blocks(page):
    blocks = re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    # These show a user's own library, for which examples/toy_library stands in the tests.
    return [block for block in blocks if not re.search(r"\b(mylib|toy\w*)\b", block)]


@pytest.mark.filterwarnings("ignore::fbmcheck.errors.MethodWarning")
@pytest.mark.parametrize("page", [page for page in PAGES if python_blocks(page)], ids=name)
def test_python_blocks_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in python_blocks(page):
        exec(compile(block, name(page), "exec"), names)
    assert len(names) > 1


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_reach_every_page():
    reached = {ROOT / "README.md"}
    for page in PAGES:
        text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / path).resolve() if path else page
            assert target.exists(), f"{name(page)}: {path}"
            assert not anchor or anchor in anchors(target), f"{name(page)}: {path}#{anchor}"
            reached.add(target)
    assert set(PAGES) <= reached
