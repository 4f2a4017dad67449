"""Instructions for the LAN port and the COM ports."""

from rungbox.catalog.spec import family, high

TRANSFERS = family("Communication", [
    high(469, "UNITSEL", "S1:word S2:word", 5,
         "Choose the path for what follows: K100 and connection 1-9, or K0 and COM 0-2", "ER"),
    high(145, "SEND", "S1:word S2:word[] D:word n:word", 9,
         "Write local S2 to the partner; S1 is the control data", "ER"),
    high(146, "RECV", "S1:word S2:word n:word >D:word[]", 9,
         "Read from the partner into local D; S1 is the control data", "ER"),
    high(159, "MTRN", ">S:word[] n:word D:word", 7,
         "In general-purpose mode, re-arm reception and send n bytes from S+1", "ER"),
])  # fmt: skip

ETHERNET = family("Ethernet settings", [
    high(460, "IPv4SET", "S:string", 4, 'Set the address: "IP=…,MASK=…,GWIP=…"', "CY ER"),
    high(461, "CONSET", "S1:string S2:string D1:word D2:word", 10,
         'Set connections D1 to D2: S1 such as "MODBUS,OPTNAV,CL,AUTO,TCP", S2 such as '
         '"IPv4=…,PORT=…,DISCONT=0"', "CY ER"),
    high(462, "OPEN", "S:word", 4, "Open connection S", "CY ER"),
    high(463, "CLOSE", "S:word", 4, "Close connection S", "CY ER"),
    high(464, "RDET", ">D:word[]", 4,
         "Seven words: which connections are established, open and faulty, and the FTP "
         "sessions", "ER"),
    high(465, "ETSTAT", "S1:string S2:string >D:word[]", 8,
         'Read "IPv4" with "MAC", "CONNECT", "CONNECT1" or "CONNECT2"', "ER"),
])  # fmt: skip
