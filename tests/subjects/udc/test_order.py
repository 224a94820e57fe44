import random

import pytest

from kg.subjects.udc.order import shelve, sort_key
from kg.subjects.udc.parser import parse_notation

SHELVES = {
    "udc": [
        '=111 (03) (44) (=111) "19" -05 0 004 1',
        "622+669 622/624 622/623 622 622:338 622::338 622=111 622(03) 622(44) 622(=111)",
        '622(=111) 622"19" 622*4 622Alpha 622.001 622-05 622-1 622.01 622\'1 622.1 623',
        "94(4+7) 94(4/9) 94(4) 94(4)(03) 94(4-11) 94(41) 94(44) 94(44):32 94(440) 94(5)",
        '9".../18" 9"-0500" 9"-0044" 9"00" 9"04/14" 9"04/09" 9"04" 9"1914/18" 9"1914" 9"321"',
        "929Émile 929Eva 929Lo 929Lo(44) 929Loa 929Win9 929Win10",
        "[5:6](44) 5:61 616.91/.95 616.91/616.93 616.91 616.92",
    ],
    "bhap": [
        '1/2 1 1(01) 1(5) 1(=75) 1:11 1"16" 1Pla 10',
        '1"-" 1"-":11 1"-0" 1"-07/-04" 1"-0510"Par 1"-03" 1"-0397"Pla 1"-0354"Ari 1"-0020"Luc',
        '1"-00" 1"00/01" 1"0026"Sen 1"16/19" 1"16" 1"1626"Des 1"17" 1"1754"Kan 1"19" 1"1962"Sea',
        '1"1754"Kan7Kri 1"1754"Kan7Kri(09) 1"1754"Kan7KU 1"1754"Kan9 1"1754"Kant1',
        "133 13.31 133.2 1333 134",
    ],
}


def shelved(lines, scheme):
    return [line for line, _ in shelve(random.Random(1).sample(lines, len(lines)), scheme)]


@pytest.mark.parametrize(
    ("scheme", "shelf"), [(scheme, shelf) for scheme in SHELVES for shelf in SHELVES[scheme]]
)
def test_shelf_order(scheme, shelf):
    assert shelved(shelf.split(), scheme) == shelf.split()


def test_ties_go_by_management_mark():
    shelf = ["133.4", "1334 TLA 9", "133.4 TLA 9/2", "133.4 TLA 9/10", "13 34 TLA 10"]
    shelf += ["133.4 TLB 1", "133.4 TZA 1", "133.4(01) TLA 1"]
    assert shelved(shelf, "bhap") == shelf


def test_spelling_does_not_change_the_key():
    assert sort_key(parse_notation("94 (44) “19”")) == sort_key(parse_notation('94(44)"19"'))
    assert sort_key(parse_notation("616.91/.93")) == sort_key(parse_notation("616.91/616.93"))


def test_bad_notations_come_last_as_given():
    assert [line for line, _ in shelve(["z", "9", "(", "1"])] == ["1", "9", "z", "("]
