"""The folded answer to an exercise."""

from dataclasses import dataclass
from html import escape


@dataclass(frozen=True, repr=False)
class Answer:
    """Text that a notebook shows only when clicked, and that nbval still compares.

    JupyterLab's own folding will not do, since running a cell unfolds its output.
    """

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        summary = '<summary style="cursor:pointer">Show the answer</summary>'
        return f"<details>{summary}<p>{escape(self.text)}</p></details>"
