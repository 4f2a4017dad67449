"""The adapter of ``cm-ethernetip`` on loopback. Its first input word is its output plus one.

python outside_adapter.py FOLDER PORT IO_PORT SCANNERS_IO_PORT, where pip has put it in FOLDER.
"""

import asyncio
import sys


async def serve(port, io_port, scanners_port):
    from ethernetip.cip.identity_info import IdentityInfo
    from ethernetip.device.virtual_device import VirtualDevice
    from ethernetip.protocol import eip_adapter

    eip_adapter.IO_PORT = scanners_port  # it would begin by sending to 2222, whatever it is told
    identity = IdentityInfo(vendor_id=1, device_type=12, product_code=14, product_name="Outside")
    device = VirtualDevice(identity, "127.0.0.1")
    inputs, outputs, _ = (device.add_assembly(*each) for each in ((100, 4), (150, 4), (1, 0)))
    await device.start(port, io_port)
    while True:
        inputs.write_dint(0, outputs.read_dint(0) + 1)
        await asyncio.sleep(0.005)


if __name__ == "__main__":
    sys.path[0] = sys.argv[1]
    asyncio.run(serve(*map(int, sys.argv[2:])))
