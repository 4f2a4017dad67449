"""pyftpdlib as an outside server, until its standard input ends.

Usage: ftp_peer.py PORT FOLDER [tls=PEM] [dies=1] [lists=NAME] [pasv=HOST]
                               [encoding=CODEC] [renames=never|unless-there|not-to-a.csv]
"""

import os
import signal
import sys
from pathlib import Path
from threading import Thread

from pyftpdlib import authorizers, handlers, servers

port, folder, *rest = sys.argv[1:]
options = dict(each.split("=") for each in rest)


class Data(handlers.TLS_DTPHandler if "tls" in options else handlers.DTPHandler):
    def readable(self):
        self.die_in_mid_transfer()
        return super().readable()

    def send(self, data):
        self.die_in_mid_transfer()
        return super().send(data)

    def die_in_mid_transfer(self):
        if "dies" in options and self.get_transmitted_bytes() > 100_000:
            os.kill(os.getpid(), signal.SIGTERM)


class Handler(handlers.TLS_FTPHandler if "tls" in options else handlers.FTPHandler):
    authorizer, dtp_handler, certfile = authorizers.DummyAuthorizer(), Data, options.get("tls")
    masquerade_address, use_sendfile, auth_failed_timeout = options.get("pasv"), False, 0
    tls_control_required = tls_data_required = True

    encoding = options.get("encoding", "utf8")
    banner = {"latin-1": "Bienvenue \xe0 l'usine", "cp932": "ようこそ"}.get(encoding, "ready")

    def ftp_RNTO(self, path):
        refusals = {
            "never": True,
            "unless-there": Path(path).exists(),
            "not-to-a.csv": Path(path).name == "a.csv" and Path(self._rnfr).name.startswith("FP0H"),
        }
        if refusals.get(options.get("renames")):
            self._rnfr = None
            return self.respond("553 Not allowed.")
        return super().ftp_RNTO(path)

    def ftp_NLST(self, path):
        if "lists" not in options:
            return super().ftp_NLST(path)
        return self.push_dtp_data(f"{options['lists']}\r\n".encode(), cmd="NLST")


Handler.authorizer.add_user("root", "Pana3755", folder, "elradfmw")
(reader := Thread(target=os.read, args=(0, 1), daemon=True)).start()
with servers.FTPServer(("127.0.0.1", int(port)), Handler) as server:
    while reader.is_alive():
        server.ioloop.loop(0.02, blocking=False)
