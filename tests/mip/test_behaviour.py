from dlbp.testing import check_backend


def test_scip_agrees_with_brute_force():
    assert check_backend("scip", seeds=range(20)) == 140
