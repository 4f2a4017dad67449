"""PLC link: PLCs on one serial line share their link relays and registers."""
