import northsea
from scripts.api_page import PAGE, page


def test_the_page_is_current_and_has_every_public_name():
    text = PAGE.read_text(encoding="utf-8")
    assert text == page(), "Run: python -m scripts.api_page"
    assert all(f"### `{name}`" in text for name in northsea.__all__ if name != "__version__")
