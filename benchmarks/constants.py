"""Run the check of tabulated constants over every compound that `chemicals` can identify."""

import re
from collections import Counter

from chemicals.identifiers import get_pubchem_db

from solnb.substances._screening import FUNCTIONS, screened


def main() -> None:
    tables = get_pubchem_db()
    tables.autoload_main_db()
    found, reasons, examples = Counter[str](), Counter[tuple[str, str]](), dict[object, str]()
    for entry in tables.CAS_index.values():
        for name in FUNCTIONS:
            constant, skipped = screened(entry.CASs, name)
            found[name] += bool(constant or skipped)
            if skipped:
                key = name, re.sub(r".* as | of [\d.e+-]+$", "", skipped[0])
                reasons[key] += 1
                examples.setdefault(key, f"{entry.common_name}: {skipped[0]}")
    print(f"{len(tables.CAS_index)} compounds")
    for (name, reason), count in sorted(reasons.items()):
        print(f"{name}: {count} of {found[name]} {reason}, as for {examples[name, reason]}")


if __name__ == "__main__":
    main()
