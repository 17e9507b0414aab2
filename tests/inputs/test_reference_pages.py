import pytest

from northsea.inputs.data_sets.schema import TABLES
from scripts.reference_pages import PAGES, refreshed


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_the_page_is_current(path):
    page = path.read_text(encoding="utf-8")
    assert refreshed(page) == page, "Run: python -m scripts.reference_pages"


def test_every_table_and_limit_on_the_page_is_generated():
    page = "".join(path.read_text(encoding="utf-8") for path in PAGES[:2])
    for line in (*(f"### {name}\n" for name in TABLES), "| `ssb_t` |", "| Segments | 2,000 |"):
        assert line in refreshed(page.replace(line, ""))
