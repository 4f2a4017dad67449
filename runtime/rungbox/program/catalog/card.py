"""Instructions for the files on the SD card."""

from rungbox.program.catalog.spec import family, high

FILES = family("SD card", [
    high(425, "CDTWT", "S:word[] n:word D:word", 8,
         r"Write n words from S to the card's file \data\dtNNN.bin, where NNN is D", "ER"),
    high(426, "CDTRD", "S:word n:word >D:word[]", 8,
         r"Read n words into D from the card's file \data\dtNNN.bin, where NNN is S", "ER"),
    high(427, "CWT", "S:word[] n:word D1:string >D2:word[7]", 10,
         "Write n values from S to the file D1, as CSV or binary; D2 is the format, the mode "
         "and the options", "ER"),
    high(428, "CRD", "S1:string >S2:word[7] n:word >D:word[]", 10,
         "Read n values from the file S1 into D; S2 is the format and the mode", "ER"),
    high(429, "CMKDIR", "S:string", 4, "Make the folder S", "ER"),
    high(430, "CRMDIR", "S:string", 4, "Remove the empty folder S", "ER"),
    high(431, "CRMDIRFL", "S:string", 4, "Remove the folder S with its files", "ER"),
    high(432, "CFDEL", "S:string", 4, "Delete the file S", "ER"),
    high(433, "CPR", "S:string D:string", 6, "Add the text S to the file D, as a line", "ER"),
    high(434, "CRD1", "S:string >D1:word[2] >D2:word[4]", 8,
         "Read a line of the file S into D1; D2 is the position and the most characters", "ER"),
    high(435, "CREN", "S1:string S2:string", 6, "Rename the file or folder S1 to S2", "ER"),
    high(436, "CCOPY", "S1:string S2:string S3:word", 8,
         "Copy the file S1, or a folder's files, to S2; with S3 = 1, overwrite nothing", "ER"),
    high(437, "CMV", "S1:string S2:string S3:word", 8,
         "Move the file S1, or a folder's files, to S2; with S3 = 1, overwrite nothing", "ER"),
    high(439, "CFREEK", ">D:long", 4, "The card's free space, in kB", "ER"),
    high(440, "CFLS", "S:string >D:word[10]", 6,
         "Ten words on the file S: its attributes, size and date", "ER"),
    high(441, "PanaSD", ">D1:word >D2:word[3] >D3:word", 8,
         "Read the card's wear: a result code, the time, and the per cent", "ER"),
])  # fmt: skip
