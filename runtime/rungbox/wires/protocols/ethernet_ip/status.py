"""CIP's status codes, as the FP0H's EtherNet/IP manual lists them in 6.8 and 7.2."""

from enum import IntEnum

from rungbox.wires.protocols.errors import Refusal


class General(IntEnum):
    SUCCESS = 0x00
    CONNECTION_FAILURE = 0x01
    RESOURCE_UNAVAILABLE = 0x02
    INVALID_PARAMETER_VALUE = 0x03
    PATH_SEGMENT_ERROR = 0x04
    PATH_DESTINATION_UNKNOWN = 0x05
    PARTIAL_TRANSFER = 0x06
    CONNECTION_LOST = 0x07
    SERVICE_NOT_SUPPORTED = 0x08
    INVALID_ATTRIBUTE_VALUE = 0x09
    ATTRIBUTE_LIST_ERROR = 0x0A
    ALREADY_IN_THAT_STATE = 0x0B
    OBJECT_STATE_CONFLICT = 0x0C
    OBJECT_ALREADY_EXISTS = 0x0D
    ATTRIBUTE_NOT_SETTABLE = 0x0E
    PRIVILEGE_VIOLATION = 0x0F
    DEVICE_STATE_CONFLICT = 0x10
    REPLY_DATA_TOO_LARGE = 0x11
    NOT_ENOUGH_DATA = 0x13
    ATTRIBUTE_NOT_SUPPORTED = 0x14
    TOO_MUCH_DATA = 0x15
    OBJECT_DOES_NOT_EXIST = 0x16
    EMBEDDED_SERVICE_ERROR = 0x1E
    VENDOR_SPECIFIC_ERROR = 0x1F
    INVALID_PARAMETER = 0x20
    KEY_FAILURE_IN_PATH = 0x25
    PATH_SIZE_INVALID = 0x26
    ATTRIBUTE_NOT_GETTABLE = 0x2C


class Extended(IntEnum):
    """Why a connection has failed."""

    CONNECTION_IN_USE = 0x0100
    CLASS_AND_TRIGGER_NOT_SUPPORTED = 0x0103
    OWNERSHIP_CONFLICT = 0x0106
    CONNECTION_NOT_FOUND = 0x0107
    INVALID_CONNECTION_PARAMETER = 0x0108
    INVALID_CONNECTION_SIZE = 0x0109
    TARGET_NOT_CONFIGURED = 0x0110
    RPI_NOT_SUPPORTED = 0x0111
    RPI_NOT_ACCEPTABLE = 0x0112
    OUT_OF_CONNECTIONS = 0x0113
    VENDOR_OR_PRODUCT_MISMATCH = 0x0114
    DEVICE_TYPE_MISMATCH = 0x0115
    REVISION_MISMATCH = 0x0116
    INVALID_APPLICATION_PATH = 0x0117
    INCONSISTENT_CONFIGURATION_PATH = 0x0118
    ONLY_LISTENERS_CONNECTED = 0x0119
    OBJECT_OUT_OF_CONNECTIONS = 0x011A
    TRANSPORT_CLASS_NOT_SUPPORTED = 0x011C
    TRIGGER_NOT_SUPPORTED = 0x011D
    INVALID_OUTPUT_CONNECTION_TYPE = 0x0123
    INVALID_INPUT_CONNECTION_TYPE = 0x0124
    INVALID_CONFIGURATION_SIZE = 0x0126
    INVALID_OUTPUT_SIZE = 0x0127
    INVALID_INPUT_SIZE = 0x0128
    INVALID_CONFIGURATION_PATH = 0x0129
    INVALID_CONSUMING_PATH = 0x012A
    INVALID_PRODUCING_PATH = 0x012B
    CONSUMING_SYMBOL_DOES_NOT_EXIST = 0x012D
    PRODUCING_SYMBOL_DOES_NOT_EXIST = 0x012E
    TIMEOUT_MULTIPLIER_NOT_ACCEPTABLE = 0x0133
    CONNECTION_TIMED_OUT = 0x0203
    REQUEST_TIMED_OUT = 0x0204
    PORT_NOT_AVAILABLE = 0x0311
    INVALID_SEGMENT_IN_CONNECTION_PATH = 0x0315


_NAMES = {
    kind: {each.value: each.name.lower().replace("_", " ").replace("rpi", "RPI") for each in kind}
    for kind in (General, Extended)
}


def in_words(general: int, extended: tuple[int, ...] = ()) -> str:
    """``status 01 0128, invalid input size``."""
    name = _NAMES[General].get(general)
    if general == General.CONNECTION_FAILURE and extended:
        name = _NAMES[Extended].get(extended[0], name)
    codes = " ".join([f"{general:02X}", *(f"{each:04X}" for each in extended[:1])])
    return f"status {codes}" + (f", {name}" if name else "")


class CipError(Refusal):
    """``why`` is an explanation for the log, which no frame carries."""

    def __init__(self, general: int, *extended: int, why: str = "") -> None:
        super().__init__(general, in_words(general, extended))
        self.extended, self.why = extended, why


def connection_failure(code: Extended, why: str, *more: int) -> CipError:
    return CipError(General.CONNECTION_FAILURE, code, *more, why=why)
