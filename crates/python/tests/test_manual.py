import doctest
import re

import kinetempo
import pytest


@pytest.mark.parametrize("page", ["docs/python.md", "crates/python/README.md"])
def test_the_examples_of_a_page_run_in_order(page, fixtures, tmp_path, monkeypatch):
    (tmp_path / "fixtures").symlink_to(fixtures)
    monkeypatch.chdir(tmp_path)
    examples, names = re.findall(r"```python\n(.*?)```", (fixtures.parent / page).read_text(), re.DOTALL), {}
    for example in examples:
        exec(example, names)
    assert names["motion"].duration > 0


def test_the_docstrings_examples_hold():
    failed, attempted = doctest.testmod(kinetempo)
    assert attempted and not failed
