// The syntax sheet's text. It is plain JSON, so that a test can load every example.
// A row is an example and its meaning. In a section of operands, an example is a list of them.

export const SECTIONS = [
  { "title": "Rungs", "note": "Conditions, then -> and an output. Case does not matter.", "rows": [
    ["X0 & X1 -> OT Y0", "In series: both"],
    ["X0 | X1 -> OT Y1", "In parallel: either"],
    ["!X0 -> OT Y2", "Normally closed: not"],
    ["(X0 | Y3) & !X1 -> OT Y3", "Y3 seals itself in"],
    ["rise(X0) -> SET Y4", "As X0 goes on: latch"],
    ["fall(X1) -> RST Y4", "As X1 goes off: unlatch"],
    ["DT0 >= K10 -> OT Y5", "Also = <> < <= >"],
    ["X0 -> OT Y6 -> OT Y7", "Two outputs"],
    ["X0, X1 -> KP Y8", "X0 sets, and X1 resets"],
    ["X0 -> F0 MV K5 DT0", "Put 5 in DT0"],
    ["rise(X0) -> F35 +1 DT1", "Add 1 at each press"],
    ["; Fills the tank", "A comment"],
    ["X0 & ? -> ?", "? is not chosen yet. The rung loads with a warning, and does not run"]
  ] },
  { "title": "Instruction lists", "note": "One instruction to a line. Lists and rungs mix freely.", "rows": [
    ["ST  X0\nOR  Y0\nAN/ X1\nOT  Y0", "ST starts a rung\nOR is in parallel\nAN is in series; / is normally closed\nOT is the coil"]
  ] },
  { "title": "Names", "rows": [
    ["NAME Start = X0\nNAME Motor = Y0\nStart -> OT Motor", "For a device or a constant, in the whole file. Use letters, digits and _"]
  ] },
  { "title": "Devices", "operands": true, "note": "X, Y and R end in a hex digit: X9, XA … XF, X10.", "rows": [
    ["X0 X1F", "Inputs"],
    ["Y0 Y1F", "Outputs"],
    ["R0 R1F", "Internal relays"],
    ["T0 C1008", "Timer and counter contacts"],
    ["DT0 DT100", "16-bit data registers"],
    ["WX0 WY0 WR0", "16 bits as one word"],
    ["SV0 EV0", "Timer 0's preset; what is left"]
  ] },
  { "title": "Constants", "operands": true, "rows": [
    ["K30 K-5", "Decimal"],
    ["H1F f1.5 \"OK\"", "Hex, float, text"]
  ] },
  { "title": "Timers and counters", "note": "Timers are 0 to 1007, and counters 1008 to 1023.", "rows": [
    ["X0 -> TMX 0 K30\nT0 -> OT Y0", "T0 is on once X0 has been on for 30 × 0.1 s"],
    ["X0 -> TMY 1 K3 -> OT Y1", "3 × 1 s"],
    ["X0 -> TMR 2 K5", "5 × 10 ms; TML is 1 ms"],
    ["X1, X2 -> CT 1008 K5\nC1008 -> OT Y2", "On after X1 has gone on 5 times. X2 resets it"]
  ] },
  { "title": "Special relays", "operands": true, "rows": [
    ["R9010", "Always on"],
    ["R9011", "Always off"],
    ["R9013", "First scan"],
    ["R9015", "First scan of a process"],
    ["R901A", "100 ms clock"],
    ["R901C", "1 s clock"]
  ] },
  { "title": "Step ladder", "note": "The rungs of a process run only while it does.", "rows": [
    ["R9013 -> NSTL 0", "Start process 0"],
    ["SSTP 0", "Process 0 begins here"],
    ["X0 -> NSTL 1", "End it, and start 1"],
    ["SSTP 1\nOT Y0", "Y0 is on while process 1 runs"],
    ["X1 -> CSTP 1", "End process 1"],
    ["STPE", "After the last process"]
  ] },
  { "title": "Blocks", "rows": [
    ["USE off_delay", "Load one from the library"],
    ["X0 -> off_delay K30 -> OT Y0", "On until 3 s after X0"],
    ["BLOCK late(time)\nLOCAL t timer\nEN -> TMX t time -> OT ENO\nEND_BLOCK", "Your own. EN is the power that comes in, and ENO the power that goes out"],
    ["X1 -> late K20 -> OT Y1", "Call it"]
  ] }
];
