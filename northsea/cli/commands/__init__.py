"""One module a command; each defines `command` and imports heavy libraries only when run."""
