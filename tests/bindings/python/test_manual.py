"""The manual's Python runs, and prints what the manual shows."""

import contextlib
import io
import re

import matplotlib
import pytest
from shapes import ROOT

matplotlib.use("agg")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_page(page, monkeypatch):
    """A text block straight after a Python block is its output. Later blocks see the earlier ones' names."""
    monkeypatch.chdir(ROOT)
    blocks = re.findall(
        r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", (ROOT / page).read_text(), re.M | re.S
    )
    assert any(shown for _, shown in blocks)
    names = {}
    for code, shown in blocks:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, names)
        assert printed.getvalue() == shown


def test_the_example_is_the_manuals():
    assert (
        f"```python\n{(ROOT / 'examples/python/circle.py').read_text()}```"
        in (ROOT / "docs/python.md").read_text()
    )
