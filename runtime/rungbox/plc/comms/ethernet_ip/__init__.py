"""The PLC on EtherNet/IP: its scan list, its I/O maps and its explicit messages."""
