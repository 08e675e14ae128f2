"""Saves the installed package's public names and signatures, or compares it with those saved.

python python_names.py save|compare FILE
"""

import ast
import importlib
import inspect
import json
import pkgutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import huffkraft

Parameter = inspect.Parameter
BY_PLACE = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD
BY_NAME = Parameter.KEYWORD_ONLY, Parameter.POSITIONAL_OR_KEYWORD


def promises(name: str, item: Any) -> Iterator[str]:
    """What a program may rely on. A later release may promise more."""
    yield f"{name} exists"
    if inspect.isclass(item):
        bases = (base.__name__ for base in item.__mro__[1:])
        yield from (f"{name} is a {base}" for base in bases if not base.startswith("_"))
        for member in dir(item):
            if not member.startswith("_") or member in ("__enter__", "__iter__", "__next__"):
                yield from promises(f"{name}.{member}", getattr(item, member))
    for place, parameter in enumerate(parameters(item)):
        if parameter.kind in BY_PLACE:
            yield f"{name} takes an argument {place}"
        if parameter.kind in BY_NAME and parameter.name != "self":
            yield f"{name} takes {parameter.name}="
        if parameter.kind == Parameter.POSITIONAL_OR_KEYWORD and parameter.name != "self":
            yield f"{name} takes {parameter.name} as argument {place}"
        if parameter.default is not Parameter.empty:
            label = parameter.name if parameter.kind in BY_NAME else place
            yield f"{name} has the default {parameter.default!r} for {label}"


def parameters(item: Any) -> list[Parameter]:
    """None if it is no function, or does not tell."""
    try:
        return list(inspect.signature(item).parameters.values())
    except (TypeError, ValueError):
        return []


def demands(name: str, item: Any) -> Iterator[str]:
    """What a program must give. A later release may demand less."""
    for place, parameter in enumerate(parameters(item)):
        if parameter.default is Parameter.empty and parameter.kind in (*BY_PLACE, *BY_NAME):
            yield f"{name} needs {place if parameter.kind in BY_PLACE else parameter.name}"


def public_items() -> Iterator[tuple[str, Any]]:
    """Those in the `__all__` of each public module."""
    inner = (module.name for module in pkgutil.iter_modules(huffkraft.__path__))
    for path in "huffkraft", *(f"huffkraft.{name}" for name in inner if name[0] != "_"):
        module = importlib.import_module(path)
        yield from ((f"{path}.{name}", getattr(module, name)) for name in module.__all__)


def options() -> Iterator[str]:
    """The keywords that `**options` stands for, which only the types name."""
    types = ast.parse(Path(huffkraft.__file__).with_name("_types.pyi").read_text())
    for node in types.body:
        if isinstance(node, ast.ClassDef) and node.name.endswith("Options"):
            fields = (field for field in node.body if isinstance(field, ast.AnnAssign))
            yield from (f"the options have {ast.unparse(field.target)}=" for field in fields)


def main(action: str, path: str) -> None:
    """Exits with a list of the differences that would break a program."""
    items = dict(public_items())
    promised = {line for pair in items.items() for line in promises(*pair)} | set(options())
    demanded = {line for pair in items.items() for line in demands(*pair)}
    if action == "save":
        Path(path).write_text(json.dumps([list(items), list(promised), list(demanded)]))
        return
    names, once_promised, once_demanded = map(set, json.loads(Path(path).read_text()))
    breaks = [f"no longer true: {line}" for line in once_promised - promised]
    breaks += [f"new: {line}" for line in demanded - once_demanded if line.split()[0] in names]
    if breaks:
        sys.exit("\n".join(sorted(breaks)))
    print(f"{len(once_promised)} facts about {len(names)} names still hold")


if __name__ == "__main__":
    main(*sys.argv[1:])
