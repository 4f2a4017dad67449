"""Grading the files that a class hands in."""
