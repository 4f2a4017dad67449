"""EtherNet/IP: CIP messages in their encapsulation, and cyclic packets."""
