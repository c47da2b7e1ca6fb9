from random import Random

import pytest

import gammalang
from tests.xerox import peers
from tests.xerox.helpers import module_in

LEXICON = """! Everything that lexc has.
Multichar_Symbols +N +Pl %<x%> +0 @P.n.pl@ @R.n.pl@ ! tags
Definitions
  Digit = 1 | 2 ;
  Number=Digit+;
LEXICON Root
cat Noun "a gloss; with ! signs" ;
ox0:oxe Noun;
%0%:%;%!% a#b # ;
<Number (%> a:b)> # "weight: 2.5" ;
up: # ; :down # ;
left : right
   # ;
@P.n.pl@many Noun ;
END # ;
Loop ;
LEXICON Noun
+N:0 # ;
@R.n.pl@+Pl:@R.n.pl@s # ;
LEXICON Loop
la Loop ;
<x>#;
LEXICON Noun
+0%<x%>:z # ;
END
anything at all
"""


def test_every_kind_of_entry(tmp_path):
    module = module_in(tmp_path, {"a.lexc": LEXICON}, "a.lexc")
    words = {"cat+N": "cat", "ox+N": "oxe", "0:;! a#b": "0:;! a#b", "12>a": "12>b", "up": "", "": "down"}
    words |= {"left": "right", "many+Pl": "manys", "END": "END", "lalax": "lalax", "cat+0<x>": "catz"}
    assert module["it"].down_many(words) == [[output] for output in words.values()]
    assert module["it"].down("cat+Pl") == []
    assert module["it"].down_weighted("1") == [("1", 2.5)]
    assert not module.warnings


def test_compounds_of_many_stems(tmp_path):
    stems = "".join(
        f'{number}x Next "weight: {number % 3}";\n'.replace("0", "o").replace(": o", ": 0") for number in range(20_000)
    )
    it = module_in(tmp_path, {"a.lexc": f"LEXICON Root\n{stems}LEXICON Next\n# ;\nRoot ;"}, "a.lexc")["it"]
    assert it.down_weighted("1x19997x3x") == [("1x19997x3x", 3)]


def test_a_missing_lexicon_is_a_warning(tmp_path):
    module = module_in(tmp_path, {"a.lexc": "LEXICON First\na Nuon ;\nb Noun ;\nLEXICON Noun\n# ;"}, "a.lexc")
    assert module["it"].accepts_many(["a", "b"]) == [False, True]
    assert "a.lexc:2:3" in str(module.warnings[0]) and "did you mean 'Noun'?" in str(module.warnings[0])


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("cat # ;", "1:1"),
        ("LEXICON Root\ncat #\ndog # ;", "2:1"),
        ("LEXICON Root\ncat\nLEXICON B\n# ;", "2:1"),
        ("LEXICON Root\n<a b # ;", "2:1"),
        ("LEXICON Root\n<a |> # ;", "2:5"),
        ('LEXICON Root\na # "weight: x" ;', "2:6"),
        ("Definitions\nV a ;\nLEXICON Root", "2:1"),
    ],
)
def test_errors(text, place, tmp_path):
    with pytest.raises(gammalang.GammaError, match=f"a.lexc:{place}: "):
        module_in(tmp_path, {"a.lexc": text}, "a.lexc")


@pytest.mark.parametrize("seed", range(5))
def test_random_lexicons_against_foma_and_hfst(seed, tmp_path):
    random = Random(seed)

    def word():
        return "".join(random.choices(["a", "a", "b", "c", "+N", "0"], k=random.randint(1, 2)))

    names = ["Root", "A", "B", "#"]
    text = "Multichar_Symbols +N\n"
    for at, name in enumerate(names[:-1]):
        forms = [random.choice([word(), f"{word()}:{word()}", "", "< a (b:c) >"]) for _ in range(6)]
        text += f"LEXICON {name}\n" + "".join(f"{form} {random.choice(names[at + 1 :])} ;\n" for form in forms)
    ours = module_in(tmp_path, {"a.lexc": text}, "a.lexc")["it"]
    agreed = peers.agreed("read lexc a.lexc", peers.questions(random, 100), tmp_path)
    assert any(agreed.values())
    assert {(way, word): set(getattr(ours, way)(word)) for way, word in agreed} == agreed
