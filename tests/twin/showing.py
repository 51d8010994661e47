"""Problems as text, for reading a failing case."""

from foidls.logic import formulas as f
from foidls.logic.elements import Constructed
from foidls.logic.theory import Sentence
from tests.twin.evaluation import Universe


def show(problem):
    universe = Universe(problem.structure.domains)
    lines = [f"type {t.name} = {{{_list(universe.elements(t))}}}" for t in problem.structure.domains]
    for symbol in problem.symbols:
        line = f"{symbol.name}({', '.join(type_.name for type_ in symbol.arguments)})"
        if symbol.result:
            line += f": {'partial ' * symbol.partial}{symbol.result.name}"
        if known := problem.structure.interpretations.get(symbol):
            tables = {"true": known.true, "false": known.false, "unknown": known.unknown}
            line += "".join(f"  {name} {text(tuple(t.rows()))}" for name, t in tables.items() if t.size)
            line += f"  rest {known.rest}" + (f"  default {known.default}" * (known.default is not None))
        lines.append(line)
    for statement in problem.theory:
        if isinstance(statement, Sentence):
            lines.append(f"{text(statement.formula)}.")
            continue
        lines.append(f"{statement.mode} {{")
        for rule in statement.rules:
            lines.append(
                f"  !{_typed(rule.variables)}: {rule.symbol.name}{text(rule.head)} <- {text(rule.body)}."
            )
        lines.append("}")
    return "\n".join(lines)


def text(node):
    match node:
        case f.Variable(name, _, serial):
            return f"{name}{serial or ''}"
        case f.Value(element) | f.Truth(element):
            return text(element)
        case f.Atom(head, parts) | f.Apply(head, parts) | f.Construct(head, parts):
            return f"{head.name}{text(parts)}"
        case Constructed(name, parts):
            return f"{name}{text(parts)}"
        case f.Arithmetic(operator, (operand,)):
            return f"{operator.value}({text(operand)})"
        case f.Arithmetic(operator, parts):
            return _infix(operator.value, *parts)
        case f.Compare(comparator, left, right):
            return _infix(comparator.value, left, right)
        case f.And(parts) | f.Or(parts):
            return _infix("&" if isinstance(node, f.And) else "|", *parts)
        case f.Implies(left, right) | f.Equivalent(left, right):
            return _infix("=>" if isinstance(node, f.Implies) else "<=>", left, right)
        case f.Not(operand):
            return f"~{text(operand)}"
        case f.Forall(variables, body) | f.Exists(variables, body):
            return f"({'!' if isinstance(node, f.Forall) else '?'}{_typed(variables)}: {text(body)})"
        case f.Conditional(condition, then, otherwise):
            return f"(if {text(condition)} then {text(then)} else {text(otherwise)})"
        case f.Aggregate(fold, bags):
            return f"{fold.value}{text(bags)}"
        case f.Bag(variables, condition, term):
            return f"{{{text(term)} | {_typed(variables)}: {text(condition)}}}"
        case f.Access(constructor, index, operand):
            return f"{text(operand)}.{constructor.name}[{index}]"
        case f.Neighbour(type_, step, operand):
            return f"{'next' if step > 0 else 'previous'}[{type_.name}]({text(operand)})"
        case f.Extreme(type_, greatest):
            return f"{'greatest' if greatest else 'least'}[{type_.name}]"
        case f.InType(term, type_):
            return f"({text(term)} in {type_.name})"
        case f.HasValue(term):
            return f"defined({text(term)})"
        case tuple():
            return f"({_list(node)})"
    return str(node)


def _list(parts):
    return ", ".join(map(text, parts))


def _infix(operator, *parts):
    return "(" + f" {operator} ".join(map(text, parts)) + ")"


def _typed(variables):
    return " ".join(f"{text(variable)}[{variable.type.name}]" for variable in variables)
