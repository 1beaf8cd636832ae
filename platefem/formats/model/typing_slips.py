"""What to type instead, when a model file holds a decimal comma or text with no quotes."""

import re

from platefem.errors import ModelError

_POINT_KEYS = ("at", "path", "outline", "openings", "centre", "solid_zones")
_VECTOR_KEYS = ("force", "moment", "line_force", "line_moment", "area_force")
_TOKENS = re.compile(
    r"""(?<!\w)(?P<quote>["']?)(?P<key>\w++)(?P=quote)[ \t]*+[=:]"""
    r'''|"""(?s:\\.|[^\\])*?"""|"(?>(?:\\.|[^"\\\n])*)"'''
    r"""|'''(?s:.)*?'''|'[^'\n]*+'|\#.*"""
    r"|(?P<numbers>\[[-+\d.,\s]++\])"
)
_DECIMAL_COMMA = re.compile(r"(?<![\d.,])(\d+),(\d+)(?![\d.]|,\d)")
_KEY = r"""([\w.-]+|"[^"]*")\s*=\s*"""


def refuse_decimal_commas(text: str) -> None:
    """`[1,5, 2]` is valid, but its spacing says 1.5 and 2 where the syntax says 1, 5 and 2."""
    key = ""
    for token in _TOKENS.finditer(text):
        key, numbers = token["key"] or key, token["numbers"]
        if not numbers or key not in _POINT_KEYS + _VECTOR_KEYS:
            continue
        meant, commas = _DECIMAL_COMMA.subn(r"\1.\2", numbers)
        if not commas or not re.search(r",\s+[-+\d]", numbers):
            continue
        apart = re.findall(r"[-+\d.]+", numbers)
        if len(apart) - commas in ((3,) if key in _VECTOR_KEYS else (2, 3)):
            line = text.count("\n", 0, token.start()) + 1
            other = f", or [{', '.join(apart)}] if these are x, y and z" * (len(apart) == 3)
            raise ModelError(
                f"line {line}: {key}: a comma in {_on_one_line(numbers)} may be a decimal mark; "
                f"write {_on_one_line(meant)}{other}"
            )


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def toml_advice(line: str) -> str:
    """For a line that does not parse; empty if the slip is not a usual one."""
    line = line[:500]
    if "\xa0" in line.split('"')[0]:
        return "replace the no-break space with a plain one"
    if slip := re.match(rf"{_KEY}(-?[\d.,]+\s*[^\W\d][^#\"]*|[^\W\d][^#\"=]*)(#|$)", line):
        value = slip[2].strip()
        if value.lower() in ("true", "false"):
            return "" if value.islower() else f"write {slip[1]} = {value.lower()}"
        if not re.fullmatch(r"-?[\d.,]+[eE][+-]?\d+", value):
            return f'text and units go in quotes, so write {slip[1]} = "{value}"'
    if re.search("[“”]", line):
        return 'use straight quotes (")'
    return number_advice(line)


def number_advice(line: str) -> str:
    """For a line of TOML or JSON that does not parse."""
    # Blanked rather than removed, so that places in it are places in the line.
    line = line[:500]
    code = re.sub(r'"[^"]*"|#.*', lambda text: "_" * len(text[0]), line)
    for slip in re.finditer(r"([\w.-]+\s*[=:]\s*)([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?)", code):
        if (plain := _with_point(slip[2])) != slip[2]:
            key = line[slice(*slip.span(1))]
            return f"a bare number takes a decimal point, so write {key}{plain}"
    for slip in re.finditer(r"\[[-+\d.,;\s]+\]|\([-+\d.,;\s]+\)", code):
        parts = re.split(r";|,\s", slip[0][1:-1])
        plain = f"[{', '.join(_with_point(part.strip()) for part in parts if part.strip())}]"
        if len(parts) > 1 and re.search(r"[;(]|\d,0\d|(?<!\d)\.\d", slip[0]):
            return f"a list takes square brackets, commas and decimal points, so write {plain}"
    return ""


def _with_point(number: str) -> str:
    if re.fullmatch(r"[-+]?\d{1,3}(\.\d{3})+,\d+", number):
        number = number.replace(".", "")
    elif re.fullmatch(r"[-+]?\d{1,3}((,\d{3})+\.\d+|(,\d{3}){2,})", number):
        number = number.replace(",", "")
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", number):
        return f"{number.replace(',', '.')} (or {number.replace(',', '')}, if it marks thousands)"
    if number.count(",") == 1 and "." not in number:
        number = number.replace(",", ".")
    return re.sub(r"^([-+]?)\.", r"\g<1>0.", number)
