import pytest

import gammalang

NETWORKS = """
xerox morph { regex [{cat} | {café}] "+N":0 ["+Sg":0 | "+Pl":s] | [{cat} "+V"]:{cats}::1; }
xerox places { regex {Paris} | {New York} | {e-mail}; }
xerox loud { regex a -> A .o. b -> 0; }
"""


def found(statements, text):
    space = gammalang.compile_source(NETWORKS + statements).apply(text)
    return sorted((segment.text, segment.label) for segment in space)


@pytest.mark.parametrize(
    ("statements", "text", "segments"),
    [
        ("apply loud;", "cat b", [("cat", "cAt")]),
        ("apply morph up;", "Cat cats", [("cats", "cat+N+Pl"), ("cats", "cat+V")]),
        ("apply morph up, lowercase;", "Cat", [("Cat", "cat+N+Sg")]),
        ("apply morph up;", "cafe\u0301", [("cafe\u0301", "café+N+Sg")]),
        ('apply morph up, n=1, prefix="m:";', "cats", [("cats", "m:cat+N+Pl")]),
        ("apply morph up, tags;", "cat", [("cat", "+N"), ("cat", "+Sg"), ("cat", "cat+N+Sg"), ("cat", "lemma=cat")]),
        ("apply morph up, label=Known;", "cat dog", [("cat", "Known")]),
        ("apply places;", "Paris, New York", [("Paris", "places")]),
        ("apply places label=P, tokens=3;", "New\n York e-mail e - mail", [("New\n York", "P"), ("e-mail", "P")]),
        (
            "rule r: (+Two Title Title); apply places over=Two;",
            "Paris New York",
            [("New York", "Two"), ("New York", "places"), ("Paris New", "Two")],
        ),
        ("apply morph up; rule r: (+Pair 'cat+N+Sg':- 'cat+N+Sg':-);", "cat cat", [("cat cat", "Pair")]),
    ],
)
def test_labels(statements, text, segments):
    assert found(statements, text) == segments


def test_a_bare_space_has_no_words():
    assert len(gammalang.compile_source(NETWORKS + "apply loud over=a;").apply([(0, "a", 1)])) == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [("up, down", "cannot go together"), ("tgas", "did you mean 'tags'"), ("n=0", "above zero"), ("up=3", "no value")],
)
def test_wrong_options(options, words):
    with pytest.raises(gammalang.GammaError, match=words) as caught:
        found(f"apply morph {options};", "cat")
    assert caught.value.location.line == 5
