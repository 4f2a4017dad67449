"""A PLC's keys as the items of FPWIN GR7's dialogs. A module has the pages of one subject."""
