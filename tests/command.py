"""Running the command in this process, which is quick, or in one of its own."""

import contextlib
import io
import json
import shlex
import sys
from typing import NamedTuple

from sclub.cli.running import run

PROGRAM = [sys.executable, "-m", "sclub"]


class Ran(NamedTuple):
    status: int
    out: str
    #: The lines of standard error, less the note on compiling, which depends on the cache.
    notes: list[str]

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *phrases):
        """Whether it ended with status 2, no result, and a last line that is the only error and has these phrases."""
        errors = [note for note in self.notes if note.startswith("sclub: error: ")]
        assert (self.status, self.out, len(errors)) == (2, "", 1), self
        assert all(note.startswith("sclub: ") for note in self.notes), self
        assert all(phrase in errors[0] for phrase in phrases), errors[0]
        return True


def sclub(line):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run(shlex.split(line))
    return Ran(status, out.getvalue(), without_compiling(err.getvalue()))


def without_compiling(text):
    return [line for line in text.splitlines() if not line.startswith("sclub: compiling")]
