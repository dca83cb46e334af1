"""One host on hci-sink, in turns with floor and with any further hosts."""
import time

from .common import (
    AIROC,
    BUILD,
    RADIO,
    build_sink,
    cpu_seconds,
    emulated_boards,
    floor,
    header,
    in_turns,
    median,
    ratio,
    row,
    running,
    sink,
    sink_host,
    spread,
    stream,
)


ROWS = "send", "send-64", "packed", "receive", "first-5s", "radio", "radio-packed", "idle"


def receiver(size):
    return sink_host("receive", size, "{}")


def idle_cpu_share(seconds=10):
    """Of an advertising stream that nobody connects to."""
    links = BUILD / "idle"
    links.mkdir(exist_ok=True)
    with emulated_boards(links):
        with running(AIROC, "stream", "--port", links / "board0") as host:
            time.sleep(3)
            before = cpu_seconds(host.pid)
            time.sleep(seconds)
            used = cpu_seconds(host.pid) - before
    return used / seconds


class Table:
    """Has a column for each further host. Both arguments map such a host's name to its command."""

    def __init__(self, runs, senders, receivers):
        self.runs, self.senders, self.receivers = runs, senders, receivers
        self.others = list({**senders, **receivers})
        self.peaks = []
        header("Workload", "Result", "Target", "airoc", "floor", *self.others)

    def measure(self, options, size, receiving=False, with_floor=True):
        """Each host's results, by its name."""
        hosts = {"airoc": receiver(size) if receiving else stream(size)}
        if with_floor:
            hosts["floor"] = floor(size)
        for name, command in (self.receivers if receiving else self.senders).items():
            hosts[name] = [word.replace("{size}", str(size)) for word in command]
        if receiving:
            options += f" --receive {size}"
        jobs = [lambda host=host: sink(options, host) for host in hosts.values()]
        results = dict(zip(hosts, in_turns(self.runs, *jobs)))
        if not receiving:  # the memory target is that of airoc stream
            self.peaks.append(median(results["airoc"], "peak_rss_kib"))
        return results

    def row(self, name, target, results, relative, unit, absolute):
        ours, base = results["airoc"], results.get("floor")
        others = [results.get(other) for other in self.others]
        cells = [f"{relative(other)}; {absolute(other)}" if other else "" for other in others]
        row(name, f"{relative(ours)} {unit}", target, absolute(ours), absolute(base) if base else "", *cells)

    def against_floor(self, name, target, results, key, unit, form):
        self.row(
            name,
            target,
            results,
            lambda host: ratio(host, results["floor"], key),
            unit,
            lambda host: form.format(median(host, key)),
        )

    def cpu(self, name, target, results):
        self.against_floor(f"{name}: CPU per value", target, results, "cpu_us_per_value", "times floor's", "{:.3g} µs")

    def rate(self, name, target, results):
        self.against_floor(f"{name}: rate", target, results, "values_per_s", "of floor's", "{:,.0f}/s")

    def radio(self, name, results):
        self.row(
            f"radio speed, {name}",
            "99%",
            results,
            lambda host: spread([100 * result["share_of_limit"] for result in host]),
            "% of the limit",
            lambda host: f"{median(host, 'payload_bytes_per_s') * 8 / 1000:,.0f} kbps",
        )

    def single(self, name, result, target):
        row(name, result, target, "", "", *[""] * len(self.others))


def speed(runs, rows, senders, receivers):
    build_sink()
    table = Table(runs, senders, receivers)
    for key, name, options, size, cpu_target, rate_target in [
        ("send", "unpaced, 244 B, 8 credits", "", 244, "1.2", "0.90"),
        ("send-64", "unpaced, 244 B, 64 credits", "--acl-count 64", 244, "1.2", "0.90"),
        ("packed", "unpaced, 8 B, `--multi`", "--multi", 8, "1.3", "0.90"),
        ("receive", "receiving 244 B Write Commands", "", 244, "1.5", "1.0"),
    ]:
        if key in rows:
            results = table.measure(f"{options} --warmup 2 --seconds 3", size, receiving=key == "receive")
            table.cpu(name, cpu_target, results)
            table.rate(name, rate_target, results)
    if "first-5s" in rows:
        table.cpu("radio speed, 244 B, the first 5 s", "3.5", table.measure(f"{RADIO} --warmup 0 --seconds 5", 244))
    paced = f"{RADIO} --warmup 20 --seconds 4"
    if "radio" in rows:
        results = table.measure(paced, 244)
        table.cpu("radio speed, 244 B, steady", "1.4", results)
        table.radio("244 B", results)
    if "radio-packed" in rows:
        for size in 20, 8:
            table.radio(f"{size} B, `--multi`", table.measure(f"{paced} --multi", size, with_floor=False))
    if table.peaks:
        table.single("peak memory, in the worst sending row", f"{max(table.peaks) / 1024:.0f} MiB", "80 MiB")
    if "idle" in rows:
        table.single("idle CPU", f"{idle_cpu_share():.2%} of a core", "under 1%")


def clean():
    build_sink()
    for options, size in [
        ("", 244),
        ("--multi", 8),
        ("--acl-size 27", 244),
        ("--acl-count 1", 244),
        ("--mtu 23", 244),
        ("--mtu 517 --multi --acl-size 27 --acl-count 3", 100),
    ]:
        result = sink(f"{options} --warmup 0.2 --seconds 0.5", stream(size), pinned=False)
        print(f"--size {size} {options}: {result['errors']} errors, {result['values_per_s']:,.0f} values/s")
    for options, size in ("", 244), ("--mtu 23 --acl-size 27 --acl-count 1", 20):
        result = sink(f"--receive {size} {options} --warmup 0.2 --seconds 0.5", receiver(size), pinned=False)
        print(f"--receive {size} {options}: {result['errors']} errors, {result['values_per_s']:,.0f} values/s")
