"""Seeded properties, and a bounded fuzz run of the field parser."""

import random
from collections import Counter

from kg.core.errors import InputError
from kg.services.validation.engine import validate
from kg.store.transient import open_files
from kg.subjects.rvm.build import build_field
from kg.subjects.rvm.check import check_fields, typed_field
from kg.subjects.rvm.lines import parse_field, read_field, write_field
from kg.subjects.rvm.tables import bundled_tables
from tests.subjects.rvm.records import SUBJECTS, marc21, random_themes

PIECES = [*"$|‡ǂ#\\{}().,-' \t\n\x00\x1f\u0301\udc80²9", "$a", "$x", "$0", "$d", "{dollar}", " -- "]


def checked(lines):
    return list(check_fields(map(typed_field, lines)))


def mutated(chance, text):
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(text) + 1)
        text = text[:at] + chance.choice([*PIECES, ""]) + text[at + chance.choice([0, 0, 1, 9]) :]
    return text


def test_a_proposed_field_is_never_refused():
    judgements = checked(random_themes(random.Random(1), 1500))
    proposed = [line for each in judgements for line in (each.fix, *each.choices) if line]
    assert len(proposed) > 500
    assert [
        each.field for each in checked(proposed) if each.verdict not in ("valid", "refer")
    ] == []


def test_delimiters_and_spaces_do_not_change_a_judgement():
    chance = random.Random(2)
    lines = random_themes(chance, 300)
    respelt = [line.replace("$", chance.choice([" |", "‡", " $"])) for line in lines]
    for plain, other in zip(checked(lines), checked(respelt), strict=True):
        assert (plain.verdict, plain.fix, plain.rules) == (other.verdict, other.fix, other.rules)


def test_check_and_validate_agree(tmp_path):
    lines = random_themes(random.Random(3), 300)
    path = tmp_path / "themes.mrc"
    path.write_bytes(marc21({str(number): [line] for number, line in enumerate(lines)}))
    with open_files([path]) as snapshot:
        findings = validate(snapshot, rules=["rvm-"]).findings
    found = Counter((finding.label.partition(",")[0], finding.rule) for finding in findings)
    judged = enumerate(checked(lines))
    assert found == Counter((str(number), rule) for number, each in judged for rule in each.rules)
    assert len({rule for _, rule in found}) >= 8


def test_fuzzed_fields_are_judged_or_refused():
    chance = random.Random(4)
    entries = []
    for line in random_themes(chance, 4000):
        try:
            entries.append(typed_field(mutated(chance, line)))
        except InputError as problem:
            assert str(problem).encode()
    assert 1000 < len(entries) < 4000
    for entry in entries:
        assert read_field(write_field(entry.field)) == entry.field
    judgements = list(check_fields(entries))
    assert {each.verdict for each in judgements} == {"valid", "invalid", "refer", "not-theme"}
    assert all(parse_field(each.fix).subfields for each in judgements if each.fix)


def test_fuzzed_subjects_are_built_or_refused():
    chance, tables = random.Random(5), bundled_tables()
    outcomes = Counter()
    for _ in range(150):
        subject = mutated(chance, chance.choice(SUBJECTS)[chance.choice([0, 9]) :])
        kind, medium = chance.choice([None, *tables.kinds]), chance.choice(list(tables.media))
        try:
            outcomes[build_field(subject, kind=kind, medium=medium).verdict] += 1
        except InputError:
            outcomes["refused"] += 1
    assert set(outcomes) == {"valid", "refer", "refused"}
