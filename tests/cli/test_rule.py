from foidls.rules.catalogue import catalogue


def test_one_code_is_explained_with_its_example(foidls):
    lines = foidls("rule", "unused-variable").out.splitlines()
    assert lines[:3] == ["unused-variable (warning)", "", "A variable is quantified and never mentioned."]
    assert "        !x, y in Node: edge(x, x)." in lines


def test_all_codes_are_listed(foidls):
    assert [line.split()[0] for line in foidls("rule").out.splitlines()] == list(catalogue())
    assert [rule["code"] for rule in foidls("rule", "--format=json").json["rules"]] == list(catalogue())


def test_an_unknown_code_gets_a_suggestion(foidls):
    run = foidls("rule", "unused-var")
    assert run.status == 2
    assert "did you mean `unused-variable`?" in run.err


def test_without_a_command_the_commands_are_listed(foidls):
    assert (foidls().status, foidls("nonsense").status, foidls("--version").status) == (2, 2, 0)
    assert "check" in foidls("--help").out
