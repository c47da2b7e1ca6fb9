import pytest

from gammalang.cli import query
from gammalang.plugin import Component, GammaError
from tests.commands import invoke, start, write
from tests.core.support import needs_pynini


class Letters(Component):
    actions = {"letters": "the letters of a word", "options": "the options", "about": "what this is"}  # noqa: RUF012
    standalone = ("about",)

    def query(self, action, inputs, options):
        for word in inputs:
            if word == "!":
                raise GammaError("that is no word")
            yield {"letters": list(word), "options": [repr(options)], "about": ["two", "lines"]}[action]


@pytest.fixture
def ask(monkeypatch):
    monkeypatch.setattr(query, "open_module", lambda *_: {"x": Letters()})
    return lambda *words, **options: invoke("query", "m.gam", "x", *words, **options)


def test_each_answer_has_a_line_and_an_input_without_one_stands_alone(ask):
    assert ask("ab", "", "c") == ask("letters", "ab", "", "c") == (0, "ab\ta\nab\tb\n\nc\tc\n", "")
    assert ask(stdin="ab\r\n\r\nc".encode("utf-16")) == ask("ab", "", "c")


def test_json_lines(ask):
    assert ask("--to", "jsonl", "é", "").records == [{"input": "é", "answers": ["é"]}, {"input": "", "answers": []}]


def test_options_have_the_types_that_they_have_in_a_module(ask):
    given = ["n=2", "w=-0.5", "partial", "off=false", "start=S", "labels=(A, B)", 'name="7"']
    expected = {"n": 2, "w": -0.5, "partial": True, "off": False, "start": "S", "labels": ("A", "B"), "name": "7"}
    assert ask("options", "x", *(f"--option={each}" for each in given)).out == f"x\t{expected}\n"


def test_a_standalone_action_takes_no_input(ask):
    assert ask("about", stdin="unread").out == "two\nlines\n"
    assert ask("about", "word").status == 2
    assert ask("--actions").out.splitlines()[-1] == "about    what this is"


def test_a_bad_input_is_named_after_those_before_it_are_answered(ask):
    assert ask(stdin="a\n!\nb\n") == (1, "a\ta\n", "<stdin>:2: error: that is no word\n  !\n")


@needs_pynini
def test_a_real_transducer_answers_each_line_as_it_comes():
    write("m.gam", "xerox swap { regex a -> b ; }")
    assert invoke("query", "m.gam", "swap", "down", "cat").out == "cat\tcbt\n"
    assert "did you mean 'swap'" in invoke("query", "m.gam", "swop").err
    with start("query", "m.gam", "swap") as process:
        for word, answer in ((b"aa\n", b"aa\tbb\n"), (b"\xc3\xa9a\n", b"\xc3\xa9a\t\xc3\xa9b\n")):
            process.stdin.write(word)
            process.stdin.flush()
            assert process.stdout.readline() == answer
