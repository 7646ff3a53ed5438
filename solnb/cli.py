"""The `solnb` command. It exits with 1 when a claim has changed and 2 on bad input."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import solnb
from solnb import _lab, papers
from solnb.datasets._composition import BASES
from solnb.equilibria import _flash_words
from solnb.fitting._descent import OBJECTIVES
from solnb.substances._matching import distinct

__all__ = ["main"]

_HEADINGS = {
    "equation": "Eq.",
    "held_out_aard": "held-out %",
    "aard": "AARD %",
    "aicc": "AICc",
    "rank": "rank",
    "constants": "of",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy console lacks some characters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", solnb.SolnbWarning)
            warnings.showwarning = lambda text, *_: print(f"warning: {text}", file=sys.stderr)
            return int(options.run(options) or 0)
    except solnb.SolnbError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1 if isinstance(error, solnb.ClaimError) else 2
    except BrokenPipeError:  # as in `solnb reproduce | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _pair(text: str) -> tuple[str, str]:
    quantity, separator, value = text.partition("=")
    if not separator:
        raise argparse.ArgumentTypeError(f"expected QUANTITY=VALUE, not {text!r}")
    return quantity, value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="solnb", description="Solubility and phase equilibrium.")
    parser.add_argument("--version", action="version", version=solnb.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    fit = commands.add_parser("fit", help="rank the correlations on a file of solubilities")
    fit.set_defaults(run=_fit)
    fit.add_argument("file", help="CSV with a header such as: solute,T (K),P (MPa),y2")
    fit.add_argument("--model", action="append", help="a name or equation number (default: all)")
    fit.add_argument("--objective", choices=list(OBJECTIVES), default="log")
    fit.add_argument("--density", choices=["reference", "given"], default="reference")
    for flag, example in (("--units", "pressure=bar"), ("--columns", "solubility=y_exp")):
        fit.add_argument(flag, action="append", type=_pair, default=[], help=f"as in {example}")
    fit.add_argument("--encoding", help="of a file that is not UTF-8, as in cp1252")

    flash = commands.add_parser("flash", help="estimate the flash point of a mixture")
    flash.set_defaults(run=_flash)
    flash.add_argument("mixture", nargs="+", type=_pair, help="as in ethanol=0.1 water=0.9")
    flash.add_argument("--basis", choices=BASES, default="mole")
    flash.add_argument("--model", choices=["unifac", "ideal"], default="unifac")
    pure = "a pure flash point, as in ethanol=13C or chloroform=non-flammable"
    flash.add_argument("--flash-point", action="append", type=_pair, default=[], help=pure)

    reproduce = commands.add_parser("reproduce", help="check the papers' printed numbers")
    reproduce.set_defaults(run=_reproduce)
    reproduce.add_argument("paper", nargs="?", help="as in belghait2018 (default: all)")
    reproduce.add_argument("--all", action="store_true", help="list every claim of long tables")

    lab = commands.add_parser("lab", help="open the notebooks in JupyterLab")
    lab.set_defaults(run=lambda o: _lab.launch(o.folder, o.port, browser=not o.no_browser))
    lab.add_argument("folder", nargs="?", type=Path, default="solnb-notebooks")
    lab.add_argument("--port", type=int)
    lab.add_argument("--no-browser", action="store_true")
    return parser


def _fit(options: argparse.Namespace) -> None:
    data = solnb.read(
        options.file,
        units=dict(options.units),
        columns=dict(options.columns),
        encoding=options.encoding,
    )
    print("Read " + data.attrs["understood"].replace("\n", ", ") + ".")
    choices = {"objective": options.objective, "density": options.density}
    comparison = solnb.compare(data, options.model, **choices)
    for solute in comparison["solute"].values.tolist():
        one, table = comparison.sel(solute=solute), solnb.ranking(comparison, solute)
        print(f"\n{solute}: {one['points'].item()} points, {OBJECTIVES[options.objective]}\n")
        table["equation"] = [str(number or "-") for number in table["equation"]]
        shown = table[list(_HEADINGS)].rename(columns=_HEADINGS).rename_axis(None)
        lines = shown.to_string(float_format="{:.2f}".format, na_rep="-").splitlines()
        for line, note in zip(lines, ["", *table["note"]], strict=True):
            print(f"{line}  {note}".rstrip())
        print(f"\n{one['reason'].item()}")
        if table["aard"].notna().any():
            print(f"\n{solnb.fit(data, table.index[0], solute=solute, **choices)}")
    if comparison["aard"].isnull().all():
        raise solnb.FitError("No model could be fitted to any solute.")


def _flash(options: argparse.Namespace) -> int:
    for pairs in (options.mixture, options.flash_point):
        distinct(name for name, _ in pairs)
    result = solnb.flash_point(
        dict(options.mixture),
        options.model,
        basis=options.basis,
        flash_points=dict(options.flash_point),
    )
    print(_flash_words.report(result, options.basis))
    return 2 if result["flash_point"].isnull() and not result["never_flashes"] else 0


def _reproduce(options: argparse.Namespace) -> None:
    claims = solnb.reproduce(options.paper)
    print(papers.report(claims, full=options.all))
    papers.check(claims)
