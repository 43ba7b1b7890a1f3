import pytest

BACKENDS = ["scip", "gurobi", "cplex", "highs", "cvxpy"]


@pytest.fixture(params=BACKENDS)
def backend(request):
    return request.param


@pytest.fixture(
    params=[
        (backend, options)
        for backend in BACKENDS
        for options in ({}, {"reduce": False}, {"model": "paper"})
        if (backend, options) != ("highs", {"model": "paper"})
    ],
    ids=lambda pair: "-".join([pair[0], *(f"{k}={v}" for k, v in pair[1].items())]),
)
def way(request):
    """The keywords of each backend with each model. Unreduced, the solver does all the work."""
    return {"backend": request.param[0], "options": request.param[1]}
