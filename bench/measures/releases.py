"""Short commands, against an earlier release."""
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from .common import (
    AIROC,
    BENCH,
    JAR,
    RADIO,
    build_sink,
    emulated_boards,
    header,
    in_turns,
    median,
    ratio,
    row,
    running,
    sink,
    stream,
)


def earlier_jar(against):
    """The jar itself, or the one that this commit builds."""
    if Path(against).is_file():
        return Path(against).resolve()
    source = BENCH / "target" / "earlier" / against
    source.mkdir(parents=True, exist_ok=True)
    if not (source / "pom.xml").exists():
        archive = subprocess.run(["git", "archive", against], cwd=BENCH.parent, stdout=subprocess.PIPE)
        if archive.returncode != 0:
            sys.exit(f"--against {against} is neither a jar nor a commit")
        subprocess.run(["tar", "-x", "-C", source], input=archive.stdout, check=True)
    subprocess.run([source / "tools" / "airoc", "--version"], check=True, stdout=subprocess.DEVNULL)
    return source / "tools" / "cli" / "target" / "airoc.jar"


def install(jar, root):
    """Installs the jar like the packaged command, with the launcher of its checkout if it has one. Returns that."""
    own = jar.parent.parent.parent / "airoc"
    for folder in "bin", "lib":
        (root / folder).mkdir(parents=True)
    shutil.copy(jar, root / "lib" / "airoc.jar")
    launcher = shutil.copy(own if own.is_file() else AIROC, root / "bin")
    subprocess.run([launcher, "--version"], check=True, stdout=subprocess.DEVNULL)
    return launcher


def timed(*command):
    """Runs a command to its end, and returns what it took."""
    with tempfile.TemporaryFile("w+") as output:
        began = time.monotonic()
        with subprocess.Popen(command, stdout=output, stderr=output) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - began
        if status != 0:
            output.seek(0)
            sys.exit(f"{' '.join(map(str, command))}\n{output.read()}")
    return {"ms": seconds * 1000, "cpu": usage.ru_utime + usage.ru_stime, "peak_rss_kib": usage.ru_maxrss}


def start(runs, against):
    build_sink()
    jars = JAR, earlier_jar(against)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        compare_starts(runs, [install(jar, Path(folder, str(n))) for n, jar in enumerate(jars)], Path(folder))


def compare_starts(runs, launchers, folder):
    header("Command", "Time, against the earlier", "Target", "Times", "CPU time", "Peak memory")

    def compare(name, target, job):
        jobs = [lambda airoc=airoc: job(airoc) for airoc in launchers]
        in_turns(1, *jobs)  # fills the page cache, and the GATT cache
        both = in_turns(runs, *jobs)
        times = "; ".join(f"{median(results, 'ms'):.0f} ms" for results in both)
        cpu = ratio(*both, "cpu") if "cpu" in both[0][0] else ""
        row(name, ratio(*both, "ms"), target, times, cpu, ratio(*both, "peak_rss_kib"))

    def until_advertising(airoc):
        result = sink(f"{RADIO} --warmup 0 --seconds 0.5", stream(244, airoc), pinned=False)
        return {**result, "ms": result["first_advertising_ms"]}

    def gatt_read(airoc, peer, cached):
        state = f"{airoc}.state" if cached else tempfile.mkdtemp(dir=folder)
        link = ["--port", folder / "board0", "--peer", peer, "--state-dir", state]
        return timed(airoc, "gatt", "read", *link, "--uuid", "2a00")

    for words, target in [
        ("--version", "0.65"),
        ("--help", "0.65"),
        ("gatt read --help", "0.65"),
        ("ports", "0.65"),
        ("bench --seconds 1 --warmup 0", "1"),
    ]:
        compare(f"`airoc {words}`", target, lambda airoc: timed(airoc, *words.split()))
    compare("`airoc stream`, until it advertises", "1", until_advertising)
    address = "00:A0:50:E0:00:22"
    server = [launchers[0], "stream", "--port", folder / "board1", "--address", address, "--state-dir", folder / "peer"]
    with emulated_boards(folder, launchers[0]), running(*server):
        compare("`airoc gatt read`, cached", "0.6", lambda airoc: gatt_read(airoc, address, True))
        compare("`airoc gatt read`, not cached", "0.5", lambda airoc: gatt_read(airoc, address, False))
        compare("`airoc gatt read`, cached, by name", "0.6", lambda airoc: gatt_read(airoc, "TPUT", True))
