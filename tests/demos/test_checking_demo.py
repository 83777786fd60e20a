"""The gallery of slips and its demo show what the book says."""

import re
from pathlib import Path

import numpy as np

from gibbsbook.chapters.checking_a_sampler.demo import DEMO, LABELS, LONGEST
from gibbsbook.chapters.slips import SLIPS

TEXT = (Path(__file__).parents[2] / "book" / "slip-gallery.md").read_text(encoding="utf-8")


def test_the_table_and_the_menu_list_every_slip_in_the_books_order():
    assert re.findall(r"^\|[^|]*\| `([\w-]+)` \|", TEXT, re.M) == list(SLIPS) == list(LABELS)
    assert f"are {len(SLIPS)} mistakes" in TEXT and f"fails all {len(SLIPS)}," in TEXT
    assert len(set(LABELS.values())) == len(LABELS)
    assert [label for label in LABELS.values() if len(label) > 34 or "_" in label] == []


def test_only_the_checker_exposes_the_lessons_slip():
    frame = DEMO.frame(**DEMO.lesson.settings)
    law = frame.tables["law"]
    assert np.abs(np.cumsum(law["density"] - law["expected"]))[:-1].max() < 0.04
    assert frame.headline.startswith("R-hat passes") and frame.tables["scores"]["failed"] == [1, 1]


def test_the_exact_check_fills_a_bar_that_the_least_effort_leaves_short():
    frame = DEMO.frame(slip="no-square-root", effort=0.25)
    assert frame.tables["scores"]["z"][0] == LONGEST and "eta, by the exact check" in frame.readout
