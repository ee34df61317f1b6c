"""Turn a file into a libsbml document, after checking that it is safe to hand to libsbml."""

import os
import re
from pathlib import Path
from typing import Any
from xml.parsers import expat

from .._core.errors import InputError
from .write import NAMESPACE

MAX_BYTES = 10_000_000
MAX_ELEMENTS = 100_000
MAX_NESTING = 300
MAX_FORMULA = 10_000  # elements of MathML, or characters in Level 1
MAX_ATTRIBUTES = 100

_MARKS = {b"\xff\xfe\0\0": "utf-32", b"\0\0\xfe\xff": "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
_MARKS |= {b"\xef\xbb\xbf": "utf-8-sig", b"<\0": "utf-16-le", b"\0<": "utf-16-be"}
_WHOLE = r"[-+]?[0-9]+(\.0*)?"
_REAL = r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?"
# libsbml's codes for faults in metadata, annotations and notes, and for empty lists: no equation changes.
_HARMLESS = {*range(10307, 10310), *range(10401, 10405), *range(10801, 10806), 20203, 21103, 21123, 21203}

Notes = list[tuple[str, dict[str, str]]]


def open_document(path: str | os.PathLike[str], libsbml: Any) -> tuple[Any, Notes]:
    """The document, and the entries of the annotation that `write_sbml` leaves."""
    text = _text(path)
    notes = _scan(text)
    document = libsbml.readSBMLFromString('<?xml version="1.0" encoding="UTF-8"?>' + text)
    for error in map(document.getError, range(document.getNumErrors())):
        optional = error.getPackage() not in ("", "core") or "The L3 package" in error.getMessage()
        if (
            error.getSeverity() >= libsbml.LIBSBML_SEV_ERROR
            and not optional
            and error.getErrorId() not in _HARMLESS
        ):
            detail = error.getMessage().strip().splitlines()[-1].strip()
            raise InputError(f"line {error.getLine()} is not valid SBML. {detail:.400}".rstrip("."))
    if document.getModel() is None:
        raise InputError("it holds no model")
    return document, notes


def _text(path: str | os.PathLike[str]) -> str:
    """The file decoded, without its XML declaration."""
    try:
        if not Path(path).is_file():
            raise InputError("there is no such file")
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, TypeError) as error:
        raise InputError(getattr(error, "strerror", None) or "this is not a path") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES // 10**6} MB")
    if data.startswith((b"PK", b"\x1f\x8b", b"BZh")):
        raise InputError("it is an archive, not SBML. Unpack it first")
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", data[:500])
    # A declaration that is legible as ASCII is not in UTF-16, whatever it says.
    named = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else "UTF-8"
    encoding = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), named)
    try:
        return re.sub(r"\A\s*<\?xml\s[^>]*\?>", "", data.decode(encoding))
    except (UnicodeError, LookupError):
        raise InputError(
            f"it is not text in the encoding {encoding}. If it is SBML, save it as UTF-8"
        ) from None


def _scan(text: str) -> Notes:
    """One pass that loads nothing and does not recurse, for what would hang or crash libsbml."""
    parser = expat.ParserCreate(namespace_separator=" ")
    notes: Notes = []
    required: set[str] = set()
    opened: list[tuple[str, int, str]] = []
    content: list[str] = []
    count = namespaces = 0

    def limit(size: int, most: int, what: str) -> None:
        if size > most:
            raise InputError(f"at line {parser.CurrentLineNumber}, it passes the limit of {most:,} {what}")

    def declare(*_: Any) -> None:
        nonlocal namespaces
        namespaces += 1

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal count, namespaces
        space, _, tag = name.rpartition(" ")
        if not count and tag != "sbml":
            raise InputError(f"it is not SBML: its root element is <{tag:.40}>")
        if not count:
            required.update(
                n.split()[0] for n, v in attributes.items() if n.endswith(" required") and v in ("true", "1")
            )
        elif used := required & {n.split()[0] for n in (name, *attributes)}:
            raise InputError(f"it needs the SBML package {used.pop():.100}, which is not supported")
        if space == NAMESPACE:
            notes.append((tag, attributes))
        opened.append((tag, count := count + 1, attributes.get("type", "")))
        content[:] = [*content, ";"] if tag == "sep" and len(content) < 100 else []
        limit(count, MAX_ELEMENTS, "elements")
        limit(len(opened), MAX_NESTING, "levels of nesting")
        limit(len(attributes) + namespaces, MAX_ATTRIBUTES, "attributes of one element")
        limit(len(attributes.get("formula", "")), MAX_FORMULA, "characters in one formula")
        namespaces = 0

    def end(_: str) -> None:
        tag, first, kind = opened.pop()
        pattern = _WHOLE if kind in ("integer", "rational") else _REAL
        # libsbml stops at the first character that it does not expect, and so takes 0,3 for 0.
        if tag == "cn" and not re.fullmatch(
            rf"{pattern}(\s*;\s*{_WHOLE})?", found := "".join(content).strip()
        ):
            raise InputError(
                f"at line {parser.CurrentLineNumber}, {found!r:.40} is not a valid {kind or 'real'} number"
            )
        limit(count - first if tag == "math" else 0, MAX_FORMULA, "elements in one formula")

    def doctype(*_: Any) -> None:
        raise InputError("it has a DOCTYPE, which SBML does not use. No entity is ever loaded")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.StartNamespaceDeclHandler, parser.StartDoctypeDeclHandler = declare, doctype
    parser.CharacterDataHandler = content.append
    try:
        parser.Parse(text, True)
    except (expat.ExpatError, UnicodeError) as error:
        fault = "is truncated or damaged" if count else "is not SBML, or any other XML"
        raise InputError(f"it {fault} ({error})") from None
    return notes
