"""A library's own UDC and BHAP classes, read from one of its files."""

from pathlib import Path

from kg.core.errors import InputError
from kg.core.translation import _
from kg.formats.inputs import HEAD_SIZE
from kg.formats.rdf.syntax import rdf_format
from kg.store.transient import open_files
from kg.subjects.udc.authors import Register
from kg.subjects.udc.notation import Scheme
from kg.subjects.udc.own_lists import register_rows
from kg.subjects.udc.schedule import UdcSchedule, bundled_schedule, entries_in, with_own_entries


def read_schedule(data: bytes, path: Path, scheme: Scheme, base: UdcSchedule) -> UdcSchedule:
    """The schedule `base`, with the added entries of a SKOS file, a CSV file or a spreadsheet."""
    if not rdf_format(data[:HEAD_SIZE]):
        register = Register(base)
        register_rows(register, data, str(path), scheme)
        return register.schedule
    with open_files([path]) as snapshot:
        entries = list(entries_in(snapshot.graph))
    if set(entries) <= set(bundled_schedule()):
        cause = _("no class has a skos:prefLabel and a kg:udcNotation or kg:bhapNotation")
        raise InputError(str(path), cause)
    return with_own_entries(entries, base)
