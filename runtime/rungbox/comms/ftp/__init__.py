"""FTP: the PLC as a client, and a folder served on the virtual LAN or on the host."""
