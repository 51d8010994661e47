"""What the row checks say after an edit is what they say of that table alone."""

import random

import numpy as np

from foidls.logic.domains import Range
from foidls.resolve import row_checks
from foidls.resolve.row_checks import RowChecks


def test_edits_give_what_a_plain_loop_gives(monkeypatch):
    monkeypatch.setattr(row_checks, "_WORTH_COMPARING", 1)
    rng, checks = random.Random(1), RowChecks()

    def piece(size):
        return [np.array([rng.randrange(12) for _ in range(size)], np.int64) for _ in range(2)]

    pieces = [piece(10) for _ in range(8)]
    for _ in range(400):
        for _ in range(rng.choice([0, 1, 1, 2])):
            index = rng.randrange(len(pieces))
            at, new = rng.randint(0, len(pieces[index][0])), piece(rng.choice([0, 1, 1, 2]))
            after = at + rng.choice([0, 1, 2])
            pieces[index] = [
                np.r_[old[:at], each, old[after:]] for old, each in zip(pieces[index], new, strict=True)
            ]
        columns = [checks.join(index, [each[index] for each in pieces]) for index in range(2)]
        if rng.random() < 0.2:
            continue  # a version with an error is not checked to the end
        for width in (1, 2):
            rows = list(zip(*(column.tolist() for column in columns[:width]), strict=True))
            repeated = [index for index, row in enumerate(rows) if row in rows[:index]]
            assert checks.repeated(columns[:width], len(rows)).tolist() == repeated
        outside = [index for index, code in enumerate(columns[1]) if code > 9]
        assert checks.outside(1, columns[1], Range(0, 9)).tolist() == outside


def test_a_changed_cell_does_not_sort_the_table_again(monkeypatch):
    checks, columns = RowChecks(), [np.arange(5000), np.zeros(5000, np.int64)]
    checks.repeated(columns, 5000)
    monkeypatch.delattr(row_checks, "repeated_rows")
    edited = [np.where(columns[0] == 70, 4000, columns[0]), columns[1].copy()]
    assert checks.repeated(edited, 5000).tolist() == [4000]
