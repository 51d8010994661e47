"""Trees as short text, so that a test can say what it expects on one line."""

from foidls.syntax import expressions as e
from foidls.syntax.parser import parse
from foidls.syntax.tables import Table
from foidls.syntax.tree import Block, Definition, Dialect, Statement

IDP3, FODOT = Dialect.IDP3, Dialect.FODOT


def shape(node):
    """Everything about a node but its place. Operators get parentheses, and the user's get brackets."""
    match node:
        case e.Name(text, scope, signature):
            return "::".join([*map(shape, scope), text]) + (shape(signature) if signature else "")
        case e.Signature(arguments, result):
            return f"[{_listed(arguments)}{':' + shape(result) if result else ''}]"
        case e.Number(value):
            return str(value)
        case e.Application(symbol, arguments, ()):
            return f"{shape(symbol)}({_listed(arguments)})"
        case e.Group(operand):
            return f"[{shape(operand)}]"
        case e.Connective(junctor, operands):
            return "(" + f" {junctor} ".join(map(shape, operands)) + ")"
        case e.Comparison(operands, signs) | e.Arithmetic(operands, signs):
            rest = "".join(f" {sign} {shape(each)}" for sign, each in zip(signs, operands[1:], strict=True))
            return f"({shape(operands[0])}{rest})"
        case e.Quantified(universal, binders, body):
            return f"({'!' if universal else '?'}{_listed(binders)}: {shape(body)})"
        case e.Binder(variables, domain, False, None):
            return " ".join(map(shape, variables)) + (f" in {shape(domain)}" if domain else "")
        case Table(_, ranges):
            return "{" + ", ".join([*map(str, rows_of(node)), *(f"{r.low}..{r.high}" for r in ranges)]) + "}"
        case e.Node():
            parts = (getattr(node, name) for name in node.__match_args__)
            shown = [shape(part) for part in parts if part is not None and part is not False and part != ()]
            return f"{type(node).__name__}({', '.join(shown)})"
        case Statement(_, content):
            return shape(content)
        case Definition(_, rules, mode, annotations):
            return f"Definition({mode}, {annotations}, {shape(rules)})"
        case Block():
            names = (node.name, node.vocabulary, node.parameters, node.type_parameters)
            return f"{node.kind} {shape(names)} {shape(node.items)}"
        case frozenset():
            return " ".join(sorted(node))
        case tuple():
            return f"<{_listed(node)}>"
    return str(node)


def _listed(nodes):
    return ", ".join(map(shape, nodes))


def rows_of(table):
    rows = []
    for part in table.parts:
        cells = (
            zip(*(column.cells() for column in part.columns), strict=True)
            if part.columns
            else [()] * part.size
        )
        rows += [(*row[:-1], "->", row[-1]) if part.arrow else row for row in cells]
    return rows


def in_block(kind, body):
    header = f"{kind} V" if kind == "vocabulary" else f"{kind} B:V"
    lines = "".join(f"    {line}\n" for line in body.split("\n"))
    return f"{header} {{\n{lines}}}\ntheory Next:V {{\n}}\n"


def read(dialect, kind, body):
    return parse("test.idp", in_block(kind, body), dialect)


def contents(document):
    return [item.content for item in document.walk() if isinstance(item, Statement)]


def marked(document):
    """Each finding's code, and the text that it points at."""
    return [(finding.code, document.text_of(finding.span)) for finding in document.findings]


def fixed(document):
    text = document.text
    edits = [edit for finding in document.findings for fix in finding.fixes[:1] for edit in fix.edits]
    edits.sort(key=lambda edit: edit.span)
    for edit in reversed(edits):
        text = text[: edit.span.start] + edit.text + text[edit.span.end :]
    return text
