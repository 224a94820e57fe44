"""Places at the head of labels, which have no tag to show them."""

from kg.services.validation.engine import validate
from kg.store.transient import open_files

PLACES = [
    *("Le Havre (Seine-Maritime)", "New York (N.Y.)", "La Roche-sur-Yon (Vendée)", "Toscane"),
    *("Saint-Malo (Ille-et-Vilaine)", "Loire, Vallée de la (France)", "San Diego (Calif.)"),
]
OTHERS = [
    *("Parti socialiste (France)", "Baccalauréat (France)", "Musée du Louvre (Paris, France)"),
    *("Champagne", "Prisonniers", "Guerre de Vendée (France)"),
]


def test_only_the_labels_of_places_are_unturned(tmp_path):
    path = tmp_path / "labels.ttl"
    concepts = (
        f'<urn:x:{at}> a skos:Concept ; skos:prefLabel "{head} -- Conditions économiques"@fr ;'
        " skos:closeMatch <http://dewey.info/class/330/> ."
        for at, head in enumerate(PLACES + OTHERS)
    )
    prefix = "@prefix skos: <http://www.w3.org/2004/02/skos/core#> ."
    path.write_text("\n".join([prefix, *concepts]), encoding="utf-8")
    with open_files([path]) as snapshot:
        findings = validate(snapshot, rules=["reform-unturned"]).findings
    assert {finding.label.partition(" -- ")[0] for finding in findings} == set(PLACES)
