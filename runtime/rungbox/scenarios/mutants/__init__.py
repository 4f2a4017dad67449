"""Mutants: programs with one small slip each, which good scenarios should notice."""
