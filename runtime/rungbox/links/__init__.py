"""Time, and the things that carry bytes."""
