"""An `apply` step sees the private labels of its own module, and of no other."""

import pytest

import gammalang

PETS = """
xerox pets { regex {cat} | {dog}; }
phase words once { rule word: "my" (+_Word Alpha); }
apply pets over=(_Word), label=_Pet;
rule pet: (+Pet _Pet);
"""


def found(module, text):
    return [(segment.label, segment.text) for segment in module.apply(text)]


@pytest.mark.parametrize("backend", ["bimachine", "fst", "reference"])
def test_a_step_reads_and_adds_private_labels(backend, tmp_path):
    module = gammalang.compile_source(PETS, backend=backend)
    module.save(tmp_path / "pets.gamc")
    assert not module.warnings
    assert list(module.labels) == ["Pet"]
    for each in (module, gammalang.load(tmp_path / "pets.gamc")):
        assert found(each, "my cat, a dog, my hat") == [("Pet", "cat")]


def test_an_imported_step_keeps_to_its_own_module(tmp_path):
    (tmp_path / "pets.gam").write_text(PETS)
    (tmp_path / "main.gam").write_text('rule word: (+_Word Alpha); import "pets.gam"; rule leak: (+Leak _Pet);')
    module = gammalang.compile(tmp_path / "main.gam")
    assert found(module, "my cat, a dog") == [("Pet", "cat")]
    assert sorted(warning.message for warning in module.warnings) == [
        "'_Word' is added, but nothing reads it",
        "nothing makes the label '_Pet'",
    ]
