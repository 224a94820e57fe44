import pytest

from kg.core.errors import InputError
from kg.subjects.rvm.check import check_field

CUBA = "651 #6 $aCuba$xHistoire$y1959 (Révolution)"
WAR = "650 #6 $aGuerre mondiale, 1939-1945"
MONROE = "600 16 $aMonroe, Marilyn,$d1926-1962"
WOMEN = "650 #6 $aFemmes$xConditions sociales"

# The table, the rule, the subject, then the wrong ending and the right one.
REFUSED = [
    (1, "construction", "650 #6 $aAmour", "$xDans la littérature", " dans la littérature"),
    (1, "construction", MONROE, ", dans la littérature", "$xDans la littérature"),
    (1, "construction", WAR, ", dans la littérature", "$xLittérature et guerre"),
    (1, "construction", "630 06 $aBible", " dans la littérature", "$xDans la littérature"),
    (1, "comma", WOMEN, " dans la littérature", ", dans la littérature"),
    (1, "subfield", MONROE, "$vDans la littérature", "$xDans la littérature"),
    (2, "construction", MONROE, "$vArt", "$vPortraits"),
    (2, "construction", "600 06 $aCharlemagne,$d742-814", "$xPortraits", "$xArt"),
    (2, "construction", "600 06 $aJésus-Christ", "$xDans l'art", "$xArt"),
    (2, "construction", "650 #6 $aNarcisse (Mythologie grecque)", " dans l'art", "$xArt"),
    (2, "construction", WOMEN, ", dans l'art", "$xArt"),
    (2, "construction", "600 36 $aAdams (Famille)", "$xDans l'art", "$xPortraits"),
    (2, "place", "650 #6 $aÂnes", " dans l'art$zItalie$vIndex.", " dans l'art$vIndex."),
    (2, "subdivision", "650 #6 $aÂnes", " dans l'art$xExpositions", " dans l'art$vExpositions"),
    (2, "comma", "650 #6 $aÂnes", ", dans l'art", " dans l'art"),
    (3, "construction", CUBA, "$xAu cinéma", "$xCinéma et révolution"),
    (3, "conflict", CUBA, "$xCinéma et guerre", "$xCinéma et révolution"),
    (3, "subdivision", "650 #6 $aVagabonds", " au cinéma$y20e siècle.", " au cinéma."),
    (4, "construction", "651 #6 $aRussie", " dans les médias", "$xDans les médias"),
    (4, "place", "650 #6 $aViolence", " à la télévision$zCanada", " à la télévision"),
    (5, "construction", "650 #6 $aEncens", "$xDans la Bible", " dans la Bible"),
    (5, "construction", "600 06 $aJacob", " dans le Coran", "$xDans le Coran"),
    (6, "construction", WAR, ", dans la littérature de jeunesse", "$xLittérature et guerre"),
    (6, "construction", WOMEN, "$xDans les manuels scolaires", ", dans les manuels scolaires"),
    (7, "construction", "650 #6 $aDésir", "$xÀ l'opéra", " à l'opéra"),
    (7, "subdivision", "650 #6 $aAmour", " dans la musique$xHistoire", " dans la musique"),
    (8, "withdrawn", "650 #6 $aFemmes", " dans la presse$zMali", "$xCouverture de presse$zMali"),
    (8, "withdrawn", "651 #6 $aMali", "$xDans la presse", "$xCouverture de presse"),
    (
        8,
        "place",
        "651 #6 $aMali",
        "$xDans la culture populaire$zInde",
        "$xDans la culture populaire",
    ),
    (9, "construction", "650 #6 $aArmures", "$xNumismatique", " en numismatique"),
    (9, "place", "650 #6 $aOiseaux", " sur les timbres-poste$zMali", " sur les timbres-poste"),
]


@pytest.mark.parametrize(("table", "rule", "subject", "wrong", "right"), REFUSED)
def test_a_wrong_field_is_refused_with_the_right_one(table, rule, subject, wrong, right):
    judged = check_field(subject + wrong)
    assert (judged.verdict, judged.rules, judged.table) == ("invalid", (f"rvm-{rule}",), table)
    assert judged.fix == subject + right


@pytest.mark.parametrize(
    ("field", "fix"),
    [
        *(
            (f"650 #6 $aAmour{dash}Dans la littérature", "650 #6 $aAmour dans la littérature")
            for dash in (" -- ", "--", " - ", " – ", "—", " --$x")
        ),
        ("650 #6 $aAmour dans la littérature -- France", "650 #6 $aAmour dans la littérature"),
        ("650 #6 $aÂnes dans l'art--Congrès.", "650 #6 $aÂnes dans l'art$vCongrès."),
        ("650 #6 $aFemmes -- Conditions sociales$xArt", f"{WOMEN}$xArt"),
        ("651 #6 $aCanada -- Dans l'art", "651 #6 $aCanada$xDans l'art"),
        ("600 16 $aJohnson, Ben,$d1961---Portraits", "600 16 $aJohnson, Ben,$d1961-$xPortraits"),
    ],
)
def test_dashes_do_not_stand_for_subfield_codes(field, fix):
    judged = check_field(field)
    assert (judged.verdict, judged.fix) == ("invalid", fix)
    assert "rvm-dashes" in judged.rules


@pytest.mark.parametrize(
    "field",
    [
        "650 #6 $aAmour dans l’art.",
        "650 #6 $aAMOUR DANS LA LITTERATURE",
        "650 #6 $aMontagnes dans la Bible$vRomans, nouvelles, etc.$0(X)12$2rvm",
        "650 #6 $aIdentité (Psychologie) dans la littérature$vCongrès.",
        "650 #6 $aEnfants dans la publicité$zQuébec (Province)$zMontréal$vCongrès",
        "650 #6 $aArmures en numismatique$zItalie",
        "650 #6 $aGuerre froide dans la littérature",
        "650 #6 $aSirènes (Mythologie grecque) dans l'art",
        "650 #6 $aWaterloo, Bataille de, 1815, dans l'art",
        "650 #6 $aZeus$xArt",
        "651 #6 $aSaguenay – Lac-Saint-Jean (Québec)$xDans l'art",
        "650 #6 $aRoman anglais$y19e siècle$vAdaptations cinématographiques",
        f"{WAR}$zFrance$xLittérature et guerre",
        "651 #6 $aFrance$xHistoire$y1940-1945 (Occupation allemande)$xCinéma et guerre",
        "651 #6 $aCanada$vBiographies$vPortraits",
        "600 06 $aHomère$xArt",
        "600 06 $aHomère$xPortraits",
        "600 16 $aEyck, Jan van,$dm. 1441$xArt",
        "600 16 $aEyck, Jan van,$dm. 1441$xPortraits",
        "600 06 $aJésus-Christ$xCrucifixion$xArt",
        "600 06 $aAbraham$c(Patriarche biblique)$xDans le Talmud",
        "610 26 $aJésuites$vPortraits$eentité représentée",
    ],
)
def test_any_valid_reading_is_accepted(field):
    judged = check_field(field)
    assert (judged.verdict, judged.fix) == ("valid", None)


@pytest.mark.parametrize(
    "field",
    [
        "650 #6 $aFemmes dans l'agriculture",
        "650 #6 $aFemmes dans l'artisanat",
        "650 #6 $aMort dans la littérature française",
        "650 #6 $aArt$zFrance",
        "650 #6 $aPortraits$vExpositions",
        "650 #6 $aLittérature et guerre",
        "650 #6 $aÉcrivains$xLittérature et société",
        "650 #6 $aDans l'art",
        "650 #6 $aCouleur (Emploi dans l'art)",
        "650 #6 $aAide de l'État au cinéma$zCanada",
        "650 #6 $aInuits$xArt$zCanada",
        "650 #6 $aBibliothèques$xFonds spéciaux$xArt",
        "630 06 $aBible$xCitations dans la littérature rabbinique",
        "600 16 $aKandinsky, Wassily,$d1866-1944.$tDu spirituel dans l'art",
        "611 26 $aColloque sur le corps au cinéma$d(1999)",
        "655 #6 $aRomans$vAdaptations cinématographiques",
        "650 #0 $aAmour$xDans la littérature",
        "650 #7 $aAmour$xDans la littérature$2ram",
        "245 16 $aAmour dans l'art",
    ],
)
def test_a_look_alike_is_not_a_theme(field):
    assert check_field(field).verdict == "not-theme"


@pytest.mark.parametrize(
    ("field", "rule"),
    [
        ("610 26 $aJésuites$xNumismatique", "undefined"),
        (f"{MONROE}$xDans la musique", "undefined"),
        (f"{MONROE}$xCouverture de presse", "undefined"),
        ("630 06 $aBible$xSur les timbres-poste", "undefined"),
        ("651 #6 $aCanada$xHistoire$y1837-1838 (Rébellion)$xCinéma et rébellion", "request"),
    ],
)
def test_what_the_tables_leave_open_is_referred(field, rule):
    judged = check_field(field)
    assert (judged.verdict, judged.rules, judged.fix) == ("refer", (f"rvm-{rule}",), None)


def test_an_undated_person_gets_choices_and_no_guess():
    judged = check_field("600 06 $aHomère$xDans l'art")
    assert (judged.verdict, judged.fix) == ("invalid", None)
    assert judged.choices == ("600 06 $aHomère$xArt", "600 06 $aHomère$xPortraits")


def test_a_fix_keeps_control_subfields_but_not_the_old_authority_link():
    judged = check_field("650 #6 $6880-01$aAmour$xDans l'art.$0(X)12$9local")
    assert judged.fix == "650 #6 $6880-01$aAmour dans l'art.$9local"


def test_a_place_takes_tag_650_with_a_phrase():
    judged = check_field("651 #6 $aAfrique$xDans les manuels scolaires")
    assert (judged.fix, judged.request) == (
        "650 #6 $aAfrique dans les manuels scolaires",
        "heading",
    )


@pytest.mark.parametrize(
    ("field", "rameau"),
    [
        ("650 #6 $aAmour dans la littérature.", "Amour -- Dans la littérature"),
        (f"{WOMEN}, au cinéma$vIndex", "Femmes -- Conditions sociales -- Au cinéma -- Index"),
        (f"{WOMEN}$xArt", "Femmes -- Conditions sociales -- Dans l'art"),
        (f"{MONROE}$xPortraits", "Monroe, Marilyn (1926-1962) -- Portraits"),
    ],
)
def test_the_rameau_form(field, rameau):
    assert check_field(field).rameau == rameau


@pytest.mark.parametrize(
    "text",
    [
        "650 #6 |aÂnes |xDans l'art",
        "650 _6 ‡a Ânes ‡x Dans l'art",
        "650  6 Ânes ǂx Dans l'art",
        "650 6 Ânes $x Dans l'art",
        "=650  \\6$aÂnes$xDans l'art",
        "650#6$$aÂnes$$xDans l'art",
        "650\t#\t6\t$aÂnes$xDans l'art",
        "650 $aA\u0302nes$x\xa0Dans l'art",
    ],
)
def test_the_ways_to_type_a_field(text):
    judged = check_field(text)
    assert (judged.field, judged.fix) == (text, "650 #6 $aÂnes dans l'art")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Amour dans l'art", "starts with its tag"),
        ("650 #6 $a", "no heading"),
        ("650 #6", "no heading"),
        ("650 #6Amour", "starts with its tag"),
        ("650 #6 $aA\x00", "check the encoding"),
        ("650 #6 $a" + "x" * 1000, "longer than 1,000"),
    ],
)
def test_what_is_no_field_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        check_field(text)


def test_messages_come_in_french_too():
    assert "géographiquement" in check_field("650 #6 $aOr dans l'art$zMali", lang="fr").messages[0]
    with pytest.raises(InputError, match="language"):
        check_field("650 #6 $aOr dans l'art", lang="de")
