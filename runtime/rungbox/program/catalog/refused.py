"""Instructions that are known by name, and refused at load with a reason."""

from rungbox.program.catalog.spec import Spec, family, high

_REASONS = {
    "table positioning is not simulated; F171-F175 drive the pulse outputs": (
        "380 POSST, 381 JOGST, 382 ORGST, 383 MPOST, 384 PTBLR, 385 PTBLW"
    ),
    "the FP0H has it for its positioning unit, which is not simulated": (
        "386 PSET, 387 PSTRD, 388 PERRD, 389 UCLR"
    ),
    "there are no expansion units whose memory it could reach": "150 READ, 151 WRT",
    "the layout of its result is not known; F439 CFREEK gives the free space in kB": "438 CFREE",
    "the meaning of its operands is not known": "254 PRINT",
    "other FP models have it, but the FP0H does not": (
        "4 GETS, 14 PGRD, 19 SJP, 142 WDT, 144 TRNS, 152 RMRD, 153 RMWT, 161 MRCV, 168 SPD1, "
        "169 PLS, 170 PWM, 176 SPCH, 177 HOME, 178 PLSM, 180 SCR, 181 DSP, 300 BSIN, 301 BCOS, "
        "302 BTAN, 303 BASIN, 304 BACOS, 305 BATAN, 350 FMAX, 351 FMIN, 352 FMEAN, 353 FSORT, "
        "410 SETB, 411 CHGB, 412 POPB, 414 SBFL, 415 CBFL, 416 PBFL"
    ),
}


# Those whose length is known, so that the steps after a skipped one keep their numbers.
_STEPS = {
    150: 9, 151: 9, 380: 8, 381: 6, 382: 4, 383: 4, 384: 10, 385: 10,
}  # fmt: skip


def _named(entries: str) -> list[Spec]:
    named = map(str.split, entries.split(","))
    return [high(int(n), name, "", _STEPS.get(int(n), 1), "") for n, name in named]


REFUSED = [
    spec for reason, entries in _REASONS.items() for spec in family("", _named(entries), reason)
]
