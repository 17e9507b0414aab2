"""Writers of workbooks, pages, JSON and CSV."""
