"""The workbench: a page that shows and drives a running bench. Its routes are internal."""
