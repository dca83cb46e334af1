"""Many sinks at radio speed, against one JVM on one CPU."""
import contextlib
import json
import statistics
import sys
import time
from pathlib import Path

from .common import (
    BUILD,
    RADIO,
    build_sink,
    cpu_seconds,
    header,
    median,
    pin,
    row,
    running,
    sink_host,
    split_cpus,
    spread,
)


WARMUP, WINDOW = 15, 5
WANTED_SHARE = 0.99


@contextlib.contextmanager
def lone_sink(cpus):
    """A sink whose own command only names the pty. Yields the process and that name.

    It paces in real time: sinks that share a CPU are often late, and a virtual clock would give the host that time.
    """
    options = f"{RADIO} --real-time --timeout 120 --warmup {WARMUP} --seconds {WINDOW}".split()
    with running(*pin(cpus, [BUILD / "hci-sink", *options, "--", "sh", "-c", "echo {}; exec sleep 3600"])) as process:
        pty = process.stdout.readline().strip()
        if not Path(pty).is_char_device():
            sys.exit(f"a sink did not start: {pty}")
        yield process, pty


def run_boards(count):
    meter_cpus, host_cpu = split_cpus()
    with contextlib.ExitStack() as stack:
        sinks, ptys = zip(*[stack.enter_context(lone_sink(meter_cpus)) for _ in range(count)])
        host = stack.enter_context(running(*pin([host_cpu], sink_host("stream", 244, *ptys))))
        said = ""
        while (line := host.stdout.readline()) != "ready\n":
            said += line
            if not line:
                sys.exit(f"the JVM could not open {count} boards:\n{said}")
        # Each sink counts from its own subscription, which comes later. So none has ended within this window.
        time.sleep(WARMUP)
        began, used = time.monotonic(), cpu_seconds(host.pid)
        time.sleep(WINDOW)
        host_share = (cpu_seconds(host.pid) - used) / (time.monotonic() - began)
        results = []
        for process in sinks:
            output = process.stdout.read()
            if process.wait() != 0:
                sys.exit(f"one of {count} sinks failed:\n{output}")
            results.append(json.loads(output.splitlines()[-1]))
    return {
        "worst": min(result["share_of_limit"] for result in results),
        "mean": statistics.mean(result["share_of_limit"] for result in results),
        "host": host_share,
        "us_per_value": 1e6 * host_share / sum(result["values_per_s"] for result in results),
        "sinks": sum(result["sink_cpu_share"] for result in results) / len(meter_cpus),
    }


def boards(runs, counts):
    build_sink()
    shares = {
        "worst": "Worst board, % of the limit",
        "mean": "Mean, % of the limit",
        "host": "JVM, % of its core",
        "sinks": "Sinks, % of their CPUs",
    }
    header("Boards", *shares.values(), "JVM, µs per value")
    kept = 0
    for count in counts:
        results = [run_boards(count) for _ in range(runs)]
        cells = [spread([100 * run[key] for run in results]) for key in shares]
        row(str(count), *cells, spread([run["us_per_value"] for run in results]))
        if median(results, "worst") >= WANTED_SHARE:
            kept = max(kept, count)
    print(f"\nBoards that one JVM keeps at 99% of radio speed, within one core: {kept or 'none of these'} (target 64)")
    print("A late sink counts against the JVM, so a miss with the sinks near 100% may be theirs.")
