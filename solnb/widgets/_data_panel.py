"""Upload or paste a table, see how it was taken, and settle what it leaves open."""

import warnings
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, ClassVar

import ipywidgets
import xarray as xr

from solnb._errors import InputError, ReadError, SolnbError, SolnbWarning, without_cautions
from solnb.charts._parts import as_html
from solnb.datasets._liquid_mixtures import NAMING
from solnb.fitting.core._fit import Fit
from solnb.reading import read
from solnb.reading._account import announce
from solnb.reading._limits import MOST_BYTES, require_within
from solnb.reading._preview import Preview, preview
from solnb.reading._request import ROLES, UNITS, Kind
from solnb.reading._table import spoken
from solnb.widgets._base import Calculator, Message
from solnb.widgets._entries import Entry
from solnb.widgets._files import File, Upload
from solnb.widgets._parts import folded, paragraph, row, show, sized
from solnb.widgets._script import call

NO_DATA = "none"
_PASTED = "pasted"
_AUTOMATIC, _IGNORED = ("automatic", ""), ("none", None)
_TYPED = {
    "solute": ("Solute name", "as in aspirin"),
    "solvent": ("Solvent name", "CO2, or a liquid"),
    "molar_mass": ("M of solute", "as in 289.5 g/mol"),
    "temperature": ("T of all rows", "as in 35 °C"),
    "pressure": ("P of all rows", "as in 101.3 kPa"),
}
_TYPED_FOR: dict[Kind, tuple[str, ...]] = {
    "solubility": tuple(_TYPED),
    "flash_point": (),
    "vle": ("temperature", "pressure"),
    "scores": ("solute",),
}
_LISTED = 12  # lines of what was understood


class DataCalculator(Calculator):
    """A calculator that takes the user's data.

    A subclass says which systems of a dataset it can use, and how it shows one. It places `_panel`,
    `_folded_report` and the "data" menu.
    """

    _kind: ClassVar[Kind]
    _help: ClassVar[str]
    _example: ClassVar[str]
    _tries: ClassVar[int] = 5
    """How many systems of a new file are tried, until one can be shown."""

    def __init__(
        self,
        controls: dict[str, Any],
        entries: Mapping[str, Entry | None],
        asked: Iterable[str] = (),
    ) -> None:
        """The controls in `asked` hold what new data may need, and sit in the panel."""
        self._entries, self._file = dict(entries), File("", b"", 0)
        self._choices, self._headers = _choices(self._kind), list[str]()
        own = {
            "data": ipywidgets.Dropdown(options=list(entries), description="Data", **sized()),
            "upload": Upload(self._receive),
            "paste": ipywidgets.Textarea(
                placeholder=self._example, rows=4, layout={"flex": "1 1 360px", "width": "auto"}
            ),
            "read": ipywidgets.Button(description="Use pasted text"),
        }
        super().__init__(controls | own | self._choices)
        c = self.controls
        self._preview, self._understood = ipywidgets.HTML(), ipywidgets.HTML()
        self._preview.add_class("solnb-preview")
        menus = [
            ipywidgets.HBox(
                [c[f"{part}-{role}"] for part in ("column", "unit") if f"{part}-{role}" in c]
            )
            for role in ROLES[self._kind]
        ]
        others = [
            w for name, w in self._choices.items() if not name.startswith(("column-", "unit-"))
        ]
        for menu in menus:
            menu.layout.width = "440px"
        self._settings = ipywidgets.VBox(
            [self._preview, row(*menus), row(*others), self._understood]
        )
        show(self._settings, False)
        extras = [c[name] for name in asked]
        self._panel = folded(
            "Your data: upload or paste",
            ipywidgets.HTML(paragraph(self._help)),
            row(c["paste"], ipywidgets.VBox([c["upload"], c["read"]])),
            Message(),
            row(*extras),
            self._settings,
        ).add_class("solnb-panel")
        self._report = ipywidgets.HTML()
        self._folded_report = folded("Constants and fit report", self._report)
        self._report_on(None)
        self._wanted = next(iter(self._entries.items()))
        self._when([c["data"]], self._reload)
        self._on_click(c["read"], self._paste)
        self._when(self._choices.values(), self._read, keep=True)
        self._when(extras, lambda: self._select(*self._wanted), keep=True)

    def _systems(self, entry: Entry) -> dict[str, Entry]:
        raise NotImplementedError

    def _load(self, entry: Any) -> None:
        """Show one of the entries."""
        raise NotImplementedError

    def _assumed(self, table: Preview) -> dict[str, Any]:
        """The `columns` and `units` of bare numbers, as `_help` describes them."""
        return {}

    def _supplied(self, data: xr.Dataset | None) -> dict[str, Any]:
        """Arguments of `read` from the other controls, for what `data` lacks. None did not read."""
        return {}

    def _receive(self, file: File) -> None:
        self._panel.selected_index = 0
        self._attempt(self.controls["upload"], partial(self._open, file))

    def _paste(self) -> None:
        if not (content := self.controls["paste"].value.encode()).strip():
            raise InputError("Paste a table first, or upload a file.")
        self._open(File(_PASTED, content + b"\n", len(content)))

    def _open(self, file: File) -> None:
        require_within(file.size, MOST_BYTES, f"bytes ({file.name} has {file.size:,})")
        self._file, before = file, self._headers
        table = self._show_table(None)
        # One table's units must not carry over to another, but a corrected paste may keep them.
        if file.name != _PASTED or table.headers != before:
            for control in self._choices.values():
                control.value = ""
        self._read(None if self._choices["sheet"].value else table)

    def _leave_data(self) -> None:
        """For a result that no longer comes from any entry."""
        self.controls["data"].value, self._wanted = NO_DATA, (NO_DATA, None)

    def _report_on(self, fit: Fit | None) -> None:
        # Jupyter would typeset whatever lies between two dollar signs in a name.
        self._report.value = fit._repr_html_().replace("$", "<span>$</span>") if fit else ""
        show(self._folded_report, fit is not None)

    def _reload(self) -> None:
        label = self.controls["data"].value
        self._select(label, self._entries[label])

    def _select(self, label: str, entry: Entry | None) -> None:
        self._wanted = label, entry
        self._load(entry)
        self._list(self._entries | {label: entry}, label)

    def _list(self, entries: dict[str, Entry | None], chosen: str) -> None:
        self._entries, menu = entries, self.controls["data"]
        menu.options, menu.value = list(entries), chosen

    def _show_table(self, sheet: str | None) -> Preview:
        show(self._settings, False)
        table = preview(self._file.content, sheet)
        self._preview.value, self._understood.value = _table_html(table), ""
        self._headers = table.headers
        menus: dict[str, Any] = {
            "sheet": [("all", ""), *zip(table.sheets, table.sheets, strict=True)]
        }
        headers = [_AUTOMATIC, *((header, header) for header in table.headers), _IGNORED]
        menus |= {name: headers for name in self._choices if name.startswith("column-")}
        for name, options in menus.items():
            menu, chosen = self._choices[name], self._choices[name].value
            menu.options = options
            menu.value = chosen if chosen in dict(options).values() else ""
        show(self._choices["sheet"], len(table.sheets) > 1)
        show(self._settings, True)
        return table

    def _read(self, table: Preview | None = None) -> None:
        file = self._file
        options = self._options(table or self._show_table(self._choices["sheet"].value or None))
        try:
            data, options = self._completed(options)
        except ReadError as error:
            hint = " The menus below offer these choices." if error.advice else ""
            raise ReadError(f"{error}{hint}") from None
        announce(data.attrs)
        lines = data.attrs["understood"].splitlines()
        more = ["…"] * (len(lines) > _LISTED)
        self._understood.value = paragraph(f"Read {'; '.join(lines[:_LISTED] + more)}.", "aside")
        source = file.content.decode() if file.name == _PASTED else file.name
        self._add(self._systems(Entry(data, [call("data = solnb.read", source, **options)])))

    def _completed(self, options: dict[str, Any]) -> tuple[xr.Dataset, dict[str, Any]]:
        """The file as it stands or, where that falls short, with what the controls supply."""
        data = None
        with without_cautions():
            try:
                data = read(self._file.content, **options)
            except ReadError as error:
                if NAMING not in error.advice:
                    raise
            if (supplied := self._supplied(data)) or data is None:
                options = supplied | options
                data = read(self._file.content, **options)
        for name, value in supplied.items():
            what = " + ".join(value) if isinstance(value, list) else value
            message = f"The file does not state its {name}, which was taken as {what}."
            warnings.warn(message, SolnbWarning, stacklevel=1)
        return data, options

    def _options(self, table: Preview) -> dict[str, Any]:
        options: dict[str, Any] = {"kind": self._kind, "columns": {}, "units": {}}
        if not table.has_header:
            options |= self._assumed(table)
        for name, control in self._choices.items():
            if control.value is not None and not control.value.strip():
                continue
            part, _, role = name.partition("-")
            if part in ("column", "unit"):
                options[f"{part}s"][role] = control.value
            else:
                options[role or part] = control.value
        return options

    def _add(self, systems: dict[str, Entry]) -> None:
        """Offer the systems of a new file, and show the first that can be shown."""
        suffix, menu, errors = f" ({self._file.name})", self.controls["data"], []
        labelled = {label + suffix: entry for label, entry in systems.items()}
        for label in sorted(labelled, key=lambda label: label != menu.value)[: self._tries]:
            try:
                self._select(label, labelled[label])
            except SolnbError as error:
                errors.append((label, error))
                continue
            others = {k: entry for k, entry in self._entries.items() if not k.endswith(suffix)}
            self._list(others | labelled, label)
            return
        label, first = errors[0]
        self._wanted = label, labelled[label]
        unlisted = {k: entry for k, entry in labelled.items() if k not in self._entries}
        self._list(self._entries | unlisted, menu.value)
        raise first


def _choices(kind: Kind) -> dict[str, Any]:
    """A control for each argument of `read`. The empty text leaves the matter to the file."""
    menus = {}
    for role in ROLES[kind]:
        label = "pH" if role == "ph" else spoken(role).capitalize()
        menus[f"column-{role}"] = ipywidgets.Dropdown(
            options=[_AUTOMATIC], description=label, **sized(260, 104)
        )
        if role in UNITS:
            units = [("as in the file", ""), *zip(UNITS[role], UNITS[role], strict=True)]
            menus[f"unit-{role}"] = ipywidgets.Dropdown(
                options=units, description="in", **sized(166, 16)
            )
    for name in _TYPED_FOR[kind]:
        label, example = _TYPED[name]
        menus[f"given-{name}"] = ipywidgets.Text(
            description=label, placeholder=example, continuous_update=False, **sized(260, 104)
        )
    marks = [("as in the file", ""), ("point", "."), ("comma", ",")]
    return menus | {
        "decimal": ipywidgets.Dropdown(
            options=marks, description="Decimal mark", **sized(260, 104)
        ),
        "sheet": ipywidgets.Dropdown(options=[("all", "")], description="Sheet", **sized(260, 104)),
    }


def _table_html(table: Preview) -> str:
    def line(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{as_html(cell[:40])}</{tag}>" for cell in cells) + "</tr>"

    rows = "".join(line("td", cells) for cells in table.rows)
    count = paragraph(f"The first {len(table.rows)} of {table.length:,} rows.", "aside")
    return (
        f"<table>{line('th', table.shown)}{rows}</table>{count * (table.length > len(table.rows))}"
    )
