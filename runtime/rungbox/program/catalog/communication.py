"""Instructions for the LAN port and the COM ports."""

from rungbox.program.catalog.spec import Role, basic, family, high

TRANSFERS = family("Communication", [
    high(469, "UNITSEL", "S1:word S2:word", 5,
         "Choose the path for what follows: K100 and connection 1-9, or K0 and COM 0-2", "ER"),
    high(145, "SEND", "S1:word S2:word[] D:word n:word", 9,
         "Write local S2 to the partner; S1 is the control data", "ER"),
    high(146, "RECV", "S1:word S2:word n:word >D:word[]", 9,
         "Read from the partner into local D; S1 is the control data", "ER"),
    high(159, "MTRN", ">S:word[] n:word D:word", 7,
         "In general-purpose mode, re-arm reception and send n bytes from S+1; D is the COM "
         "port", "ER"),
    basic("SYS1", "M:text[16]", 13, Role.OUTPUT,
          'Change a setting of a COM port, the PLC link, an interrupt input or a counter, as in '
          '"COM1,19200" '
          'or "INT1,UP"'),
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
         'Read "IPv4" with "MAC", "CONNECT", "CONNECT1" or "CONNECT2"; "FTPc" with "IDn", '
         '"LOGn", "IDALL" or "LOGALL"; or "EIP" with "ALL", "NODE", "NORMAL", "STOP", "ERR" or '
         '"PLC"', "ER"),
])  # fmt: skip

ETHERNET_IP = family("EtherNet/IP", [
    high(490, "EIPNDST", "S:word >D1:word >D2:word[]", 8,
         "As its rung comes on, ask node S for its status word; three result words at D2", "ER"),
    high(495, "EIPMSATT", "S:word[]", 4,
         "Address a message: four words of IP address, service, class, instance and attribute",
         "ER"),
    high(496, "EIPMBODY", "S:word[]", 4, "Give the message a body: a count of bytes, then those",
         "ER"),
    high(497, "EIPMSEND", ">D1:word[] >D2:word[]", 6,
         "As its rung comes on, send the message; the reply goes to D1, and three result words "
         "to D2", "ER"),
    high(498, "CIPMSET", "S1:word[] S2:word >D:word[]", 8,
         "Add S2 bytes from S1 to the body at D; with 0, a length word and its string", "ER"),
    high(499, "CIPMGET", "S1:word[] S2:word >D1:word >D2:word[]", 10,
         "Copy S2 bytes, or with 0 a string, from byte D1 of the reply at S1, and advance D1",
         "ER"),
])  # fmt: skip

SERVICES = family("FTP, time, ping and logging", [
    high(470, "FTPcSV", "S1:string S2:string S3:string", 8,
         'Set a server: "SV0,IPv4=…,PORT=21,OPEN=pasv,NON", "USER=…,PASS=…", '
         '"TOUT=…,RTRY=…,RTTM=…"',
         "CY ER"),
    high(471, "FTPcSET", "S1:string S2:string S3:string S4:string", 10,
         'Set a transfer: "ID=0", "SV0,PUTFILE,NON", its source and its target', "CY ER"),
    high(472, "FTPcLOG", "S1:string S2:string S3:string", 8,
         'Upload each finished file of a log: "LOG=0", "SV0,MODE=REN", a folder', "CY ER"),
    high(473, "FTPcREQ", "S:word", 4, "Request transfer S", "CY ER"),
    high(474, "FTPcCTL", "S1:string S2:string", 6,
         '"IDn", "LOGn" or "ALL"; "ENABLE", "DISABLE" or "CANCEL"', "CY ER"),
    high(466, "NTPcREQ", "S1:word S2:word >D:word", 8,
         "Fetch the time in up to S1 tries, S2 seconds apart; 0 tries cancels", "ER", prefixes="P"),
    high(467, "NTPcSV", "S1:string S2:string S3:string", 8,
         'Set the time server: "IPv4=…,TIMEZONE=+0900", "DAY=…,WEEK=…,MONTH=…", '
         '"TOUT=…,RTRY=…,RTTM=…"',
         "CY ER"),
    high(468, "PINGREQ", "S:word >D:word[]", 6,
         "Ping the selected connection's partner S times; six result words", "ER", prefixes="P"),
    high(420, "LOGST", "n:word", 4, "Start LOGn", "ER"),
    high(421, "LOGED", "n:word", 4, "Stop LOGn, and close its file", "ER"),
    high(422, "LOGSMPL", "n:word", 4, "Take one record in LOGn", "ER"),
])  # fmt: skip
