"""Whole runs of airoc bench over a lossy line or a network."""
import contextlib
import json
import socket
import subprocess
import tempfile
import time

from .common import AIROC, emulated_boards, header, interleaved, row, running, spread


def loss(runs):
    header("Frames lost each way", "Share of the limit", "Target")
    command = [AIROC, *"bench --virtual --json --transport h5 --interval-ms 50 --seconds 60".split()]
    for share, target in [(0.001, "0.92"), (0.01, "0.65"), (0.05, "0.28")]:
        reports = [
            json.loads(subprocess.check_output([*command, "--frame-loss", str(share), "--seed", str(seed)]))
            for seed in range(runs)
        ]
        row(f"{share:.1%}", spread([report["runs"][0]["share_of_limit"] for report in reports]), target)


@contextlib.contextmanager
def ser2net(device, tuned):
    """As labgrid's exporter starts it, but on loopback and without mDNS. Yields the port's name."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = [
        "connection: &con01",
        f"  accepter: telnet(rfc2217,mode=server),tcp{'(nodelay)' if tuned else ''},127.0.0.1,{port}",
        f"  connector: serialdev(nouucplock=true),{device},115200n81,local",
        "  options:",
        "    max-connections: 10",
        "    mdns: false",
        *(["    chardelay: false"] if tuned else []),
    ]
    with running("ser2net", "-d", "-n", "-Y", "#".join(settings)):
        time.sleep(0.5)
        yield f"rfc2217://127.0.0.1:{port}"


def network(runs):
    with tempfile.TemporaryDirectory() as links, emulated_boards(links):
        boards = [f"{links}/board{n}" for n in (0, 1)]

        def bench(ports):
            command = [AIROC, "bench", "--json", "--seconds", "4", "--port", ports[0], "--peer-port", ports[1]]
            return json.loads(subprocess.check_output(command))["runs"][0]

        def through_ser2net(tuned):
            with ser2net(boards[0], tuned) as first, ser2net(boards[1], tuned) as second:
                return bench([first, second])

        results = interleaved(
            runs, lambda: bench(boards), lambda: through_ser2net(True), lambda: through_ser2net(False)
        )
    header("Port", "Goodput", "Share of the local figure", "Target")
    names = "local pty", "ser2net with `nodelay` and `chardelay: false`", "ser2net as labgrid starts it"
    for name, target, result in zip(names, ("", "95%", ""), results):
        kbps = result["goodput_kbps"]
        row(name, f"{kbps:,.0f} kbps", f"{kbps / results[0]['goodput_kbps']:.1%}", target)
