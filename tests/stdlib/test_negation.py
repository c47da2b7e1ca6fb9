"""Model-labelled clinical text. A concept in [brackets] is negated, and one in {braces} is not."""

import re

import pytest

import gammalang

CASES = """
No [fever], [chills], or [night sweats].
NO EVIDENCE OF [PNEUMOTHORAX] OR [EFFUSION].
He doesn't have [diabetes] and has never had a [stroke].
She can’t recall any [trauma].
Review of systems is negative for [weight loss] and positive for {fatigue}.
Abdomen soft w/o [guarding], +{bowel sounds}.
The scan failed to reveal a [mass].
He ruled out for [myocardial infarction].
The echo ruled out [tamponade].
[Pulmonary embolism] has been ruled out.
{Pulmonary embolism} has not been ruled out.
We cannot exclude {pneumonia}.
{Malignancy} should be excluded.
Admitted to rule out {sepsis}.
[Hydronephrosis] is not seen.
The [effusion] is no longer present.
[Rales], [rhonchi] and [wheezes] are absent.
Mild {cardiomegaly}, [pneumothorax] not identified.
Workup for [lupus] was negative.
Admitted with {cellulitis} and cultures were negative.
Her [nausea] has completely resolved.
Her {nausea} has partially resolved.
Resume once the {infection} has resolved.
There is no [fracture], [soft tissue swelling] or [dislocation].
No [fever], [chronic cough], [rash] or [itch].
No [acute distress], {alert} and oriented.
No [murmur]; {edema} is present.
No [pneumothorax] and the {effusion} is smaller.
No [fever], and {pain} is controlled.
She denies [dyspnea] and reports {palpitations}.
She denies that she has had [seizures].
He denies [chest pain] although he has {heartburn}.
No complaints other than {headache}.
He did not sleep because of {pain}.
He has not taken the tablets for his {hypertension}.
CT without contrast for {headache}.
Walks without [difficulty] despite {arthritis}.
No [changes in vision] or [diplopia].
No increase in {pain}.
Not consistent with [appendicitis].
No findings which would suggest [colitis].
Not only {anxious} but also {depressed}.
Call if there is no improvement in the {rash}.
Gram negative {sepsis}.
Node negative {breast cancer}.
Negative [Murphy sign], {tenderness} in the flank.
Denies the following: [fever], [cough].
Lungs: no [rales] Heart: {murmur}
[Smoking]: denies. {Alcohol}: no more than two drinks.
No [E. coli] was grown. {Cough} persists.
{Free air} and {fluid} free of [debris].
""".strip().splitlines()

NOTE = """HISTORY: A man of 60 with {asthma}. He denies any recent
[fever], [weight loss] or
[Raynaud symptoms]

{cough} began on Monday
No [travel]
{Wheeze} at night
ALLERGIES: none
PLAN:
1. No [antibiotics]
2. {steroids}
"""


@pytest.fixture(scope="module")
def negation():
    return gammalang.compile("std.negation")


def relabelled(module, marked):
    text = re.sub(r"[][{}]", " ", marked)
    spans = [(match.start() + 1, "Concept", match.end() - 1) for match in re.finditer(r"[\[{].*?[]}]", marked)]
    negated = {(segment.start, segment.end) for segment in module.apply(text, spans).labelled("Negated")}
    characters = list(text)
    for start, _, end in spans:
        characters[start - 1], characters[end] = "[]" if (start, end) in negated else "{}"
    return "".join(characters)


@pytest.mark.parametrize("marked", [*CASES, NOTE, NOTE.replace("\n", "\r\n")])
def test_verdicts(negation, marked):
    assert relabelled(negation, marked) == marked


def test_a_sentence_is_judged_alike_in_a_long_note(negation):
    note = "\n\n".join(CASES)
    assert relabelled(negation, note) == note


def test_concepts_made_by_rules_above_the_import():
    module = gammalang.compile_source('rule finding: (+Concept "fever"i or "cough"i); import std.negation;')
    assert not module.warnings
    assert [segment.text for segment in module.apply("No fever. Cough persists.").labelled("Negated")] == ["fever"]
