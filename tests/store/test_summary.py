from kg.core.translation import translate
from kg.store.summary import SnapshotSummary


def test_a_summary_in_each_language():
    summary = SnapshotSummary(concepts=0, notations=2, records=1)
    assert summary.sizes == "0 concepts; 2 notations; 1 bibliographic record"
    assert translate(summary, "fr") == (
        "0 concept : 0 avec des codes enregistrés, 0 avec des codes déduits ; "
        "2 indices ; 1 notice bibliographique"
    )
