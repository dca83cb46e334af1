"""Tests a device through `airoc shell`. Run it with: AIROC_PORT=/dev/ttyUSB0 pytest"""

import json
import os
import subprocess

import pytest


@pytest.fixture
def ble():
    """Gives a function that runs one line of the shell and returns its reply."""
    command = ["airoc", "shell", "--json", "--keep-going", "--port", os.environ["AIROC_PORT"]]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as shell:

        def run(line, ok=True):
            print(line, file=shell.stdin, flush=True)
            # Events come between the replies. Only a reply has "ok".
            reply = next(message for message in map(json.loads, shell.stdout) if "ok" in message)
            assert reply["ok"] == ok, reply
            return reply

        yield run
        shell.communicate()  # The end of its input makes the shell disconnect and leave.


def test_an_alarm_drains_the_battery(ble):
    ble("connect Tag")
    assert ble("read battery-level")["value"] == "64"
    assert ble("write battery-level 00", ok=False)["att_error"] == 0x03  # Write Not Permitted
    ble("subscribe battery-level")
    ble("write alert-level 02")
    assert ble("expect battery-level")["value"] == "63"
