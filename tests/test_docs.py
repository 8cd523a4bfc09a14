"""Runs the examples in README.md and docs/.

The convention:

- Each page runs from top to bottom in an empty folder of its own, so later blocks can use earlier files and names.
- A ```python block is a doctest if it has ``>>>``. Otherwise it only has to run. ``sclub`` is already imported.
- In a ```console block, a line that starts with ``$ `` is a command, and a final backslash continues it. It must exit
  with 0, or with N if it ends in ``# exit N``. The lines under it, if any, must be its standard output followed by
  its standard error. The note on compiling is ignored.
- In expected output ``...`` stands for any text, and runs of white space are alike.
- No other block is run: use ```sh for installing and for anything that needs a cluster or outside files.
- Relative links and images must exist.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import sclub as library
from tests.command import sclub, without_compiling

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*ROOT.glob("README.md"), *sorted((ROOT / "docs").rglob("*.md"))]
OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def blocks(text):
    """Each fenced block's language, first line number and content."""
    for match in re.finditer(r"^( *)```(\w*)\n(.*?)^\1```$", text, re.M | re.S):
        yield match[2], text.count("\n", 0, match.start(3)) + 1, re.sub(f"(?m)^{match[1]}", "", match[3])


def run_python(code, names, page, line):
    if ">>>" not in code:
        exec(compile("\n" * (line - 1) + code, str(page), "exec"), names)
        return
    test, report = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), line - 1), []
    result = doctest.DocTestRunner(verbose=False, optionflags=OPTIONS).run(test, out=report.append, clear_globs=False)
    assert not result.failed, "".join(report)
    names.update(test.globs)


def run_console(code, place):
    before, *commands = re.split(r"(?m)^\$ ", code.replace("\\\n", " "))
    assert not before.strip(), f"{place}: a console block starts with '$ '"
    for command, _, expected in (entry.partition("\n") for entry in commands):
        command, wanted = re.fullmatch(r"(.*?)(?:\s+# exit (\d+))?", command).groups(default="0")
        status, output = run_command(command)
        assert status == int(wanted), f"{place}: {command}\n{output}"
        matches = doctest.OutputChecker().check_output(expected, output, OPTIONS)
        assert matches or not expected.strip(), f"{place}: {command}\nexpected:\n{expected}\ngot:\n{output}"


def run_command(command):
    if command.startswith("sclub ") and not re.search(r"[|<>;&$*#]", command):  # It is quicker without a shell.
        status, out, notes = sclub(command.removeprefix("sclub "))
    else:
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        shell = ["bash", "-o", "pipefail", "-c", command]
        done = subprocess.run(shell, capture_output=True, text=True, env=os.environ | {"PATH": path}, timeout=600)
        status, out, notes = done.returncode, done.stdout, without_compiling(done.stderr)
    return status, out + "".join(f"{note}\n" for note in notes)


@each_page
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {"__name__": "example", "sclub": library}
    for language, line, code in blocks(page.read_text("utf-8")):
        if language == "python":
            run_python(code, names, page, line)
        elif language == "console":
            run_console(code, f"{page.name}:{line}")


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_names_every_flag():
    from sclub.cli.running import sclub as group

    commands = [*group.commands.values(), *group.commands["generate"].commands.values()]
    flags = {name for command in commands for option in command.params for name in option.opts if name[0] == "-"}
    text = "".join(page.read_text("utf-8") for page in PAGES)
    assert sorted(flag for flag in flags if not re.search(rf"(?<![\w-]){flag}(?![\w-])", text)) == []


@pytest.mark.parametrize("code", ["$ echo one\ntwo\n", "$ false\n", "$ sclub solve  # exit 1\n", "sclub --help\n"])
def test_a_wrong_example_is_caught(code):
    with pytest.raises(AssertionError):
        run_console(code, "sample")
