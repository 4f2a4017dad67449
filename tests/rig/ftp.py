"""A PLC with an SD card and an FTP server to talk to."""

from rig.lan import SELECT, bench_of

OFFICE = '[device.office]\nmodel = "ftp-server"\naddress = "192.168.1.50"\nfolder = "office"'
DONE, FAILED = "H8,0,250", "H18,7"


def client(
    how, source, target, where="IPv4=192.168.1.50", login="KEEP", keys="", more=OFFICE, rung=""
):
    """X0 requests the transfer and X1 runs ``rung``. DT1000 is its status, DT1100 the client's."""
    program = f"""
rise(R9345) -> {SELECT} -> F470 "SV0,{where}" "{login}" "TOUT=30,RTRY=1,RTTM=19"
rise(R9345) -> F471 "ID=0" "SV0,{how}" "{source}" "{target}"
rise(X0) -> F473 K0
rise(X1) -> {rung or "SET R0"}
R9345 -> F465 "FTPc" "ID0" DT1000 -> F465 "FTPc" "IDALL" DT1100
"""
    bench = bench_of(f'scan_ms = 10\nsd_card = "sd"\n{keys}', program, more)
    bench.run(0.05)
    return bench, bench["main"]


def files(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def make(folder, contents):
    for name, data in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
