"""The scan cycle, modes and errors of one FP0H."""
