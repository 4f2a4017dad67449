"""The device models, by the names that project files give them."""

from rungbox.bench.equipment.base import Model
from rungbox.bench.equipment.ccm2 import Ccm2
from rungbox.bench.equipment.got.model import Got
from rungbox.bench.equipment.instruments import BarcodeReader, Responder
from rungbox.bench.equipment.pcb1.model import Pcb1
from rungbox.bench.equipment.remote_io import RemoteIo
from rungbox.bench.equipment.rfid import RfidReader
from rungbox.bench.equipment.servers import FtpServer, NtpServer
from rungbox.bench.equipment.slaves import McSlave, ModbusSlave
from rungbox.wires.protocols import shinko
from rungbox.wires.protocols.modbus import words

MODELS: dict[str, type[Model]] = {
    "shinko-pcb1": Pcb1,
    "koyo-ccm2": Ccm2,
    "got2000": Got,
    "barcode-reader": BarcodeReader,
    "rfid-reader": RfidReader,
    "modbus-slave": ModbusSlave,
    "mc-slave": McSlave,
    "ethernet-ip-adapter": RemoteIo,
    "responder": Responder,
    "ftp-server": FtpServer,
    "ntp-server": NtpServer,
}
# For the protocols that only equipment speaks.
TRACE_WORDS = {"shinko": shinko.WORDS, "modbus-ascii": words.ASCII}
