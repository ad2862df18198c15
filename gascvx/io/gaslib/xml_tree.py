"""XML as a small tree without namespace prefixes. DTDs and entities are refused."""

import re
from dataclasses import dataclass
from typing import Any
from xml.parsers import expat

import xmltodict

from gascvx.errors import InputError
from gascvx.io.text import decode
from gascvx.network import limits

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)["']""")
_XML_OWN = {"@xmlns", "@xml", "@xsi"}
_CUT_OFF = {"no element found", "unclosed token", "partial character", "unclosed CDATA section"}


@dataclass(frozen=True, slots=True)
class Element:
    """A tag with its attributes and its children, in the file's order."""

    tag: str
    attributes: dict[str, str]
    children: list["Element"]

    @property
    def label(self) -> str:
        """What a message calls this element."""
        return f"{self.tag} {self.attributes['id']!r}" if "id" in self.attributes else self.tag

    def all(self, tag: str) -> list["Element"]:
        """The children with this tag."""
        return [child for child in self.children if child.tag == tag]

    def find(self, tag: str) -> "Element | None":
        """The one child with this tag, if there is one."""
        found = self.all(tag)
        if len(found) > 1:
            raise InputError(f"{tag} is given {len(found)} times")
        return found[0] if found else None

    def attribute(self, name: str) -> str:
        """An attribute that must be there."""
        if name not in self.attributes:
            raise InputError(f"the attribute {name!r} is missing")
        return self.attributes[name]

    def flag(self, name: str, default: bool) -> bool:
        """An attribute that is true or false."""
        text = self.attributes.get(name, str(default)).strip().lower()
        if text not in ("0", "1", "false", "true"):
            raise InputError(f"{name} is {text!r}, and should be 0, 1, false or true")
        return text in ("1", "true")


def parse_xml(data: bytes) -> Element:
    """The root element."""
    declared = _DECLARED.match(data)
    text = decode(data, declared[1].decode() if declared else None)
    body = text.lstrip()
    if not body:
        raise InputError("the file is empty")
    _screen(body, lines_before=text.count("\n", 0, len(text) - len(body)))
    return xmltodict.parse(body, postprocessor=_to_element, force_list=True)["children"][0]


def _screen(text: str, lines_before: int) -> None:
    """Refuse broken, huge or deep XML, by line, before any tree is built."""
    parser = expat.ParserCreate("utf-8")
    depth = count = 0

    def refuse(cause: str) -> InputError:
        return InputError(f"line {parser.CurrentLineNumber + lines_before}: {cause}")

    def start(*_: Any) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > limits.DEPTH:
            raise refuse(f"elements are nested past the limit of {limits.DEPTH} levels")
        if count > limits.XML_ELEMENTS:
            raise refuse(f"the file is past the limit of {limits.XML_ELEMENTS:,} elements")

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    def doctype(*_: Any) -> None:
        raise refuse("a DTD (DOCTYPE) or an entity declaration is not allowed")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(text.encode(errors="surrogatepass"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise refuse(
            "broken XML: the file is cut off" if cause in _CUT_OFF else f"broken XML: {cause}"
        ) from None


def _to_element(_: list, key: str, value: Any) -> tuple[str, Any] | None:
    """xmltodict groups children by tag. Under one key they keep their order."""
    if key[0] == "@":
        return None if key.partition(":")[0] in _XML_OWN else (key, value)
    if key == "#text":
        return None
    content = value if isinstance(value, dict) else {}
    children = content.pop("children", [])
    # Dropping a prefixed `unit` would change the value. A plain name outranks a prefixed one.
    prefixed_first = sorted(content, key=lambda name: ":" not in name)
    attributes = {name[1:].rpartition(":")[2]: content[name] for name in prefixed_first}
    return "children", Element(key.rpartition(":")[2], attributes, children)
