import pytest

import gammalang
from gammalang import GammaError

PHRASES = """
    phase words { rule n: (+N "dogs" or "cats"); rule v: (+V "chase" or "sleep"); }
    phase phrases { rule np: (+NP N); rule vp: (+VP (V NP) or "sleep"); rule s: (+S NP VP); }
"""
TRANSITIVE = "trees t { bottom-up to s; w: _; n: N[w]; v: V[w]; np: NP[n]; vp: VP[v np]; s: S[np vp]; }"


def found(source, text, *labels):
    return [(s.label, s.text) for s in gammalang.compile_source(source).apply(text) if s.label in labels]


def test_an_acceptor_labels_the_outermost_trees():
    text = "dogs chase cats. cats sleep."
    assert found(f"{PHRASES} {TRANSITIVE} apply t;", text, "t") == [("t", "dogs chase cats")]
    source = f"{PHRASES} {TRANSITIVE} apply t label=Good, rejected=Bad; rule later: (+End Bad Punct);"
    expected = [("Good", "dogs chase cats"), ("Bad", "cats sleep"), ("End", "cats sleep.")]
    assert found(source, text, "Good", "Bad", "End") == expected


def test_an_output_node_covers_the_leaves_that_it_takes_from_the_input():
    source = f"""{PHRASES}
        trees roles {{
          top-down from s;
          s: S[np vp] -> Event[Agent[x1] x2 Tense[present]];
          vp: VP[any np] -> Patient[x2];
          np: NP[any];
          any: _ | _[any];
        }}
        apply roles nodes=(S, VP, NP, V, N);
    """
    assert found(source, "so dogs chase cats", "Event", "Agent", "Patient", "Tense") == [
        ("Agent", "dogs"),
        ("Event", "dogs chase cats"),
        ("Patient", "cats"),
    ]


def test_tokens_between_segments_are_leaves():
    source = 'rule n: (+N "b"); rule s: (+S "a" N "c"); trees t { bottom-up to s; a: a; c: c; n: N; s: S[a n c]; }'
    assert found(f"{source} apply t;", "a b c", "t") == [("t", "a b c")]


def test_the_trees_that_cfg_adds():
    source = f"""
        cfg g {{
          S -> NP VP
          NP -> N
          VP -> V NP | V
          N -> 'dogs' | 'cats'
          V -> 'chase' | 'sleep'
        }}
        apply g; {TRANSITIVE} apply t rejected=no;
    """
    assert found(source, "dogs chase cats", "t", "no") == [("t", "dogs chase cats")]
    assert found(source, "dogs sleep", "t", "no") == [("no", "dogs sleep")]


def test_tags_are_leaves(tmp_path):
    words = [("that", "DET"), ("made", "VERB"), ("an", "DET"), ("e-mail", "NOUN"), ("news", "NOUN")]
    rows = (f"{n}\t{form}\t_\t{tag}\t_\t_\t_\t_\t_\t_\n" for n, (form, tag) in enumerate(words, 1))
    (tmp_path / "in.conllu").write_text("".join(rows) + "\n")
    [sentence] = gammalang.read([tmp_path / "in.conllu"])
    source = "rule np: (+NP DET NOUN); trees t { bottom-up to p; d: DET; n: NOUN; p: NP[d n]; } apply t rejected=no;"
    assert found(source, sentence, "t", "no") == [("t", "an e-mail")]


def test_a_deep_bare_space():
    module = gammalang.compile_source("trees t { bottom-up to S; a: a; b: b; S: S[a b] | S[a S b]; } apply t;")
    depth = 5000
    space = [s for n in range(depth) for s in [(-n - 1, "a", -n), (n, "b", n + 1), (-n - 1, "S", n + 1)]]
    assert [(s.start, s.end) for s in module.apply(space) if s.label == "t"] == [(-depth, depth)]
    assert [s for s in module.apply(space[1:]) if s.label == "t"] == []


def test_nodes_gives_the_order_within_one_range():
    machine = "trees t { bottom-up to top; w: w; under_a: B[w]; top: A[under_a]; under_b: A[w]; other: B[under_b]; }"
    space = [(0, "A", 1), (0, "B", 1), (0, "w", 1)]
    for nodes, accepted in ("A, B, w", True), ("B, A, w", False):
        result = gammalang.compile_source(f"{machine} apply t nodes=({nodes});").apply(space)
        assert ("t" in {s.label for s in result}) == accepted
    with pytest.raises(GammaError, match="could be above or below"):
        gammalang.compile_source(f"{machine} apply t;")


def test_what_cannot_be_read_as_a_tree():
    with pytest.raises(GammaError, match="does not say which segments to read"):
        gammalang.compile_source("trees t { bottom-up to q; q: _ | _[q]; } apply t;")
    module = gammalang.compile_source("trees t { bottom-up to q; q: a | b; } apply t;")
    with pytest.raises(GammaError, match=r"\(0, a, 2\) and \(1, b, 3\) cross"):
        module.apply([(0, "a", 2), (1, "b", 3)])
