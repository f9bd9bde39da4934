"""Any text, kept literally in a workbook, where XlsxWriter alone would garble it.

It escapes only every other _xHHHH_ of a chain, and takes text within <r> and </r> for markup. As it
would also escape our own escapes, stand-ins are written and then replaced in the finished file.
"""

import io
import re
import secrets
import zipfile

_STRINGS = "xl/sharedStrings.xml"
_SURROGATES = re.compile("[\ud800-\udfff]")
_MARK = secrets.token_hex(8)
_ESCAPES = {  # what is written in place of each character, and where
    "_": ("_x005F_", r"_(?=x[0-9A-Fa-f]{4}_)"),
    "x": ("_x0078_", r"(?<=_)x(?=[0-9A-Fa-f]{4}[\x00-\x1f\ufffe\uffff])"),  # whose escape would close it
    "<": ("&lt;", r"^<(?=r>)"),
}
_RISKY = re.compile("|".join(pattern for _, pattern in _ESCAPES.values()))


def with_stand_ins(text: str) -> str:
    return _RISKY.sub(lambda found: _stand_in(found[0]), _SURROGATES.sub("\ufffd", text))


def without_stand_ins(workbook: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(workbook)) as source:
        strings = source.read(_STRINGS).decode() if _STRINGS in source.namelist() else ""
        if _MARK not in strings:
            return workbook
        for character, (escape, _) in _ESCAPES.items():
            strings = strings.replace(_stand_in(character), escape)
        mended = io.BytesIO()
        with zipfile.ZipFile(mended, "w") as target:
            for part in source.infolist():
                target.writestr(part, strings.encode() if part.filename == _STRINGS else source.read(part))
    return mended.getvalue()


def _stand_in(character: str) -> str:
    return f"{_MARK}{ord(character):04X}"
