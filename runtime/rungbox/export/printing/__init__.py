"""The pages that are meant for paper: the ladder with its cross-reference, and the settings."""
