"""What programs can rely on: public names with their signatures, and the flags of the command."""

import argparse
import dataclasses
import inspect
from importlib import import_module

import saved_results

import solnb
from solnb import cli

PAPERS = ("andras2019", "belghait2018", "ha2017", "mota2008", "shin2008")
MODULES = (
    *("solnb", "solnb.hansen", "solnb.charts", "solnb.widgets", "solnb.papers", "solnb.cli"),
    *(f"solnb.papers.{paper}" for paper in PAPERS),
)
REQUIRED = "<required>"


def signature(item):
    """Each parameter as [name, kind, default]. A value that cannot be called gives None."""
    if not callable(item) or (isinstance(item, type) and issubclass(item, BaseException)):
        return None
    return [
        [p.name, p.kind.name, REQUIRED if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(item).parameters.values()
    ]


def members(owner):
    """What solnb's own classes define or annotate, without what ipywidgets adds."""
    own = [c for c in owner.__mro__ if c.__module__.startswith("solnb")]
    names = {name for c in own for name in (*vars(c), *vars(c).get("__annotations__", ()))}
    fields = {f.name for f in dataclasses.fields(owner)} if dataclasses.is_dataclass(owner) else ()
    return {
        name: None if name in fields else signature(getattr(owner, name, None))
        for name in sorted(names)
        if not name.startswith("_")
    }


def names():
    found, classes = {}, {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            item = getattr(module, name)
            # solnb.fit makes these, so their constructors are not public.
            made = item in (solnb.Fit, solnb.charts.Chart, solnb.charts.Scene)
            found[f"{module.__name__}.{name}"] = None if made else signature(item)
            if isinstance(item, type):
                classes[f"{module.__name__}.{name}"] = item
    for name in ("correlation", "flash-points", "sphere"):
        classes[f"fit of {name}"] = type(saved_results.result(name))
    classes["solnb.app()"] = import_module("solnb.widgets._app").Workbench
    for title, owner in classes.items():
        found |= {f"{title}.{name}": item for name, item in members(owner).items()}
    return found


def flags():
    [commands] = [a for a in cli._parser()._actions if isinstance(a, argparse._SubParsersAction)]
    return {
        f"{command} {flag}": {
            "action": type(action).__name__,
            "nargs": action.nargs,
            "default": repr(action.default),
            "required": action.required,
            "choices": list(action.choices or ()),
        }
        for command, parser in {"solnb": cli._parser(), **commands.choices}.items()
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
    }


def breaks(released, current):
    """How a call that suited the `released` parameters could now fail or mean something else."""
    if released is None:
        return []
    if current is None:
        return ["it can no longer be called"]
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(current)}
    faults = []
    for place, (name, kind, default) in enumerate(released):
        new_place, new_kind, new_default = now.pop(name, (None, None, None))
        moved = kind.startswith("POSITIONAL") and new_place != place
        if new_kind != kind or moved or default not in (REQUIRED, new_default):
            faults.append(f"{name} was removed or changed")
    added = [n for n, (_, kind, d) in now.items() if d == REQUIRED and not kind.startswith("VAR")]
    return faults + [f"{name} is new and has no default" for name in added]
