import os
import subprocess
import sys
from random import Random

import pytest

import gammalang
from tests.support import ROOT
from tests.xerox.helpers import module_in, network, refusal

WORDS = [f"{number * 7919:08d}" for number in range(10_000)]


def python(code, *arguments, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_ten_thousand_alternatives():
    assert all(network(" | ".join(f"{{{word}}}" for word in WORDS)).accepts_many(WORDS))
    assert network(f"[{' | '.join(WORDS)}] -> x || _ y").down(f"{WORDS[5]}y{WORDS[6]}") == [f"xy{WORDS[6]}"]


def test_long_sequences_and_deep_brackets():
    assert network("(a) " * 1000).accepts_many(["a" * 1000, "a" * 1001]) == [True, False]
    assert network("[" * 5000 + "a" + "]" * 5000).accepts("a")
    assert network("~[" * 2000 + "a" + "]" * 2000).accepts_many(["a", "b"]) == [True, False]
    assert network(" .o. ".join(["a:b", "b:a"] * 1000)).down("a") == ["a"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"regex {'[' * 5001}a{']' * 5001};", "limit of 5,000"),
        ("regex a^10001;", "limit of 10,000"),
        (f"regex a^{'9' * 5000};", "limit of 10,000"),
        ("regex a::1e99;", "limit of 1e+30"),
        ("regex [[a^1000]^100]^1000;", "limit of 5,000,000 states"),
        (
            "define F0(X) X;" + "".join(f"define F{n + 1}(X) F{n}(F{n}(X));" for n in range(40)) + "regex F40(a);",
            "10,000 function calls",
        ),
    ],
    ids=range(6),
)
def test_limits(text, words):
    assert words in refusal(text).message


def test_files_that_multiply_are_refused(tmp_path):
    files = {f"{n}.xfst": f"source {n + 1}.xfst\n" for n in range(60)}
    with pytest.raises(gammalang.GammaError, match="50 deep"):
        module_in(tmp_path, files, "0.xfst")


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
@pytest.mark.parametrize("expression", ["?* a ?^40", "[a^9973]* & [a^9967]*"])
def test_a_blow_up_is_refused_within_a_gigabyte(expression):
    code = """if True:
        import gammalang, resource, sys, pynini
        held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (held + 2**30,) * 2)
        try:
            gammalang.compile_source("xerox it { regex %s; }" % sys.argv[1])
        except gammalang.GammaError as error:
            print(error)
    """
    assert "limit of 5,000,000 states" in python(code, expression)


def test_the_same_source_gives_the_same_bytes(tmp_path):
    examples = ROOT / "docs" / "examples"
    module_in(tmp_path, {"main.xfst": f"source {examples}/subjunctive.xfst\nread lexc {examples}/nouns.lexc\nunion"})
    for seed in "12":
        code = "import gammalang, sys; gammalang.compile(sys.argv[1]).save(sys.argv[2])"
        python(code, tmp_path / "it.gam", tmp_path / seed, PYTHONHASHSEED=seed)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_without_pynini(tmp_path):
    source = "xerox it { regex a -> b; } apply it;"
    gammalang.compile_source(source).save(tmp_path / "it.gamc")
    code = """if True:
        import sys
        sys.modules["pynini"] = sys.modules["pywrapfst"] = None
        import gammalang
        module = gammalang.load(sys.argv[1])
        print(module["it"].down("cat"), [segment.label for segment in module.apply("cat")], "textx" in sys.modules)
        for needy in (module["it"].to_pynini, lambda: gammalang.compile_source(sys.argv[2])):
            try:
                needy()
            except gammalang.GammaError as error:
                print(error)
    """
    output = python(code, tmp_path / "it.gamc", source)
    assert output.startswith("['cbt'] ['cbt'] False\n")
    assert output.count("conda install -c conda-forge pynini") == 2


PIECES = r"""a b ab ? 0 % " "a" {ab} { } [ ] ( ) [. .] [..] .#. | & - ~ \ $ $. / ./. * + ^2 ^<2 : ::1 .x. .o. .O.
    .P. .i .u .r .f -> <- <-> (->) @-> >@ => ... || // \\ \/ , ,, _ ` < > <> ; F( X "@P.f.1@" define regex union"""


def test_nonsense_is_refused_in_words():
    random = Random(1)
    compiled = 0
    for _ in range(1500):
        pieces = random.choice(
            ["a -> b || c _ d", "[ a | b ] * : c", "a @-> b ... c , d -> e", "` [ a , a , b ]"]
        ).split()
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(pieces) + 1)
            pieces[at : at + random.randint(0, 1)] = [random.choice(PIECES.split())]
        try:
            gammalang.compile_source(f"xerox it {{ define F(X) X X; regex {' '.join(pieces)} ;\n}}")["it"].down("a", 2)
            compiled += 1
        except gammalang.GammaError as error:
            assert error.location and "plugin" not in str(error) and "Error" not in str(error), pieces
    assert compiled > 50
