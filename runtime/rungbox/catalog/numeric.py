"""High-level instructions that move, compute and compare."""

from rungbox.catalog.spec import family, high, pair

_UNARY = "S:int >D:int"
_BINARY = "S1:int S2:int >D:int"

MOVE = family("Move", [
    *pair((0, 1), "MV DMV", _UNARY, (5, 7), "Copy S to D"),
    high(10, "BKMV", "S1:word[] S2:..word >D:word[]", 7, "Copy the words S1 to S2 to D", "ER"),
    high(11, "COPY", "S:word >D1:word[] >D2:..word", 7, "Fill D1 to D2 with S", "ER"),
])  # fmt: skip

ARITHMETIC = family("Binary arithmetic", [
    *pair((20, 21), "+ D+", _UNARY, (5, 7), "D = D + S", "Z CY"),
    *pair((22, 23), "+ D+", _BINARY, (7, 11), "D = S1 + S2", "Z CY"),
    *pair((25, 26), "- D-", _UNARY, (5, 7), "D = D - S", "Z CY"),
    *pair((27, 28), "- D-", _BINARY, (7, 11), "D = S1 - S2", "Z CY"),
    *pair((30, 31), "* D*", "S1:int S2:int >D:int[2]", (7, 11),
          "D = S1 x S2, at twice the width", "Z"),
    *pair((32, 33), "% D%", _BINARY, (7, 11),
          "D = S1 / S2, cut toward zero; the remainder goes to DT90015", "Z CY ER"),
    *pair((34, 39), "*W D*D", _BINARY, (7, 11), "D = S1 x S2, at the same width", "Z ER"),
    *pair((35, 36), "+1 D+1", ">D:int", (3, 3), "D = D + 1", "Z CY"),
    *pair((37, 38), "-1 D-1", ">D:int", (3, 3), "D = D - 1", "Z CY"),
])  # fmt: skip

COMPARE = family("Compare", [
    *pair((60, 61), "CMP DCMP", "S1:int S2:int", (5, 9),
          "Compare S1 with S2; CY is on when S1 is the smaller without sign", "> = < CY"),
])  # fmt: skip
