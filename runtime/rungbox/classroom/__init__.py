"""A class, served from the teacher's machine: a bench for each student, and the marks."""
