"""Running the command line: in this process, which is quick, or in one of its own while it is watched."""

import io
import json
import os
import pty
import subprocess
import sys
import time
from typing import NamedTuple
from unittest.mock import patch

import pytest

from gammalang.cli import main

DOSES = 'rule dose: (+Dose (+Amount Digits) "mg");\n'
NOUNS = "rule group: (+NP DET ADJ* NOUN);\n"
SENTENCE = (
    "# sent_id = s1\n"
    "# text = The old café.\n"
    "1\tThe\tthe\tDET\tDT\t_\t3\tdet\t_\t_\n"
    "2\told\told\tADJ\tJJ\tDegree=Pos\t3\tamod\t_\t_\n"
    "3\tcafé\tcafé\tNOUN\tNN\tNumber=Sing\t0\troot\t_\tSpaceAfter=No\n"
    "4\t.\t.\tPUNCT\t.\t_\t3\tpunct\t_\t_\n"
    "\n"
)


@pytest.fixture(autouse=True)
def folder_with_modules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("doses.gam", DOSES)
    write("nouns.gam", NOUNS)
    write("idle.gam", 'rule never: (+Nothing "xyzzy");')


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        assert self.status == 0, self.err
        return [json.loads(line) for line in self.out.split("\n")[:-1]]


def invoke(*arguments, stdin=""):
    given = io.BytesIO(stdin.encode() if isinstance(stdin, str) else stdin)
    streams = {"stdin": given, "stdout": io.BytesIO(), "stderr": io.BytesIO()}
    wrapped = {name: io.TextIOWrapper(stream, "utf-8", write_through=True) for name, stream in streams.items()}
    with patch.multiple(sys, **wrapped):
        status = main([str(argument) for argument in arguments])
    return Result(status, streams["stdout"].getvalue().decode(), streams["stderr"].getvalue().decode())


def write(path, content):
    os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
    with open(path, "wb") as file:
        file.write(content.encode() if isinstance(content, str) else content)
    return path


def spans(record):
    return [(span["start"], span["label"], span["end"]) for span in record["spans"]]


def start(*arguments, **options):
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([sys.executable, "-m", "gammalang", *map(str, arguments)], **options)


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def on_terminal(*arguments):
    """Give all that the command shows on a terminal."""
    screen, device = pty.openpty()
    with start(*arguments, stdout=device, stderr=device):
        os.close(device)
        shown = b""
        try:
            while block := os.read(screen, 4096):
                shown += block
        except OSError:  # how Linux says that the other side has closed
            pass
    os.close(screen)
    return shown.decode().replace("\r\n", "\n").replace("\r\x1b[K", "")
