"""The SD card as F425 to F441 see it. Everything here blocks, and touches no PLC memory."""
