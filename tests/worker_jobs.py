"""Jobs for the worker process, which must be able to import them."""

import os
import signal
import subprocess
import sys
import time


def count(report):
    for number in range(3):
        print("noise")  # noqa: T201
        report(number)


def give_up(report):
    os.write(2, b"first words\nlast words\n")
    os._exit(7)


def get_killed(report):
    os.kill(os.getpid(), signal.SIGKILL)


def divide_by_zero(report):
    report(1 / 0)


def start_a_program(report):
    program = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
    report((os.getpid(), program.pid, os.environ["TMPDIR"]))
    time.sleep(60)
