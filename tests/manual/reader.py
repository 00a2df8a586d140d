"""A reader of the manual, who does what each block of a page says, in order, in one folder."""

import re
import shlex
import subprocess
import warnings
from contextlib import redirect_stdout
from io import StringIO
from os import chdir
from pathlib import Path

import pytest
import yaml
from manual.readers_files import make_those_named
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.cli.app import app
from isles_milp.errors import IslesError

# All that is not run, by a pattern for the command or for the Python's first line.
NOT_RUN = {
    r"pip install|python3? -m venv": "It installs. ./run-tests and .ci/run make the same installs",
    r"run-tests|sphinx-build": "It runs these tests or builds the site, as .ci/run does",
    r"^dask |--scheduler": "It needs the reader's cluster. The tests of sweeps start one of their own",
    r"^python benchmarks/": "It measures times, for minutes, and some need Egret or data that we do not ship",
    r"^isles study lujano": "It takes long, and tests/studies runs it for one strength",
    r"^(from|import) (?s:.*)[Bb]oiler": "It is one file of a package. tests/plugins runs the whole",
}
TEXT_TOOLS = ("awk", "cat", "echo", "tail")
# Where a table belongs in a case, by its first header.
TABLES = {
    "time": "profiles: table.csv",
    "scenario": "profiles:\nscenarios: table.csv",
    "name": "thermal: table.csv",
    "asset": "events: table.csv",
}
PIECE = re.compile(r"(?ms)^```(\w*)\n(.*?)^```|^#+ ")
NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?")


def is_run(code):
    return not any(re.search(pattern, code) for pattern in NOT_RUN)


def is_among(shown, said):
    """The same words, and figures as near as two schedules within the gap may have them."""

    def parts(line):
        return NUMBER.sub("#", line).split(), [float(n.replace(",", "")) for n in NUMBER.findall(line)]

    words, figures = parts(shown)
    return (words, pytest.approx(figures, rel=0.002, abs=0.011)) in map(parts, said.splitlines())


class Reader:
    def __init__(self):
        self.names = {}  # of the page's Python
        self.outputs = []  # of each command and each block of Python
        self.results = []  # of each block of YAML or CSV
        self._said = None  # by the last block that was run under this heading
        self._error = None  # of a command, until the page shows it

    def follow(self, page):
        steps = {"sh": self._shell, "console": self._console, "python": self._python, "text": self._shown}
        steps |= {"yaml": self._yaml, "csv": self._csv, "math": None, "": None}
        for piece in PIECE.finditer(page.read_text(encoding="utf-8")):
            language, code = piece.groups()
            if language is None:
                self._said = None
            elif step := steps[language]:
                step(code)
        assert self._error is None, self._error

    def _shell(self, code):
        self._said = ""
        for command in filter(is_run, re.split(r"\n| && ", code.replace("\\\n", "").strip())):
            assert self._error is None, self._error
            make_those_named(command)
            program, *words = shlex.split(command.removeprefix(".venv/bin/"), comments=True)
            if program == "isles":
                self._hear(self._isles(words))
            elif program == "cd":
                chdir(*words)
            else:
                assert program in TEXT_TOOLS, f"{command}: neither run nor listed in NOT_RUN"
                subprocess.run(command, shell=True, check=True, timeout=10)

    def _isles(self, words):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", im.IslesWarning)
            done = CliRunner().invoke(app, words)
        if isinstance(done.exception, IslesError):
            self._error = f"error: {done.exception}"
            return done.output + self._error
        if done.exception and not isinstance(done.exception, SystemExit):
            raise done.exception
        assert done.exit_code == 0, done.output
        return done.output

    def _console(self, code):
        """Commands stand behind a prompt, and the rest is their output."""
        self._shell("\n".join(re.findall(r"(?m)^\$ (.*)", code)))
        self._shown(re.sub(r"(?m)^(\$ .*|…)$", "", code))

    def _python(self, code):
        if is_run(code):
            self._said = ""
            with redirect_stdout(StringIO()) as printed:
                exec(code, self.names)
            self._hear(printed.getvalue())

    def _hear(self, output):
        self.outputs.append(output)
        self._said += output + "\n"

    def _shown(self, text):
        """Text below a command or Python is a part of its output, or of the case that it made."""
        if self._said is not None:
            known = self._said + "".join(case.read_text(encoding="utf-8") for case in _made_by_isles_new())
            assert [line for line in text.splitlines() if line and not is_among(line, known)] == [], known
            if "error: " in text:
                self._error = None

    def _yaml(self, code):
        """It goes at the end of a tutorial's case, is a whole case, or is a part of the reader's own."""
        for case in _made_by_isles_new():
            case.write_text(case.read_text(encoding="utf-8") + code, encoding="utf-8")
            return
        make_those_named(code)
        given, own = yaml.safe_load(code), yaml.safe_load(Path("island.yaml").read_text(encoding="utf-8"))
        rest = {key: value for key, value in own.items() if key not in given}
        is_whole = {"load", "thermal"} <= given.keys()
        Path("example.yaml").write_text(code if is_whole else yaml.safe_dump(rest) + code, encoding="utf-8")
        self.results.append(im.solve(im.read_case("example.yaml"), gap=0.01, time_limit=60))

    def _csv(self, table):
        Path("table.csv").write_text(table, encoding="utf-8")
        self._yaml(TABLES[table.partition(",")[0]])


def _made_by_isles_new():
    return [schema.with_name("case.yaml") for schema in Path().glob("*/case.schema.json")]
