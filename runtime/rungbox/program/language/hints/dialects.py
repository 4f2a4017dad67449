"""The instructions of other makes of PLC, of structured text, and of plain English."""

from rungbox.program.catalog.basic import RELATIONS


def _by_word(table: dict[str, str]) -> dict[str, str]:
    return {word: ours for ours, words in table.items() for word in words.split()}


# Ours, and the words that do the same with the same operands. Where ours is several, the
# operands choose, and then whether a rung has been begun.
_SAME = {
    "ST": "LD LOAD LOD STR",
    "ST/": "LDI LDN LDNOT STRN",
    "ST↑": "LDP",
    "ST↓": "LDF",
    "AN": "AND",
    "AN ST": "A U XIC NO",
    "AN/": "ANI ANDN ANDI ANDNOT",
    "AN/ ST/": "UN XIO NC",
    "AN↑": "ANDP ANP",
    "AN↓": "ANDF",
    "OR": "O",
    "OR/": "ORI ORN ORNOT ON",
    "OR↑": "ORP",
    "OR↓": "ORF",
    "ANS": "ANB ALD ANDLD",
    "ORS": "ORB OLD ORLD",
    "PSHS": "MPS LPS",
    "RDS": "MRD LRD",
    "POPS": "MPP LPP",
    "/": "NOT",
    "DF": "ONS OSR EU MEP R_TRIG P_TRIG RISE",
    "DF/": "OSF MEF F_TRIG N_TRIG FALL",
    "OT": "OUT OTE OUTPUT COIL =",
    "SET": "S OTL LATCH",
    "RST": "R OTU RES RESET RSET UNLATCH CLEAR CLR OFF",
    "KP": "KEEP",
    "ALT": "TOGGLE FF",
    "TMX": "TON TM TIM TIMER DELAY",
    "CT": "CNT CTU CTD COUNT COUNTER",
    "JP": "JMP CJ JC JUMP GOTO",
    "LBL": "LABEL",
    "MCE": "MCR",
    "RET": "SRET RETURN",
    "ED": "END FEND MEND",
    "F0": "MOV MOVE MOVW",
    "F1": "DMOV MOVD",
    "F20 F22": "ADD",
    "F30": "MUL",
    "F32": "DIV",
    "F35": "INC",
    "F37": "DEC",
}
_COMPARES = {"=": "EQU", "<>": "NEQ", ">": "GRT", ">=": "GEQ", "<": "LES", "<=": "LEQ"}

EQUIVALENTS = _by_word(
    _SAME
    | {f"AN{sign} ST{sign}": word for sign, word in _COMPARES.items()}
    | {f"ST{width}{sign}": f"LD{width}{sign}" for width in ("", "D") for sign in RELATIONS}
)
# After an arrow, ON is plain English, and not Siemens's "or not".
AFTER_ARROW = EQUIVALENTS | {"ON": "SET"}
FOR_USE = ("IMPORT", "INCLUDE", "#INCLUDE", "USING")

# For those that have no twin here, or whose operands did not fit it.
EXPLANATIONS = _by_word({
    "a rung is its own IF: conditions, then ->, then outputs, as in X0 & !X1 -> OT Y0":
        "IF THEN ELSE ELSIF ELSEIF END_IF ENDIF WHEN",
    "the whole program repeats in every scan; LOOP repeats a part of it":
        "FOR NEXT WHILE REPEAT UNTIL DO END_FOR END_WHILE END_REPEAT",
    "a name is declared as NAME Start = X0": "VAR END_VAR LET CONST DEFINE ALIAS DIM BOOL TAG",
    "an on-delay of 3 s on timer 0 reads X0 -> TMX 0 K30 -> OT Y0":
        "TON TM TIM TIMER DELAY WAIT SLEEP SD",
    "for an off-delay of 3 s, put USE off_delay on a line, and call off_delay K30": "TOF TOFF SF",
    "for a pulse of 3 s, put USE pulse on a line, and call pulse K30": "TP",
    "a timer that keeps its time is the library block retentive_timer": "RTO TONR",
    "a counter takes two conditions, count and reset, as in X0, X1 -> CT 1008 K5":
        "CNT CTU CTD COUNT COUNTER",
    "for one scan at a rising edge, put DF in front of OT": "PLS DIFU ONS OSR R_TRIG P_TRIG FP",
    "for one scan at a falling edge, put DF/ in front of OT": "PLF DIFD OSF F_TRIG N_TRIG FN",
    "a step of a step ladder begins as SSTP 0": "STL STEP",
    "rungs need no heading, and a comment starts with ;": "NETWORK RUNG REM",
})  # fmt: skip
