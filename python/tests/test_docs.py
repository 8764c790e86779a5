"""The examples in the docstrings, the README and the guide."""

import doctest
import pathlib
import re

import pytest

import augmatch

ROOT = pathlib.Path(__file__).parents[2]


@pytest.mark.parametrize("name", [*augmatch.__all__, "__doc__"])
def test_docstrings(name):
    item = getattr(augmatch, name)
    assert item.__doc__
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(item, name, module=False, globs={}):
        assert runner.run(test).failed == 0
    assert runner.tries or name in ("Changes", "Finding", "InputWarning", "NoPerfectMatching", "Refuted", "Round")


@pytest.mark.parametrize("page", ["README.md", *(f"docs/guides/{name}.md" for name in ("python", "points", "reviewers"))])
def test_pages_print_what_they_say(page, capsys, monkeypatch, tmp_path):
    """Each block of Python runs, and prints the block of text that comes straight after it."""
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", (ROOT / page).read_text(), re.DOTALL)
    assert blocks
    names = {}
    for code, printed in blocks:
        exec(code, names)  # noqa: S102
        assert capsys.readouterr().out == printed
