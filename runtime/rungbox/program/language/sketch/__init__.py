"""A program's text while it is drawn: it may be half made, or wrong, and every edit is text."""
