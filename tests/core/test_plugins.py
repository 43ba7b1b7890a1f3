import json
import os

import pytest
from pydantic import BaseModel

import dlbp
from dlbp.plugin import Backend, Formulation, Reader, RiskBudget, SafetyFactors
from dlbp.testing import check_backend, check_formulation


class Choosy(Backend):
    name = "choosy"
    priority = 1000

    def declines(self, problem, options):
        return "it knows nothing of hazards"

    def solve(self, problem, run):
        raise AssertionError("it declined")


def test_a_backend_declines_with_its_reason_and_auto_moves_on(torch, register):
    register(Choosy())
    with pytest.raises(dlbp.Declined, match="knows nothing of hazards"):
        dlbp.solve(dlbp.read(torch), backend="choosy")
    result = dlbp.solve(dlbp.read(torch))
    assert result.backend == "search"
    assert "knows nothing of hazards" in result.notes[0]


@pytest.mark.parametrize("risk", [lambda q: 2.0**-q, lambda q: 0.1 * max(0, 4 - int(q))])
def test_a_new_risk_function_runs_on_the_compiled_engine(register, risk):
    class Custom(Formulation):
        name = "custom"

        def rule(self, line, options):
            return RiskBudget(risk, 0.05 + line.alpha)

    register(Custom())
    check_formulation("custom", backends=["search"], seeds=range(150))


def test_a_reader_that_raises_does_not_hide_the_next(register, save, torch):
    class Sniffer(Reader):
        def __init__(self, name, recognises):
            self.name, self.recognises = name, recognises

        def read(self, source, options):
            return torch

    register(Sniffer("faulty", lambda source: 1 / 0))
    register(Sniffer("sound", lambda source: True))
    with pytest.warns(dlbp.InputWarning, match="reader 'faulty' failed: ZeroDivisionError"):
        assert dlbp.read(save("TORCH", "product.odd")).name == "torch"


def install(folder, name, source):
    """Lay out a distribution as pip would."""
    (folder / f"{name}.py").write_text(source)
    about = folder / f"{name}-1.0.dist-info"
    about.mkdir()
    (about / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
    (about / "entry_points.txt").write_text(f"[dlbp]\n{name} = {name}\n")


PLUGIN = """
import os
import dlbp
from dlbp.plugin import Formulation, Options, SafetyFactors

print("a banner")

class Mine(Formulation):
    name = {name!r}

    class Options(Options):
        factors: list[float] = [3.0]

    def rule(self, line, options):
        print("chatter")
        os.write(1, b"as from a solver's C code")
        return SafetyFactors(options.factors)

@dlbp.hookimpl
def {hook}():
    return [Mine()]
"""


def test_broken_plugins_are_named_and_stop_nothing(cli, tmp_path):
    install(tmp_path, "crashes", "import no_such_solver")
    install(tmp_path, "exits", "raise SystemExit(4)")
    install(tmp_path, "misspelt", PLUGIN.format(name="lost", hook="dlbp_formulation"))
    install(tmp_path, "clashes", PLUGIN.format(name="joint", hook="dlbp_formulations"))
    install(tmp_path, "works", PLUGIN.format(name="three-sigma", hook="dlbp_formulations"))
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}

    listing = json.loads(cli("plugins", "--json", env=environment).stdout)
    assert "no_such_solver" in listing["failed"]["crashes (crashes)"]
    assert "SystemExit" in listing["failed"]["exits (exits)"]
    assert "did you mean 'dlbp_formulations'" in listing["failed"]["misspelt (misspelt)"]
    assert "'joint' is already used by dlbp" in listing["failed"]["clashes (clashes)"]

    arguments = ("solve", "example:pen", "--formulation", "three-sigma", "--json")
    done = cli(*arguments, "--formulation-option", "factors=[3, 3]", env=environment)
    assert json.loads(done.stdout)["formulation_options"] == {"factors": [3, 3]}
    assert json.loads(done.stdout)["versions"]["works"] == "1.0"
    assert "plugin crashes (crashes) failed to load" in done.stderr

    done = cli("--no-plugins", *arguments, env=environment)
    assert done.returncode == 2 and "failed to load" not in done.stderr


def test_a_failed_import_names_its_line(cli, tmp_path):
    install(tmp_path, "slips", "import math\nmath.nothing")
    done = cli("plugins", env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert "(slips.py, line 2)" in done.stdout


@pytest.mark.parametrize("backend", ["search", "scip"])
@pytest.mark.parametrize("slip", [lambda: 1 / 0, lambda: float("nan")])
def test_a_risk_that_fails_midway_is_blamed_on_its_formulation(register, backend, slip):
    class Fragile(Formulation):
        name = "fragile"

        def rule(self, line, options):
            return RiskBudget(lambda q: 2.0**-q if q % 0.25 == 0 else slip(), 0.3)

    register(Fragile())
    with pytest.raises(dlbp.BackendError, match=r"^formulation 'fragile' failed"):
        dlbp.solve(dlbp.read("example:pen"), "fragile", backend)
    assert list(dlbp.compare(dlbp.read("example:pen"), backend=backend).skipped) == ["fragile"]


def test_a_reader_is_blamed_for_its_places(register, save, torch):
    class Lost(Reader):
        name, suffixes = "lost", (".lost",)

        def read(self, source, options):
            source.locate_with(lambda path: [][0])
            return torch | {"tasks": [{"id": "a", "mean": -1}]}

    register(Lost())
    with pytest.raises(dlbp.BackendError, match="reader 'lost' failed: IndexError"):
        dlbp.read(save("x", "product.lost"))


def test_options_may_be_a_plain_model_and_may_be_required(register):
    class Sigma(Formulation):
        name = "sigma"

        class Options(BaseModel):
            sigmas: float

        def rule(self, line, options):
            return SafetyFactors(options.sigmas)

    register(Sigma())
    check_formulation("sigma", seeds=range(5), formulation_options={"sigmas": 1})
    assert check_backend("search", seeds=range(3)) > 0
    with pytest.raises(dlbp.InputError, match="did you mean 'sigmas'"):
        dlbp.solve(dlbp.read("example:pen"), "sigma", formulation_options={"sigma": 1})


@pytest.mark.parametrize(
    "members", [{"suffixes": ("td",)}, {"suffixes": ".td"}, {"writes": (".TD",)}, {"Options": dict}]
)
def test_members_that_could_never_work_are_refused(register, members):
    with pytest.raises(dlbp.InputError, match=f"{next(iter(members))} of 'td' must be"):
        register(type("Td", (Reader,), {"name": "td", "read": None, **members})())
