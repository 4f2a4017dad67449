"""Instructions that are known by name, and refused at load with a reason."""

from rungbox.catalog.spec import Spec, family, high

_REASONS = {
    "pulse output and positioning are not simulated": (
        "171 SPDH, 172 PLSH, 173 PWMH, 174 SP0H, 175 SPSH, 380 POSST, 381 JOGST, 382 ORGST, "
        "383 MPOST, 384 PTBLR, 385 PTBLW"
    ),
    "high-speed counters are not simulated": "165 CAM0, 166 HC1S, 167 HC1R",
    "there are no expansion units whose memory it could reach": "150 READ, 151 WRT",
    "the SD card's file instructions are not simulated": (
        "425 CDTWT, 426 CDTRD, 427 CWT, 428 CRD, 429 CMKDIR, 430 CRMDIR, 431 CRMDIRFL, 432 CFDEL, "
        "433 CPR, 434 CRD1, 435 CREN, 436 CCOPY, 437 CMV, 438 CFREE, 439 CFREEK, 440 CFLS, 441 "
        "PanaSD"
    ),
    "EtherNet/IP is not simulated": (
        "490 EIPNDST, 495 EIPMSATT, 496 EIPMBODY, 497 EIPMSEND, 498 CIPMSET, 499 CIPMGET"
    ),
    "the meaning of its operands is not known": "254 PRINT",
    "other FP models have it, but the FP0H does not": (
        "4 GETS, 14 PGRD, 19 SJP, 142 WDT, 144 TRNS, 152 RMRD, 153 RMWT, 161 MRCV, 350 FMAX, "
        "351 FMIN, 352 FMEAN, 353 FSORT"
    ),
}


def _named(entries: str) -> list[Spec]:
    return [high(int(n), name, "", 1, "") for n, name in map(str.split, entries.split(","))]


REFUSED = [
    spec for reason, entries in _REASONS.items() for spec in family("", _named(entries), reason)
]
