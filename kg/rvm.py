"""Keeps `kg.rvm.check` and `kg.rvm.build` importable, since the manual of 0.2.0 named them.

New programs use `kg.check_rvm_field` and `kg.build_rvm_field`.
"""

import sys

from kg.subjects.rvm import build, check

sys.modules.update({"kg.rvm.build": build, "kg.rvm.check": check})
