"""From bytes to text."""

import codecs
import re

from solnb._errors import ReadError
from solnb.reading._account import Account, quoted

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    ("utf-32", (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
    ("utf-16", (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)),
    ("utf-8", (codecs.BOM_UTF8,)),
)
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "gb18030", "cp932", "cp949", "cp1250", "latin-1")
_OTHER_SCRIPTS = ("cp1251", "gb18030", "cp932", "cp949", "cp1253")
_SYMBOLS = re.compile(r"[°º] ?[CF]\b|℃|\d ?± ?\d|× ?10|\bρ|m³|\b[µμ](?:g|mol)")
_SAMPLE = 20_000  # bytes


def decode(content: bytes, encoding: str | None, account: Account) -> str:
    """Text by the given encoding, a byte-order mark or UTF-8, and failing those a code page."""
    marked = next((name for name, marks in _MARKS if content.startswith(marks)), None)
    name = encoding or marked or (_wide(content) if b"\0" in content[:_SAMPLE] else "utf-8")
    try:
        text = content.decode(name)
    except LookupError:
        raise ReadError(f"Unknown encoding {encoding!r}.") from None
    except UnicodeError:
        if encoding or name != "utf-8":
            raise ReadError(f"The file is not {name} text. Name its encoding=.") from None
        text = _by_code_page(content, account)
    if "\0" in text:
        raise ReadError("The file is not a table of text, a workbook or ThermoML.")
    return text.removeprefix("\ufeff")


def _wide(content: bytes) -> str:
    """A table is mostly ASCII, which shows the width and order of its code units."""
    sample = content[:_SAMPLE]
    for name in _WIDE:
        text = sample.decode(name, "replace")
        if sum("\t" <= character <= "~" for character in text) > 0.7 * len(text):
            return name
    return "utf-8"


def _require_one_encoding(content: bytes) -> None:
    """A stray byte in UTF-8 is damage, and a code page would garble the rest of the text."""
    text = content.decode(errors="replace")
    foreign, broken = len(re.findall(r"[^\0-\x7f]", text)), text.count("\ufffd")
    if foreign > 3 * broken:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise ReadError(f"Line {line} has a byte that is not UTF-8, as the rest is. Retype it.")


def _other_script(content: bytes) -> list[str]:
    """Latin scripts have an accent here and there, and others whole words outside ASCII."""
    from charset_normalizer import from_bytes

    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f].){2}", content[:_SAMPLE]):
        return []
    best = from_bytes(content, cp_isolation=list(_OTHER_SCRIPTS), threshold=0.5).best()
    return [best.encoding] if best else []


def _by_code_page(content: bytes, account: Account) -> str:
    """Digits are the same in all of them. Unit symbols choose one; only names stay in doubt."""

    def symbols(name: str) -> int:
        return len(_SYMBOLS.findall(content[:_SAMPLE].decode(name, "replace")))

    _require_one_encoding(content)
    for name in sorted([*_other_script(content), *_CODE_PAGES], key=symbols, reverse=True):
        try:
            text = content.decode(name)
        except UnicodeError:
            continue
        account.understand(f"text in the encoding {name}")
        if word := re.search(r"\w{0,30}(?![µμρº²³¹])[^\W\0-\x7f]\w{0,30}", text[:_SAMPLE]):
            account.warn(
                f"The file is not UTF-8, and was read as {name}. If {quoted(word[0])} is misspelt, "
                "name its encoding=."
            )
        break
    return text
