"""Every term is explained where it stands, and no lesson uses one before explaining it."""

import html
import re

import pytest

from hopfviz.dashboard.glossary import GLOSSARY, TERMS, explained
from hopfviz.dashboard.tabs.learn.course import load_course
from hopfviz.dashboard.tabs.learn.lesson import Menu

LESSONS = [lesson for lesson in load_course().pages.values() if lesson.source]
WANTED = (
    "bond, cell, qutrit, quench, MPS, S₂, t*, η, PXP, τ and I, ρ-leg, v-leg, dual-unitary, half lap"
)


@pytest.mark.parametrize("word", WANTED.split(", "))
def test_a_term_is_found_in_a_sentence_and_has_one_meaning(word):
    assert explained(f"The {word}, here.") == f'The <abbr tabindex="0">{word}</abbr>, here.'
    assert sum(bool(re.fullmatch(term.pattern, word)) for term in GLOSSARY.values()) == 1


def test_part_of_a_word_is_no_term():
    assert not re.search(TERMS, "cancelled vagabonds at*")


@pytest.mark.parametrize("name", GLOSSARY)
def test_the_first_lesson_with_a_term_introduces_it_in_bold(name):
    def marked(text):
        words = re.findall(TERMS, html.unescape(re.sub("<.*?>", "", text)))
        return any(re.fullmatch(GLOSSARY[name].pattern, word) for word in words)

    for lesson in LESSONS:
        prose = lesson.html.partition("<details><summary>Show the code")[0]
        menus = [
            choice for one in lesson.controls if isinstance(one, Menu) for choice in one.choices
        ]
        labels = [one.label for one in lesson.controls]
        if marked(" ".join([prose, lesson.heading, lesson.caption, *menus, *labels])):
            bold = re.findall("<strong>(.*?)</strong>", prose.partition("<details>")[0])
            assert any(map(marked, bold)), lesson.title
            return
