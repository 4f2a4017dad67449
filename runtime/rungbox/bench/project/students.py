"""What keeps a student's program from filling the teacher's disk."""

from dataclasses import replace

from rungbox.bench.project.loading import PlcEntry, Project

CARD_BYTES, TRANSFERRED_BYTES = 8 << 20, 64 << 20


def for_a_student(project: Project) -> Project:
    return replace(project, plcs=[_limited(each) for each in project.plcs])


def _limited(plc: PlcEntry) -> PlcEntry:
    """FTP is limited too, since it could copy one large file to ever new places."""
    services = plc.services
    ftp = replace(services.ftp, most_file_bytes=TRANSFERRED_BYTES)
    size = min(services.card_size, CARD_BYTES)
    return replace(plc, services=replace(services, card_size=size, ftp=ftp))
