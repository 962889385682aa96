"""History on a generated year: what it writes, its size, and how long queries take."""
import json
import shutil
import sqlite3
import subprocess
import tempfile
import time
import urllib.request
from contextlib import closing
from pathlib import Path
from statistics import median

import servers

DAY = 86_400
SENSOR = 1 << 44
YEAR_MS = 400 * DAY * 1000
# After the earliest time that luxd takes for a set clock, by more than the 400 days that are generated.
END = 1_806_537_600
SPANS = {"5 min": 300, "hour": 3600, "8 hours": 8 * 3600, "day": DAY, "week": 7 * DAY, "20 days": 20 * DAY, "year": 365 * DAY}


def configuration(folder, chip, count, days=400):
    sensors = "".join(f"  s{i}: {{chip: {chip}, bus: simulated, light-source: daylight}}\n" for i in range(1, count + 1))
    file = folder / "luxd.yaml"
    file.write_text(f"state-dir: '{folder}'\nhistory: {{minutes: {days}d}}\ntimezone: Europe/Berlin\nweb: {{}}\nsensors:\n{sensors}")
    return file


def generate(folder, chip):
    """Gives the megabytes written in a day, and those on the disk."""
    command = ["java", "-cp", f"{servers.BUILD}:{servers.JAR}", "dev.luxd.server.history.HistoryYear", configuration(folder, chip, 1), str(END)]
    return int(subprocess.check_output(command)) / 1e6, (folder / "history.db").stat().st_size / 1e6


def multiply(database, sensors, years):
    """Copies the first sensor's rows to more sensors, or its summaries to earlier years."""
    with closing(sqlite3.connect(database)) as sql, sql:
        for table in ("readings", "minutes", "hours"):
            rest = ", ".join(f'"{column[1]}"' for column in sql.execute(f"PRAGMA table_info({table})").fetchall()[1:])
            copy = f"INSERT OR IGNORE INTO {table} (key, {rest}) SELECT key + ?, {rest} FROM {table} WHERE key BETWEEN ? AND ?"
            for sensor in range(2, sensors + 1):
                sql.execute("INSERT OR IGNORE INTO sensors VALUES (?, ?, 1)", (sensor, f"s{sensor}"))
                sql.execute(copy, ((sensor - 1) * SENSOR, SENSOR, 2 * SENSOR - 1))
            for year in range(1, years if table != "readings" else 1):
                sql.execute(copy, (-year * YEAR_MS, SENSOR + END * 1000 - YEAR_MS, 2 * SENSOR - 1))


def query_times(folder, sensors, spans):
    """{span: (points, the first time, the median of 9)} over HTTP, with a step that luxd chooses."""

    def command(port, _):
        return [servers.ROOT / "luxd", "serve", "--config", configuration(folder, "vd6283", sensors, 4000), "--port", port, "--web-port", port + 1]

    with servers.Server(command, servers.ALS) as server:
        time.sleep(3)

        def ask(seconds):
            start = time.monotonic()
            url = f"http://127.0.0.1:{server.port + 1}/api/v1/sensors/s1/history?from={END - seconds}&to={END}"
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as answer:
                body = answer.read()
            taken = time.monotonic() - start
            series = json.loads(body)
            assert sum(value is not None for value in series["illuminance"]) > 0.99 * len(series["time"]), "the span is not filled"
            return len(series["time"]), 1000 * taken

        results = {name: [ask(seconds) for _ in range(10)] for name, seconds in spans.items()}
        return {name: (runs[0][0], runs[0][1], median(taken for _, taken in runs[1:])) for name, runs in results.items()}


def run(row):
    # Not in the temporary folder, which may be in memory: there the kernel counts no writes.
    with tempfile.TemporaryDirectory(dir=servers.BUILD) as scratch:
        for chip in ("bh1750", "vd6283"):
            original = Path(scratch, chip)
            original.mkdir()
            row(chip, "{:.1f} MB written a day  {:.0f} MB on disk".format(*generate(original, chip)))
        for case, sensors, years in (("one sensor", 1, 1), ("ten sensors", 10, 1), ("ten years", 1, 10)):
            copy = shutil.copytree(original, Path(scratch, "copy"))
            multiply(copy / "history.db", sensors, years)
            row(case, f"{(copy / 'history.db').stat().st_size / 1e6:.0f} MB on disk")
            spans = SPANS | ({"ten years": 3650 * DAY} if years > 1 else {})
            for span, (points, first, usual) in query_times(copy, sensors, spans).items():
                row(f"  {span}", f"{points:4} points  {usual:4.0f} ms  the first time {first:4.0f} ms")
            shutil.rmtree(copy)
