"""The names that people type: commands and flags, Python's public names, and the pages' addresses."""

import dataclasses
import inspect
from typing import Literal, get_args, get_origin, get_type_hints

import pytest
from typer.main import get_command

import blend
from blend.cli import app
from blend.ui.shell import PAGES
from tests.contract.lines import assert_listed
from tests.contract.runs import CASES


def commands(command, name):
    yield name, command
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from commands(subcommand, f"{name} {word}")


def values(hint):
    """From the annotation, as Typer's own record of a type differs between its versions."""
    kind, declaration = get_args(hint)
    if declaration.min is not None or declaration.max is not None:
        return f"{declaration.min}..{declaration.max}"
    while get_origin(kind) not in (None, Literal):  # from within `list[...] | None`
        kind = get_args(kind)[0]
    return "|".join(get_args(kind)) or kind.__name__


def described(option, hint):
    words = ["/".join([*option.opts, *option.secondary_opts])]
    if not option.is_flag:
        words.append(f"<{values(hint)}>")
    if option.multiple:
        words.append("repeatable")
    if option.required:
        words.append("required")
    elif option.default is not None:
        words.append(f"default={option.default!r}")
    return " ".join(words)


def test_commands_and_flags():
    lines = []
    for name, command in commands(get_command(app), "blend"):
        hints = get_type_hints(command.callback, include_extras=True) if command.params else {}
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        # Arguments go by their order. Their names in the code are internal.
        typed = [f"<{values(hints[p.name])}>{'' if p.required else '?'}" for p in arguments]
        lines.append(" ".join([name, *typed]))
        lines += [f"{name} {described(p, hints[p.name])}" for p in command.params if p not in arguments]
    assert_listed("flags.txt", lines)


def signature(function):
    """Without annotations, which name internal types."""
    whole = inspect.signature(function)
    parameters = [p.replace(annotation=p.empty) for p in whole.parameters.values()]
    return str(inspect.Signature(parameters))


def members(owner, result):
    for name in dir(result):
        if not name.startswith("_"):
            member = getattr(result, name)
            yield f"{owner}.{name}{signature(member) if callable(member) else ''}"


def test_python_names():
    lines = []
    for name in blend.__all__:
        member = getattr(blend, name)
        is_function = callable(member) and not inspect.isclass(member)
        lines.append(f"blend.{name}{signature(member) if is_function else ''}")
    defaults = blend.Settings()
    lines += [f"Settings({f.name}={getattr(defaults, f.name)!r})" for f in dataclasses.fields(defaults)]
    case = blend.read_case(CASES / "piles")
    lines += [*members("plan()", blend.plan(case)), *members("replay()", blend.replay(case))]
    assert_listed("python.txt", lines)


def test_a_results_dictionary_is_the_commands_json(runs):
    case = blend.read_case(CASES / "piles")
    assert blend.plan(case).to_dict() == runs["en"]["plan piles"].json
    assert blend.replay(case).to_dict() == runs["en"]["replay piles"].json


def test_bad_input_raises_the_public_error():
    with pytest.raises(blend.InputError):
        blend.read_case(CASES / "piles", stock=CASES / "too-many.csv")


def test_the_pages_addresses():
    # People bookmark them. Home is served at the root.
    assert set(PAGES) == {"home", "data", "plan", "released", "outlook", "compare", "parallel_run"}
