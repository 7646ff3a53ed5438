"""Claims for other programs: JUnit XML and JSON."""

import json
import math
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import pandas as pd

from solnb.papers._claims import DIFFERS, REPRODUCED, STATUSES, changes
from solnb.results._tables import xml_text


def _records(claims: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for row, change in zip(claims.to_dict("records"), changes(claims), strict=True):
        yield row | {"change": change or None}


def as_json(claims: pd.DataFrame) -> bytes:
    """A number that is absent or not finite is null."""
    rows = [
        {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in row.items()}
        for row in _records(claims)
    ]
    document = {
        "solnb_version": version("solnb"),
        "counts": {status: int((claims["status"] == status).sum()) for status in STATUSES},
        "changed": sum(row["change"] is not None for row in rows),
        "claims": rows,
    }
    return json.dumps(document, indent=1, allow_nan=False).encode() + b"\n"


def as_junit(claims: pd.DataFrame) -> bytes:
    """A suite for each paper. A recorded difference is skipped, like an expected failure."""
    root, suites = Element("testsuites", name="solnb reproduce"), {}
    for row in _records(claims):
        if (paper := row["paper"]) not in suites:
            suites[paper] = SubElement(root, "testsuite", name=xml_text(paper))
        names = {"classname": f"{paper}.{row['table']}", "name": row["quantity"]}
        case = SubElement(suites[paper], "testcase", {k: xml_text(v) for k, v in names.items()})
        numbers = ", ".join(f"{key} {row[key]!r}" for key in ("printed", "computed", "tolerance"))
        if row["change"]:
            SubElement(case, "failure", message=row["change"]).text = numbers
        elif row["status"] != REPRODUCED:
            why = "differs, as recorded" if row["status"] == DIFFERS else row["status"]
            SubElement(case, "skipped", message=xml_text(f"{why}: {row['note']}"))
        SubElement(case, "system-out").text = xml_text(f"{numbers}. {row['note']}")
    counted = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for suite in (root, *suites.values()):
        suite.attrib |= {name: str(len(list(suite.iter(tag)))) for name, tag in counted.items()}
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
