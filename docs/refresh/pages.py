"""Fill in a Markdown page. Its marks are HTML comments, which no reader sees.

A quote is ``<!--= expression -->value<!--/-->``, where the expression may use `sources`. Output is
a text block under ``<!--output-->``, right after the Python block or the command that prints it.
"""

import contextlib
import io
import re
import shlex
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

from . import sources

QUOTE = re.compile(r"(?<!`)<!--= (?P<source>.*?) -->(?P<value>.*?)<!--/-->", re.DOTALL)
CODE = re.compile(
    r"```(?P<language>python|sh)\n(?P<source>.*?)```\n"
    r"(?:\n<!--output-->\n```text\n(?P<value>.*?)```)?",
    re.DOTALL,
)
NUMBER = re.compile(r"(-?\d+(?:\.\d*)?)")

#: Another processor rounds differently, so a search may end at other rows that are about as good.
#: A printed number may then be out by so much in its last digit.
LAST_DIGIT = 2


def refreshed(text: str, name: str, lenient: bool) -> str:
    """If ``lenient``, printed output that is right to within rounding is left as it is."""
    text = QUOTE.sub(lambda quote: _with_value(quote, _quoted(quote, name)), text)
    if "\n<!--output-->\n" not in text:
        return text
    names: dict[str, Any] = {}

    def run(block: re.Match[str]) -> str:
        source, shown = block["source"], block["value"]
        if block["language"] == "python":
            printed = _printed(source, name, names)
        else:
            printed = "" if shown is None else _printed_by_command(source)
        if shown is None and printed:
            raise ValueError(f"{name} has no <!--output--> for a block that prints:\n{printed}")
        if shown is None or (lenient and agree(shown, printed)):
            return block[0]
        return _with_value(block, printed)

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return CODE.sub(run, text)


def agree(shown: str, printed: str) -> bool:
    """The same words, apart from spacing, and the same numbers to within LAST_DIGIT."""
    ours, theirs = NUMBER.split(shown), NUMBER.split(printed)
    if [part.split() for part in ours[::2]] != [part.split() for part in theirs[::2]]:
        return False
    for pair in zip(ours[1::2], theirs[1::2], strict=True):
        scale = 10 ** max(len(number.partition(".")[2]) for number in pair)
        if round(abs(float(pair[0]) - float(pair[1])) * scale) > LAST_DIGIT:
            return False
    return True


def _quoted(quote: re.Match[str], name: str) -> str:
    try:
        value = str(eval(quote["source"], vars(sources)))
    except Exception as error:
        error.add_note(f"in {name}: {quote['source']}")
        raise
    if "\n" in value:  # a block, such as a table
        return f"\n\n{value.strip()}\n\n"
    if not quote.string[: quote.start()].rpartition("\n")[2].strip(" -*"):
        raise ValueError(f"in {name}, {quote['source']} begins a line, which would make it HTML")
    return value


def _printed(source: str, name: str, names: dict[str, Any]) -> str:
    """Warnings to the user are part of the output."""
    with contextlib.redirect_stdout(io.StringIO()) as output, warnings.catch_warnings():
        warnings.showwarning = lambda message, kind, *_, **__: print(f"{kind.__name__}: {message}")
        exec(compile(source, name, "exec"), names)
    return output.getvalue()


def _printed_by_command(line: str) -> str:
    """Notices are part of the output."""
    program, *arguments = shlex.split(line)
    command = [str(Path(sys.executable).with_name(program)), *arguments]
    return subprocess.check_output(command, stderr=subprocess.STDOUT, encoding="utf-8")


def _with_value(found: re.Match[str], value: str) -> str:
    start, end = found.span("value")
    return found.string[found.start() : start] + value + found.string[end : found.end()]
