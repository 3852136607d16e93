"""Every option that a message or the help names must exist in the front end that shows it."""

import inspect
import json
import os
import re
import subprocess

import pytest
from cases import ROOT

import datafission
from datafission._engine import call
from datafission._options import DECLARED

FLAG = r"(?<![\w-])--[a-z][a-z0-9-]*"
LITERAL = r'"(?:[^"\\\n]|\\.)*"'
COMMANDS = ["regress", "trend", "discover", "split", "thin", "simulate", "estimate"]
IN_R = """
space <- asNamespace("datafission")
callable <- grep("^fission_|_whole$", ls(space), value = TRUE)
options <- lapply(names(space$call_core("options")), function(one) names(space$plain_options(one)))
cat(jsonlite::toJSON(list(
  names = unique(unlist(c(lapply(mget(callable, space), function(f) names(formals(f))), options))),
  spelled = space$call_core("spell", list(messages = commandArgs(TRUE)[-1]))$messages,
  help = unlist(lapply(space$call_core("options"), lapply, `[[`, "help"), use.names = FALSE)
)))
"""


def statements():
    """The C++ below the front ends, but for the options' own help."""
    for folder in ("core/src", "commands", "bindings"):
        for path in sorted((ROOT / folder).rglob("*.?pp")):
            if re.fullmatch(f"({'|'.join(COMMANDS)}|shared)_options", path.stem):
                continue
            code = re.sub(r"^\s*//.*$", "", path.read_text(), flags=re.MULTILINE)
            yield from re.sub(r'"\s*\n\s*"', "", code).split(";\n")


@pytest.fixture(scope="module")
def program_help():
    path = os.environ.get("FISSION", ROOT / "build/bin/fission")
    return "".join(subprocess.check_output([path, one, "--help"], text=True) for one in COMMANDS)


@pytest.fixture(scope="module")
def flags(program_help):
    return set(re.findall(r"^  (--[\w-]+)", program_help, flags=re.MULTILINE))


def flags_in(statement):
    return [flag for text in re.findall(LITERAL, statement) for flag in re.findall(FLAG, text)]


@pytest.fixture(scope="module")
def references(flags):
    """Those that the packages can show, with each error's field that the program has as a flag."""
    found = set()
    for statement in statements():
        if not re.search(r"\bprogram\b", re.sub(LITERAL, "", statement)):
            found |= set(flags_in(statement))
        fields = re.findall(r'InvalidArgument\(\s*"(\w+)"', statement)
        found |= {"--" + field.replace("_", "-") for field in fields} & flags
    assert {"--noise", "--unweighted", "--no-rule-offset", "--lambda"} <= found
    return sorted(found - {"--names"})  # The library's field of that name is no option.


def rule_parameters():
    return {
        name for rule in datafission.rules() for name in re.findall(r"\w+", str(rule["parameters"]))
    }


def unknown(spelled, names):
    return [text for text in spelled if re.match(r"[\w-]*", text)[0] not in names]


def test_the_program_has_every_flag_that_is_named(flags, program_help):
    named = {flag for statement in statements() for flag in flags_in(statement)}
    assert (named | set(re.findall(FLAG, program_help))) - flags == {"--help"}


def test_python_has_every_option_that_is_named(references):
    functions = [getattr(datafission, name) for name in datafission.__all__]
    functions += vars(datafission.Pieces).values()
    names = rule_parameters()
    for function in filter(inspect.isfunction, functions):
        names |= set(inspect.signature(function).parameters)
    assert unknown(call("spell", {"messages": references})["messages"], names) == []
    assert unknown(call("spell", {"messages": ["--exclude", "--lost"]})["messages"], names) != []
    helps = [option["help"] for options in DECLARED.values() for option in options.values()]
    assert [text for text in helps if re.search(FLAG, text)] == []


def test_r_has_every_option_that_is_named(references):
    command = ["Rscript", "-e", IN_R, "--args", *references]
    found = json.loads(subprocess.check_output(command, text=True))
    assert len(found["spelled"]) == len(references)
    assert unknown(found["spelled"], set(found["names"]) | rule_parameters()) == []
    assert [text for text in found["help"] if re.search(FLAG, text)] == []


def test_a_value_is_joined_to_its_flag():
    """After a space it would pass for prose, and Python would show `noise residual`."""
    loose = [
        f"--{name.replace('_', '-')} {word}"
        for options in DECLARED.values()
        for name, option in options.items()
        for word in option["words"]
    ]
    texts = [text for statement in statements() for text in re.findall(LITERAL, statement)]
    assert "--noise residual" in loose
    assert [text for text in texts if any(one in text for one in loose)] == []
