"""Apparatus that the tests share."""
