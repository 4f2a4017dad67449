"""Writes docs/reference/instructions.md from the catalog: python tests/docs/reference.py"""

from itertools import groupby
from pathlib import Path

from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.spec import Form

PAGE = Path(__file__).parents[2] / "docs/reference/instructions.md"

INTRODUCTION = """\
# Instruction reference

<!-- Generated from the catalog by tests/docs/reference.py. -->

An operand is a 16-bit value unless marked: `:32` is 32 bits, `:f` a float, and `…` the first of
several words. A source may be a constant, except where it begins a table. Steps in brackets apply
to high device numbers and indexed operands.

Flags: `Z` turns R900B on for a zero result, `CY` is R9009, `>` `=` `<` are R900A-R900C, and `ER`
marks an instruction that can cause an operation error of its own. Any can through an index
register.

High-level instructions run in every scan that their rung is on. Write `P` for `F` to run one on
the rising edge; `check` warns where the FP0H lacks that form. A string table is a capacity word, a
length word and the characters, first one in the low byte.
"""

# For each family: a program, options of `rungbox sim`, what it must print, and any keys of the PLC.
EXAMPLES = {
    "Contacts and coils": ("(X0 | Y0) & !X1 -> OT Y0", "--set X0=1 --set X0=0@0.5s", "Y0=1"),
    "Direct I/O": ("DST X0\nDOT Y0", "--set X0=1", "Y0=1"),
    "Compare contacts": ("STD> DT0 K70000 -> OT Y0", "--set DT0:i32=70001", "Y0=1"),
    "Timers and counters": ("R901A, X0 -> CT 1008 K25", "", "EV1008=15"),
    "Program flow": ("R9013 -> CALL 0\nED\nSUB 0\nR9010 -> F35 +1 DT0\nRET", "", "DT0=1"),
    "Step ladder": (
        "R9013 -> NSTL 0\nSSTP 0\nOT Y0\nTMX 0 K5\nNSTL 1\nSSTP 1\nOT Y1\nSTPE",
        "",
        "Y0=0 Y1=1",
    ),
    "Interrupts": ("R9013 -> ICTL H2 K30\nED\nINT 24\nR9010 -> F35 +1 DT0\nIRET", "", "DT0=3"),
    "Counters and pulses": (
        "R9013 -> F8 DMV2 H1110 K2000 DT0\nR9010 -> F172 PLSH DT0 K0",
        "",
        "DT90348=2000",
    ),
    "Move": ("R9013 -> F7 MV2 K1 K2 DT0 -> F10 BKMV DT0 DT1 DT10", "", "DT10=1 DT11=2"),
    "Binary arithmetic": ("R9013 -> F32 % K17 K5 DT0", "", "DT0=3 DT90015=2"),
    "BCD arithmetic": ("R9013 -> F42 B+ H19 H23 DT0 -> F81 BIN DT0 DT1", "", "DT1=42"),
    "Compare": ("R9010 -> F62 WIN DT0 K10 K20 -> AN R900B -> OT Y0", "--set DT0=15", "Y0=1"),
    "Logic": ("R9010 -> F65 WAN WX0 HF DT0", "--set WX0=H35", "DT0=5"),
    "Conversion": ('R9013 -> F95 ASC " -250" DT0 -> F76 ABIN DT0 K5 DT10', "", "DT10=-250"),
    "Shift and rotate": ("R9013 -> F101 SHL DT0 K3", "--set DT0=5", "DT0=40"),
    "Bits": ("R9010 -> F135 BCU WX0 DT0", "--set WX0=HF1", "DT0=5"),
    "Buffers": (
        "R9013 -> F115 FIFT K8 DT0 -> F117 FIFW K11 DT0 -> F117 FIFW K22 DT0 -> F116 FIFR DT0 DT20",
        "",
        "DT20=11 DT1=1",
    ),
    "Tables": ("R9013 -> F190 MV3 K4 K9 K2 DT0 -> F270 MAX DT0 DT2 DT10", "", "DT10=9 DT11=1"),
    "Scaling and control": ("R9010 -> F285 LIMT K0 K100 DT0 DT1", "--set DT0=140", "DT1=100"),
    "Floating point": ("R9010 -> F312 F* %DT0 f0.5 DT2", "--set DT0=5", "DT2:f32=2.5"),
    "Text": ('R9013 -> F253 SSET K20 "batch" DT0 -> F259 LEN DT0 DT20', "", "DT20=5"),
    "Calendar": ("R9013 -> F138 HMSS H13000 DT0 -> F83 DBIN DT0 DT2", "", "DT2=5400"),
    "Communication": ("R9010 -> F469 UNITSEL K100 K2", "", "DT90890=100 DT90891=2"),
    "Ethernet settings": (
        'R9013 -> F469 UNITSEL K100 K1 -> F465 ETSTAT "IPv4" "MAC" DT0',
        "",
        "DT0=192 DT3=5",
    ),
    "EtherNet/IP": (
        "R9013 -> F498 CIPMSET DT0 K2 DT100 -> F498 CIPMSET DT0 K1 DT100",
        "--set DT0=H1234",
        "DT100=3 DT101=4660 DT102=52",
        "ethernet_ip = {}",
    ),
    "FTP, time, ping and logging": (
        "R9014 -> F469 UNITSEL K100 K1 -> P468 PINGREQ K1 DT0",
        "",
        "DT0=19",
    ),
    "SD card": ("R9013 -> F439 CFREEK DT0", "", "R917C=1 DT90530=1"),
    "System": ("X0 -> F148 ERR K200", "--set X0=1", "DT90000=200 R9020=1"),
}


def _operand(parameter):
    width = {"long": ":32", "real": ":f"}.get(parameter.type, "")
    if parameter.form in (Form.TEXT, Form.STRING):
        return f'"{parameter.label}"'
    return parameter.label + width + "…" * (parameter.form is Form.TABLE)


def _row(spec):
    usage = " ".join([spec.title, *map(_operand, spec.parameters)])
    steps = f"{spec.steps} ({spec.long_steps})" if spec.long_steps else f"{spec.steps}"
    steps += " + text" * any(each.adds_steps for each in spec.parameters)
    inputs = f". Inputs: {', '.join(spec.inputs)}" if len(spec.inputs) > 1 else ""
    caveat = f". Note: {spec.caveat}" if spec.caveat else ""
    return f"| `{usage}` | {steps} | {spec.flags} | {spec.meaning}{inputs}{caveat} |"


def _example(program, options, printed, keys=""):
    devices = ",".join(each.split("=")[0] for each in printed.split())
    path = "." if keys else "example.lad"
    command = " ".join(f"rungbox sim {path} --for 1s {options} --print {devices}".split())
    project = ["```toml", "[plc.main]", 'program = "example.lad"', keys, "```", ""] * bool(keys)
    console = ["```console", f"$ {command}", *printed.split(), "```"]
    return ["```ladder", program, "```", "", *project, *console]


def render():
    lines = [INTRODUCTION]
    usable = (spec for spec in CATALOG.values() if not spec.refusal)
    for family, specs in groupby(usable, key=lambda spec: spec.family):
        lines += [
            f"## {family}",
            "",
            "| Instruction | Steps | Flags | Meaning |",
            "|---|---|---|---|",
        ]
        lines += [*map(_row, specs), "", *_example(*EXAMPLES[family]), ""]
    lines += ["## Refused at load", "", "| Instructions | Reason |", "|---|---|"]
    refused = (spec for spec in CATALOG.values() if spec.refusal)
    for reason, specs in groupby(refused, key=lambda spec: spec.refusal):
        lines.append(
            f"| {', '.join(spec.title for spec in specs)} | {reason[0].upper()}{reason[1:]} |"
        )
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(render(), "utf-8")
