from northsea.inputs.schema import TABLES
from scripts.data_format import PAGE, refreshed


def test_the_page_is_current():
    page = PAGE.read_text(encoding="utf-8")
    assert refreshed(page) == page, "Run: python -m scripts.data_format"


def test_every_table_and_limit_on_the_page_is_generated():
    page = PAGE.read_text(encoding="utf-8")
    for line in (*(f"### {name}\n" for name in TABLES), "| `ssb_t` |", "| Segments | 2,000 |"):
        assert line in refreshed(page.replace(line, ""))
