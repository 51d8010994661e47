"""Small specifications, named for what `check` makes of them."""


def with_theory(*lines):
    body = "".join(f"    {line}\n" for line in lines)
    return f"vocabulary V {{\n    type N := {{a, b}}\n    p: N -> Bool\n}}\ntheory T:V {{\n{body}}}\n"


CLEAN = with_theory("!x in N: p(x).")
WARNING = with_theory("!x, y in N: p(x).")  # unused-variable
ERROR = with_theory("!x in N: pp(x).")  # unknown-symbol
FIXABLE = with_theory("!x in N: x == a => p(x).")  # wrong-operator
CONFLICT = with_theory("p(a).", "p(a) => p(b).", "~p(b).")
