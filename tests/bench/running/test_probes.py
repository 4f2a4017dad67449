"""Values on a bench, named in text."""

import pytest

from rig.in_process import rungbox
from rig.lan import bench_of
from rungbox.bench.running.probes import probe


def test_a_name_of_another_plc_is_suggested_with_that_plc(folder):
    bench = bench_of("", "", '[plc.filler]\nprogram = "b.lad"', b="NAME Valve = Y0")
    with pytest.raises(ValueError, match=r"did you mean filler\.Valve"):
        probe("Valve", bench._wiring)


@pytest.mark.parametrize(
    ("step", "status"),
    [("expect m.HR0 = 40000", 0), ("expect m.HR0 = -25536", 0), ("never m.HR0 = H9C40", 1)],
)
def test_a_register_of_equipment_compares_as_signed_or_not(folder, step, status):
    bench_of("", "", '[device.m]\nmodel = "modbus-slave"\nvalues.HR0 = 40000')
    (folder / "a.scenario").write_text(f'scenario "a"\n{step}\nwait 20ms\n')
    assert rungbox("test", ".").returncode == status
