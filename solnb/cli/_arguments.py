"""Kinds of argument that several commands take."""

import argparse
import json
import re
import shlex

_TEXT = r'"(?:[^"\\]|\\.)*"'
_ARGUMENT = re.compile(
    rf"\b(units|columns|kind|solute|solvent|components|temperature|pressure|molar_mass|decimal)="
    rf"({_TEXT}|[\[{{](?:{_TEXT}|[^\"{{}}])*?[\]}}](?![\],}}]))"
)


def pair(text: str) -> tuple[str, str]:
    name, separator, value = text.partition("=")
    if not separator:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name, value


def as_flags(message: str) -> str:
    """A message of `solnb.read`, followed by the arguments that it suggests as flags."""
    flags = []
    for name, written in _ARGUMENT.findall(message):
        try:
            value = json.loads(written)
        except ValueError:
            continue
        if isinstance(value, dict):
            listed = {k: v if isinstance(v, list) else [v] for k, v in value.items()}
            value = [f"{key}={item}" for key, items in listed.items() for item in items]
        values = value if isinstance(value, list) else [value]
        flags.append(" ".join(f"--{name.replace('_', '-')} {shlex.quote(v)}" for v in values))
    return f"{message}\nAs flags: {'; or '.join(flags)}" if flags else message
