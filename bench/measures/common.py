"""What the measurements share: the programs, the turns, and the tables."""
import contextlib
import json
import os
import statistics
import subprocess
import sys
from pathlib import Path

BENCH = Path(__file__).resolve().parent.parent
AIROC = str(BENCH.parent / "tools" / "airoc")
JAR = BENCH.parent / "tools" / "cli" / "target" / "airoc.jar"
BUILD = BENCH / "target" / "sink"
JAVA = str(Path(os.environ["JAVA_HOME"], "bin", "java")) if os.environ.get("JAVA_HOME") else "java"
RADIO = "--air 2M --usb-latency-ms 1"
SINK_HOST = "dev.airocbridge.bench.jmh.SinkHost"


def split_cpus():
    """The CPUs for sinks, and the one for the host."""
    *meter_cpus, host_cpu = sorted(os.sched_getaffinity(0))
    if not meter_cpus:
        sys.exit("this needs two CPUs: one for the sink and one for the host")
    return meter_cpus, host_cpu


def pin(cpus, command):
    return ["taskset", "-c", ",".join(map(str, cpus)), *command]


def cpu_seconds(pid):
    """Of the living threads of a process."""
    return sum(int(task.read_text().split()[0]) for task in Path(f"/proc/{pid}").glob("task/*/schedstat")) / 1e9


def sink(options, host, pinned=True):
    """One run's result. An error of any kind ends the measurement.

    Unless the sink and the host have a CPU each, the rates depend on where the scheduler happens to put them.
    """
    meter = [BUILD / "hci-sink"]
    if pinned:
        meter_cpus, host_cpu = split_cpus()
        meter, host = pin(meter_cpus[:1], meter), pin([host_cpu], host)
    done = subprocess.run([*meter, *options.split(), "--", *host], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"hci-sink {options} -- {' '.join(host)}\n{done.stdout}{done.stderr}")
    return json.loads(done.stdout)


def java(class_path, *arguments):
    return [JAVA, "-XX:+UseSerialGC", "-cp", class_path, *arguments]


def stream(size, airoc=AIROC):
    return [airoc, "stream", "--port", "{}", "--size", str(size)]


def floor(size):
    return [str(BUILD / "floor"), "{}", str(size)]


def sink_host(job, size, *ports):
    return java(f"{BUILD}:{JAR}", "-Xms8m", SINK_HOST, job, str(size), *ports)


def build_sink():
    subprocess.run(["make", "--silent", "-C", BENCH / "sink", f"BUILD={BUILD}"], check=True)
    subprocess.run([AIROC, "--version"], check=True, stdout=subprocess.DEVNULL)
    source = BENCH / "src" / "test" / "java" / f"{SINK_HOST.replace('.', '/')}.java"
    subprocess.run([f"{JAVA}c", "-proc:none", "-cp", JAR, "-d", BUILD, source], check=True)


def in_turns(runs, *jobs):
    """Runs the jobs in turn, and returns each job's list of results."""
    return list(zip(*[[job() for job in jobs] for _ in range(runs)]))


def median(results, key):
    return statistics.median(result[key] for result in results)


def interleaved(runs, *jobs):
    """Runs the jobs in turn, and returns the median of each number in each job's results."""
    return [
        {key: median(results, key) for key, value in results[0].items() if isinstance(value, (int, float))}
        for results in in_turns(runs, *jobs)
    ]


def spread(values):
    return f"{statistics.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def ratio(ours, base, key):
    """The median and the range of the ratios within each turn."""
    return spread([one[key] / other[key] for one, other in zip(ours, base)])


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells):
    row(*cells)
    row(*["---"] * len(cells))


@contextlib.contextmanager
def running(*command):
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def emulated_boards(links, airoc=AIROC):
    with running(airoc, "emulate", "--link-dir", links) as emulator:
        if not any(line.strip() == "ready" for line in emulator.stdout):
            sys.exit("airoc emulate failed")
        yield
