"""pyftpdlib as an outside server.

Usage: ftp_peer.py PORT FOLDER [tls=PEM] [dies=1] [lists=NAME] [pasv=HOST]
"""

import os
import signal
import sys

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

    def ftp_NLST(self, path):
        if "lists" not in options:
            return super().ftp_NLST(path)
        return self.push_dtp_data(f"{options['lists']}\r\n".encode(), cmd="NLST")


Handler.authorizer.add_user("root", "Pana3755", folder, "elradfmw")
servers.FTPServer(("127.0.0.1", int(port)), Handler).serve_forever()
