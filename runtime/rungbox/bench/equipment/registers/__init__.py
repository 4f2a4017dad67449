"""Register maps: an instrument described by the table in its data sheet."""
