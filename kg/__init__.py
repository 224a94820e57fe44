"""RAMEAU subject authorities as linked data.

The names in `__all__` are the public API; everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from kg.core.version import __version__ as __version__

__all__ = [
    "Coder",
    "Coding",
    "Finding",
    "InputError",
    "KgError",
    "LoadReport",
    "Proposal",
    "ReadOptions",
    "Report",
    "Snapshot",
    "Store",
    "StoreError",
    "analyse_dewey",
    "build_dewey",
    "build_rvm_field",
    "check_rvm_field",
    "create_app",
    "export_data",
    "migrate_file",
    "open_files",
    "open_sample",
    "parse_udc",
    "propose_codes",
    "run_query",
    "shelve_udc",
    "translate",
    "validate",
]

if TYPE_CHECKING:
    from kg.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """The layers are imported on first use, so that the command line starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module 'kg' has no attribute {name!r}")
        return getattr(import_module("kg.api"), name)
