"""Serial lines: virtual ones, and the ways from them to the host."""
