"""High-level instructions that move, compute and compare."""

from rungbox.program.catalog.spec import family, high, pair

_UNARY = "S:int >D:int"
_BINARY = "S1:int S2:int >D:int"

MOVE = family("Move", [
    *pair((0, 1), "MV DMV", _UNARY, (5, 7), "Copy S to D"),
    high(10, "BKMV", "S1:word[] S2:..word >D:word[]", 7, "Copy the words S1 to S2 to D", "ER"),
    high(11, "COPY", "S:word >D1:word[] >D2:..word", 7, "Fill D1 to D2 with S", "ER"),
    *pair((2, 3), "MV/ DMV/", _UNARY, (5, 7), "Copy S to D, inverted"),
    high(5, "BTM", "S:word n:word >D:word", 7,
         "Copy a bit: n digit 0 is the source bit, digit 2 the target, digit 1 further bits"),
    high(6, "DGT", "S:word n:word >D:word", 7,
         "Copy hex digits: n digit 0 is the source, digit 1 the count less one, digit 2 the "
         "target"),
    *pair((7, 8), "MV2 DMV2", "S1:int S2:int >D:int[2]", (7, 11), "Copy two values to D"),
    *pair((190, 191), "MV3 DMV3", "S1:int S2:int S3:int >D:int[3]", (10, 16),
          "Copy three values to D"),
    high(12, "ICRD", "S1:long S2:long >D:word[]", 11,
         "Read S2 flash blocks of 2048 words, from block S1 (0-31), to D", "ER"),
    high(13, "PICWT", "S1:word[] S2:long D:long", 11,
         "Write 2048 words from S1 to flash block D (0-31); S2, the count, is 1", "ER",
         prefixes="P"),
    *pair((15, 16), "XCH DXCH", ">D1:int >D2:int", (5, 5), "Exchange D1 and D2"),
    high(17, "SWAP", ">D:word", 3, "Exchange the bytes of D"),
    high(18, "BXCH", ">D1:word[] >D2:..word >D3:word[]", 7,
         "Exchange D1 to D2 with the words at D3", "ER"),
])  # fmt: skip

ARITHMETIC = family("Binary arithmetic", [
    *pair((20, 21), "+ D+", _UNARY, (5, 7), "Add: D = D + S", "Z CY"),
    *pair((22, 23), "+ D+", _BINARY, (7, 11), "Add: D = S1 + S2", "Z CY"),
    *pair((25, 26), "- D-", _UNARY, (5, 7), "Subtract: D = D - S", "Z CY"),
    *pair((27, 28), "- D-", _BINARY, (7, 11), "Subtract: D = S1 - S2", "Z CY"),
    *pair((30, 31), "* D*", "S1:int S2:int >D:int[2]", (7, 11),
          "Multiply: D = S1 x S2, at twice the width", "Z"),
    *pair((32, 33), "% D%", _BINARY, (7, 11),
          "Divide: D = S1 / S2, cut toward zero; the remainder goes to DT90015", "Z CY ER"),
    *pair((34, 39), "*W D*D", _BINARY, (7, 11),
          "Multiply: D = S1 x S2, at the same width", "Z ER"),
    *pair((35, 36), "+1 D+1", ">D:int", (3, 3), "Increment: D = D + 1", "Z CY"),
    *pair((37, 38), "-1 D-1", ">D:int", (3, 3), "Decrement: D = D - 1", "Z CY"),
    high(160, "DSQR", "S:long >D:long", 7, "Integer square root (32 bits)", "ER"),
])  # fmt: skip

BCD = family("BCD arithmetic", [
    *pair((40, 41), "B+ DB+", _UNARY, (5, 7), "Add: D = D + S", "Z CY ER"),
    *pair((42, 43), "B+ DB+", _BINARY, (7, 11), "Add: D = S1 + S2", "Z CY ER"),
    *pair((45, 46), "B- DB-", _UNARY, (5, 7), "Subtract: D = D - S", "Z CY ER"),
    *pair((47, 48), "B- DB-", _BINARY, (7, 11), "Subtract: D = S1 - S2", "Z CY ER"),
    *pair((50, 51), "B* DB*", "S1:int S2:int >D:int[2]", (7, 11),
          "Multiply: D = S1 x S2, at twice the width", "Z ER"),
    *pair((52, 53), "B% DB%", _BINARY, (7, 11),
          "Divide: D = S1 / S2; the remainder goes to DT90015", "Z ER"),
    *pair((55, 56), "B+1 DB+1", ">D:int", (3, 3), "Increment: D = D + 1", "Z CY ER"),
    *pair((57, 58), "B-1 DB-1", ">D:int", (3, 3), "Decrement: D = D - 1", "Z CY ER"),
])  # fmt: skip

COMPARE = family("Compare", [
    *pair((60, 61), "CMP DCMP", "S1:int S2:int", (5, 9),
          "Compare S1 with S2; CY is on when S1 is the smaller without sign", "> = < CY"),
    *pair((62, 63), "WIN DWIN", "S1:int S2:int S3:int", (7, 13),
          "Whether S1 is above, inside or below the band S2 to S3", "> = < ER"),
    high(64, "BCMP", "S1:word S2:word[] S3:word[]", 7,
         "Whether the bytes at S2 and S3 are equal: S1 digits 0-1 count them in BCD, and digits 2 "
         "and 3 start S2 and S3 at the high byte", "= ER"),
    *pair((373, 374), "DTR DDTR", _UNARY, (6, 6), "CY if S differs from D; then D = S", "CY"),
])  # fmt: skip

LOGIC = family("Logic", [
    *pair((65, 215), "WAN DAND", _BINARY, (7, 12), "D = S1 and S2", "Z"),
    *pair((66, 216), "WOR DOR", _BINARY, (7, 12), "D = S1 or S2", "Z"),
    *pair((67, 217), "XOR DXOR", _BINARY, (7, 12), "D = S1 exclusive-or S2", "Z"),
    *pair((68, 218), "XNR DXNR", _BINARY, (7, 12), "D = S1 exclusive-nor S2", "Z"),
    *pair((69, 219), "WUNI DUNI", "S1:int S2:int S3:int >D:int", (9, 16),
          "D = S1 where mask S3 is 1, and S2 elsewhere", "Z"),
])  # fmt: skip

_REAL = "S:real >D:real"
_REALS = "S1:real S2:real >D:real"

FLOATS = family("Floating point", [
    high(309, "FMV", _REAL, 8, "Copy S to D", "ER"),
    high(310, "F+", _REALS, 14, "Add: D = S1 + S2", "Z CY ER"),
    high(311, "F-", _REALS, 14, "Subtract: D = S1 - S2", "Z CY ER"),
    high(312, "F*", _REALS, 14, "Multiply: D = S1 x S2", "Z CY ER"),
    high(313, "F%", _REALS, 14, "Divide: D = S1 / S2", "Z CY ER"),
    *(high(number, name, _REAL, steps, meaning, "Z CY ER") for number, name, steps, meaning in [
        (314, "SIN", 10, "Sine of radians"),
        (315, "COS", 10, "Cosine of radians"),
        (316, "TAN", 10, "Tangent of radians, below 52707176 either way"),
        (317, "ASIN", 10, "Arc sine"),
        (318, "ACOS", 10, "Arc cosine"),
        (319, "ATAN", 10, "Arc tangent"),
        (320, "LN", 10, "Natural logarithm"),
        (321, "EXP", 10, "e to the power S"),
        (322, "LOG", 10, "Logarithm to base 10"),
        (324, "FSQR", 10, "Square root"),
        (333, "FINT", 8, "Round down to a whole float"),
        (334, "FRINT", 8, "Round to the nearest whole float"),
        (336, "FABS", 8, "Absolute value"),
        (337, "RAD", 8, "Degrees to radians"),
        (338, "DEG", 8, "Radians to degrees"),
    ]),
    high(335, "F+/-", _REAL, 8, "Negate", "ER"),
    high(323, "PWR", _REALS, 14, "S1 to the power S2", "Z CY ER"),
    *pair((325, 326), "FLT DFLT", "S:int >D:real", (6, 8), "Integer to float", "Z"),
    *pair((327, 328), "INT DINT", "S:real >D:int", (8, 8), "To integer, rounding down", "Z ER"),
    *pair((329, 330), "FIX DFIX", "S:real >D:int", (8, 8), "To integer, toward zero", "Z ER"),
    *pair((331, 332), "ROFF DROFF", "S:real >D:int", (8, 8),
          "To the nearest integer, halves away from zero", "Z ER"),
    high(345, "FCMP", "S1:real S2:real", 10, "Compare S1 with S2; CY goes off", "> = < CY ER"),
    high(346, "FWIN", "S1:real S2:real S3:real", 14, "As F62, for floats", "> = < ER"),
    high(347, "FLIMT", "S1:real S2:real S3:real >D:real", 18, "As F285, for floats", "= ER"),
    high(348, "FBAND", "S1:real S2:real S3:real >D:real", 18, "As F287, for floats", "Z CY ER"),
    high(349, "FZONE", "S1:real S2:real S3:real >D:real", 18, "As F289, for floats", "Z CY ER"),
    high(354, "FSCAL", "S1:real S2:word[] >D:real", 12,
         "As F282, for floats, with 2-99 points", "ER"),
])  # fmt: skip
