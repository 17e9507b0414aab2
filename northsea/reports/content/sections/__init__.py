"""The sections of a report on runs, and the findings that each gives."""
