import pickle
from dataclasses import field, replace

import pytest

from foidls.source.records import record


@record
class Placed:
    at: int | None = field(default=None, compare=False, repr=False, kw_only=True)


@record
class Pair(Placed):
    left: int
    right: int = 2


@record
class OtherPair(Pair):
    pass


def test_records_compare_by_class_and_compared_fields():
    assert Pair(1, at=5) == Pair(1, 2, at=6)
    assert len({Pair(1, at=5), Pair(1, 2), Pair(1, 3), OtherPair(1, 2)}) == 3
    assert Pair(1) != (1, 2)


def test_records_work_as_dataclasses():
    pair = replace(Pair(1, at=5), right=7)
    assert (repr(pair), pair.at, Pair.__match_args__) == ("Pair(left=1, right=7)", 5, ("left", "right"))
    assert pickle.loads(pickle.dumps(pair)) == pair
    with pytest.raises(TypeError, match=r"Pair.__init__\(\) takes"):
        Pair(1, 2, 3)


def test_each_record_gets_its_own_defaults():
    @record(frozen=False)
    class Tally:
        seen: list[int] = field(default_factory=list)
        total: int = field(init=False)
        rounds: int = field(default=0, init=False)

        def __post_init__(self):
            self.total = sum(self.seen)

    assert Tally().seen is not Tally().seen
    assert (Tally([1, 2]).total, Tally().rounds) == (3, 0)
    with pytest.raises(TypeError, match="unhashable"):
        hash(Tally())


def test_identity_and_own_methods_are_kept():
    @record(eq=False)
    class Thing:
        name: str

        def __repr__(self):
            return self.name

    assert len({Thing("a"), Thing("a")}) == 2
    assert repr(Thing("a")) == "a"
