"""Tests in the PLC's own terms, the course, and grading."""
