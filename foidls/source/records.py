"""Dataclasses that are quick to define and to build.

`dataclass` compiles up to six methods for each class, which for our hundreds of classes takes longer than
importing NumPy. A record compiles a method when it is first called. It is frozen for the type checker only,
which makes building one about three times as fast. `field`, `fields` and `replace` work as ever.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform, overload

_Class = TypeVar("_Class")


@overload
def record(cls: type[_Class], /) -> type[_Class]: ...


@overload
def record(
    *, eq: bool = True, frozen: bool = True, slots: bool = True
) -> Callable[[type[_Class]], type[_Class]]: ...


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type | None = None, /, *, eq: bool = True, frozen: bool = True, slots: bool = True) -> Any:
    """Like `dataclass`, but frozen and with slots unless told otherwise."""

    def define(plain: type) -> type:
        plain.__doc__ = plain.__doc__ or plain.__name__  # spares `dataclass` from composing one
        made: type = dataclass(init=False, repr=False, eq=False, slots=slots)(plain)
        methods: dict[str, object] = {"__init__": _on_first_call(made, _init), "__repr__": _repr}
        if eq:
            methods["__eq__"] = _on_first_call(made, _eq)
            methods["__hash__"] = _on_first_call(made, _hash) if frozen else None
        for name, method in methods.items():
            if vars(made).get(name) is None:
                setattr(made, name, method)
        return made

    return define if cls is None else define(cls)


def _on_first_call(cls: type, write: Callable[[type], str]) -> Callable[..., Any]:
    def stand_in(self: object, /, *arguments: object, **keywords: object) -> Any:
        compiled: dict[str, Any] = {}
        exec(write(cls), {"FIELDS": fields(cls), "MISSING": MISSING}, compiled)
        [(name, method)] = compiled.items()
        method.__qualname__ = f"{cls.__qualname__}.{name}"
        setattr(cls, name, method)
        return method(self, *arguments, **keywords)

    return stand_in


def _init(cls: type) -> str:
    positional: list[str] = []
    keywords: list[str] = []
    body: list[str] = []
    for index, each in enumerate(fields(cls)):
        name, default = each.name, f"FIELDS[{index}].default"
        if each.default_factory is not MISSING:
            default = f"{default}_factory()"
            parameter, value = f"{name}=MISSING", f"{default} if {name} is MISSING else {name}"
        elif each.default is not MISSING:
            parameter, value = f"{name}={default}", name
        else:
            parameter, value, default = name, name, ""
        if each.init:
            (keywords if each.kw_only else positional).append(parameter)
            body.append(f"self.{name} = {value}")
        elif default:
            body.append(f"self.{name} = {default}")
    if hasattr(cls, "__post_init__"):
        body.append("self.__post_init__()")
    parameters = ", ".join(["self", *positional, *["*"] * bool(keywords), *keywords])
    return f"def __init__({parameters}): {'; '.join(body) or 'pass'}"


def _eq(cls: type) -> str:
    same = f"{_compared(cls, 'self')} == {_compared(cls, 'other')}"
    return f"def __eq__(self, other): return {same} if other.__class__ is self.__class__ else NotImplemented"


def _hash(cls: type) -> str:
    return f"def __hash__(self): return hash({_compared(cls, 'self')})"


def _compared(cls: type, owner: str) -> str:
    return f"({''.join(f'{owner}.{each.name},' for each in fields(cls) if each.compare)})"


def _repr(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"
