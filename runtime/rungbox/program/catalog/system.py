"""Instructions that act on the PLC itself."""

from rungbox.program.catalog.spec import Role, basic, family, high

_NO_TRACE = "it does nothing, as on an FP0H where the programming tool has set up no sampling trace"

SYSTEM = family("System", [
    high(140, "STC", "", 1, "Turn CY on", "CY"),
    high(141, "CLC", "", 1, "Turn CY off", "CY"),
    high(143, "IORF", "D1:word[] D2:..word", 5, "Refresh these WX or WY words now", "ER"),
    high(147, "PR", "S:word[6] >D:word", 5,
         "Print 12 characters on a WY: each in bits 0-7 for three scans, strobed by bit 8", "ER",
         continuous=True),
    high(148, "ERR", "n:word", 3,
         "Raise error n: 100-199 stop the PLC, 200-299 do not; 0 clears errors", "ER"),
    high(149, "MSG", "S:text[12]", 13,
         "Put a message in DT90030-35 and in the log, unless R9026 says that one is there"),
    high(155, "SMPL", "", 1, "Take a sample for the sampling trace", caveat=_NO_TRACE),
    high(156, "STRG", "", 1, "Trigger the end of the sampling trace", caveat=_NO_TRACE),
    basic("SYS2", "S:word[] D1:word D2:word", 7, Role.OUTPUT,
          "Write the words at S to PLC-link system registers D1 to D2, until the power goes off",
          flags="ER"),
])  # fmt: skip
