"""The Java benchmarks among the bench module's tests."""
import json
import subprocess
import sys

from .common import BENCH, header, in_turns, interleaved, java, median, ratio, row
from .releases import earlier_jar


def test_class_path():
    listing = BENCH / "target" / "classpath"
    subprocess.run(
        [
            "mvn",
            "--batch-mode",
            "--quiet",
            "-DskipChecks",
            "-DskipDistribution",
            "-DskipTests",
            "--projects",
            "bench",
            "--also-make",
        ]
        + ["package", "dependency:build-classpath", "-Dmdep.outputFile=target/classpath"],
        cwd=BENCH.parent,
        check=True,
        stdout=sys.stderr,
    )
    return f"{BENCH}/target/test-classes:{BENCH}/target/classes:{listing.read_text()}"


def receive(runs):
    quiet = "-Dorg.slf4j.simpleLogger.defaultLogLevel=error"
    command = java(test_class_path(), quiet, "dev.airocbridge.bench.jmh.ReceiveRate")
    modes = {"bare": "bare jSerialComm read loop", "stack": "to a callback", "slow": "to a callback that stalls"}
    jobs = [lambda mode=mode: json.loads(subprocess.check_output([*command, mode])) for mode in modes]
    results = interleaved(runs, *jobs)
    header("244 B notifications from a pty", "Values/s", "Share of the bare loop", "Times that the reader was held")
    for name, result in zip(modes.values(), results):
        rate = result["values_per_s"]
        row(name, f"{rate:,.0f}", f"{rate / results[0]['values_per_s']:.2f}", f"{result['reader_holds']:.0f}")


def run_jmh(class_path, *arguments):
    file = BENCH / "target" / "jmh.json"
    options = "-bm avgt -tu ns -f 1 -wi 3 -w 1s -i 5 -r 1s -foe true -prof gc -rf json -rff".split()
    subprocess.run(java(class_path, "org.openjdk.jmh.Main", *options, file, *arguments), check=True, stdout=sys.stderr)
    return json.loads(file.read_text())


def codec(runs, against):
    """The same benchmark for both: with the earlier jar first on the class path, it runs that jar's transport."""
    path = test_class_path()
    jar = earlier_jar(against)

    def scores(class_path):
        results = run_jmh(class_path, "jmh.TransportBenchmark", "-p", "kind=H5")
        return {result["benchmark"].split(".")[-1]: result["primaryMetric"]["score"] for result in results}

    both = in_turns(runs, lambda: scores(path), lambda: scores(f"{jar}:{path}"))
    header("H5 alone, with CRC, 256 B", "Time, against the earlier", "Target", "Times")
    for name in "send", "receive":
        row(name, ratio(*both, name), "0.33", "; ".join(f"{median(results, name):.0f} ns" for results in both))


def jmh(arguments):
    results = run_jmh(test_class_path(), *arguments)
    header("Benchmark", "Case", "ns per value", "B per value")
    scores = {}
    for result in results:
        score = result["primaryMetric"]
        name = result["benchmark"].split("jmh.")[1].replace("Benchmark", "")
        case = " ".join(result.get("params", {}).values())
        scores[name, case] = score["score"]
        row(
            name,
            case,
            f"{score['score']:.1f} ± {float(score['scoreError']):.1f}",
            f"{result['secondaryMetrics']['gc.alloc.rate.norm']['score']:.2f}",
        )
    for (name, case), score in scores.items():
        if case == "SDU_244" and (name, "NOTIFY_244") in scores:
            ratio = score / scores[name, "NOTIFY_244"]
            print(f"\n{name}: a channel's CPU per byte is {ratio:.2f} times that of notifications")
