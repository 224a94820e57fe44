"""Seeded: every run tries the same cases."""

import random

import pytest

from kg.core.errors import InputError
from kg.core.namespaces import KG
from kg.subjects.notations.udc import describe_notations, standard_spelling
from kg.subjects.udc.build import NotationRequest, build_notation
from kg.subjects.udc.explain import explain
from kg.subjects.udc.notation import CONNECTORS, punctuated
from kg.subjects.udc.order import shelve, sort_key, total_key
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.schedule import bundled_schedule

SIGNS = [*"0123456789" * 3, *'..()()[]""::+/-=\'*  AZaeéЖ,;<>“”’…\t\x00٣²', "::", ".0", " TLA 1"]


def number(rng):
    return punctuated("".join(rng.choices("123456789", k=rng.randint(1, 7))))


def auxiliary(rng):
    year, digit = rng.randint(1, 1900), rng.randint(1, 9)
    return rng.choice(
        [
            *[f"({number(rng)})", f"(0{rng.randint(1, 99)})", f"(={number(rng)})"],
            *[f"={number(rng)}", f"-{number(rng)}", f"'{number(rng)}", f"-05{digit}"],
            *[f'"{year:04}"', f'"-{year:04}"', f'"{year:04}/{year + 50:04}"', f"(4+{digit})"],
        ]
    )


def tokens(rng, depth=0):
    """A valid notation, as the parts that the parser should find."""
    found = []
    for term in range(rng.randint(1, 3)):
        if term:
            found.append(rng.choice(["+", ":", "::"]))
        is_group = depth < 3 and rng.random() < 0.2
        found += ["[", *tokens(rng, depth + 1), "]"] if is_group else [number(rng)]
        found += [auxiliary(rng) for _ in range(rng.randint(0, 2))]
    return found


def damaged(rng):
    signs = list("".join(tokens(rng)) if rng.random() < 0.6 else '1"-0397"Pla7Res(09) TLB 2')
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(signs) + 1)
        signs[at : at + rng.randint(0, 2)] = rng.choices(SIGNS, k=rng.randint(0, 2))
    return "".join(signs)


@pytest.mark.parametrize("scheme", ["udc", "bhap"])
def test_generated_notations_come_apart_as_they_were_made(scheme):
    rng = random.Random(1)
    for _ in range(800):
        made = tokens(rng)
        text = "".join(token + rng.choice(["", "", " "]) for token in made)
        notation = parse_notation(text.replace('"', rng.choice('"“”')), scheme)
        assert [part.value for part in notation.parts] == made, text


@pytest.mark.parametrize("scheme", ["udc", "bhap"])
def test_the_order_is_total(scheme):
    rng = random.Random(2)
    texts = sorted({"".join(tokens(rng)) for _ in range(800)})
    assert len({total_key(parse_notation(text, scheme)) for text in texts}) == len(texts)
    first, second = (shelve(rng.sample(texts, len(texts)), scheme) for _ in range(2))
    assert first == second


@pytest.mark.parametrize("scheme", ["udc", "bhap"])
def test_numbers_file_as_decimals_and_years_by_date(scheme):
    rng = random.Random(3)
    numbers = list({number(rng) for _ in range(500)})
    by_value = sorted(numbers, key=lambda text: float("0." + text.replace(".", "")))
    assert [text for text, _ in shelve(numbers, scheme)] == by_value
    years = rng.sample(range(-2999, 2999), 500)
    shelf = shelve(years, scheme, text=lambda year: f'1"{"-" * (year < 0)}{abs(year):04}"')
    assert [year for year, _ in shelf] == sorted(years)


def test_a_built_number_explains_as_what_it_was_built_from():
    rng = random.Random(4)
    for _ in range(200):
        born = rng.choice([-1, 1]) * rng.randint(1, 1750)
        name, title = ("".join(rng.choices("bcfgkmrv", k=6)).title() for _ in range(2))
        notation = build_notation(NotationRequest(author=name, born=born, title=title)).notation
        again = parse_notation(str(notation), "bhap")
        assert [part.value for part in again.parts[2:]] == [name[:3], "7", title[:3]]
        year = f"{-born} BC" if born < 0 else born
        assert explain(again).meanings[1].caption.en == f"Author born about {year}"


@pytest.mark.parametrize("scheme", ["udc", "bhap"])
def test_fuzzed_text_is_explained_or_refused_and_never_lost(scheme):
    rng = random.Random(5)
    texts = [damaged(rng) for _ in range(1500)]
    texts += ["".join(rng.choices(SIGNS, k=rng.randint(0, 8))) for _ in range(1500)]
    accepted = 0
    for text in texts:
        notation = parse_notation(text, scheme)
        assert "".join(part["text"] for part in explain(notation).as_json()["parts"]) == text
        spelling = standard_spelling(text, scheme)
        assert standard_spelling(spelling, scheme) == spelling, text
        if notation.error:
            assert 0 <= notation.error.offset < max(len(text), 1)
        else:
            accepted += 1
            assert notation.parts[-1].kind not in CONNECTORS
            assert sort_key(parse_notation(spelling, scheme)) == sort_key(notation), text
    assert 0.1 < accepted / len(texts) < 0.9
    triples = describe_notations([*texts[::6], "94\udc80"], scheme, bundled_schedule())
    assert sum(triple.object == KG.Notation for triple in triples) > 300


def test_fuzzed_requests_are_built_or_refused():
    rng = random.Random(6)
    outcomes = set()
    for _ in range(600):
        facts = {
            "classes": [rng.choice([number(rng), damaged(rng)])],
            "auxiliaries": [rng.choice([auxiliary(rng), damaged(rng), ""])],
            "author": rng.choice(["Platon", "É", damaged(rng)]),
            "born": rng.randint(-3000, 3000),
            "title": damaged(rng),
            "nouns": [damaged(rng)],
            "century": str(rng.randint(-40, 40)),
            "published": rng.randint(-9999, 9999),
            "established": False,
        }
        request = NotationRequest(**dict(rng.sample(sorted(facts.items()), rng.randint(1, 5))))
        try:
            outcomes.add(build_notation(request).notation.ok)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
