"""EtherNet/IP on the LAN and on the clock, for PLCs and equipment alike."""
