"""What push costs a board, a network and VictoriaMetrics."""
import gzip
import random
import re
import sqlite3
import tempfile
import threading
import time
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from statistics import fmean, pstdev
from urllib.request import Request, urlopen

import servers
import services

DAY = 86_400
BOARD = """
name: board-00042
history: {}
limits: {writes-per-minute: 1000}
sensors: {vd6283: {chip: vd6283, bus: simulated}}
"""


def relay(engine, requests):
    """Starts a proxy that notes each request's size and lines, and gives its URL."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(urlopen(Request(engine + self.path, body, {"Content-Encoding": "gzip"})).status)
            self.end_headers()
            requests.append((len(self.raw_requestline) + len(str(self.headers)) + len(body), gzip.decompress(body)))

        def log_message(self, *_):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/write"


def luxd(yaml, state):
    def command(port, folder):
        (folder / "luxd.yaml").write_text(yaml)
        return [servers.ROOT / "luxd", "serve", "--config", folder / "luxd.yaml", "--port", port, "--state-dir", state]

    return servers.Server(command, servers.ALS)


def wake_ups(server):
    """Of the thread that pushes, and the one that times its requests."""
    return sum(count for name, _, count in server.threads().values() if name.startswith(("push", "Completable")))


def running(row, yaml, folder, requests):
    """The second minute of two servers, with and without push, in light that wavers."""
    with luxd(yaml, folder / "on") as on, luxd(BOARD, folder / "off") as off:
        before = None
        for _ in range(125):
            scene = f"illuminance={random.gauss(500, 5):.1f}\ncct={random.gauss(4000, 10):.0f}"
            for server in (on, off):
                if server.ask("/simulation", put=scene) != 0x44:
                    raise SystemExit("the light could not be changed")
            time.sleep(1)
            if requests and before is None:
                time.sleep(0.5)
                before = wake_ups(on)
        size, lines = requests[1]
        row("a minute", f"{len(lines.splitlines())} readings, {sum(line.split()[1].count(b'=') for line in lines.splitlines())} samples,"
            f" {len(lines)} bytes of text, {size} bytes of request, {wake_ups(on) - before} wake-ups")
        row("peak memory", f"{on.peak_mb():.0f} MB with push, {off.peak_mb():.0f} MB without")


def add_a_day(file):
    """Adds readings with the mean, the spread and the digits of those that are there. Gives their number."""
    with closing(sqlite3.connect(file)) as database, database:
        first, start = database.execute("SELECT max(key), min(time) FROM readings").fetchone()
        fields = [f'"{row[1]}"' for row in database.execute("PRAGMA table_info(readings)") if row[2] == "REAL"]
        key = first
        for kind, period in (("frame", 1), ("flicker", 10)):
            seen = {field: [row[0] for row in database.execute(f"SELECT {field} FROM readings WHERE kind = ? AND {field} NOT NULL", [kind])] for field in fields}
            shapes = {field: (fmean(values), pstdev(values), max(len(f"{v:.9f}".rstrip("0").split(".")[1]) for v in values)) for field, values in seen.items() if values}
            for second in range(-DAY, 0, period):
                key += 1
                values = [round(random.gauss(mean, spread), digits) for mean, spread, digits in shapes.values()]
                database.execute(
                    f"INSERT INTO readings (time, kind, span, key, {', '.join(shapes)}) VALUES (?, ?, ?, ?{', ?' * len(values)})",
                    [start + second * 1000 + random.randrange(4), kind, period * 1000, key, *values])
        return key - first


def catching_up(row, yaml, folder, requests, engine):
    readings = add_a_day(folder / "on" / "history.db")
    requests.clear()
    with luxd(yaml, folder / "on") as server:
        services.wait_for(lambda: sum(lines.count(b"\n") for _, lines in requests) >= readings, 600, "the backlog")
        row("a day's backlog", f"{readings} readings in {time.monotonic() - server.started:.0f} s, peak {server.peak_mb():.0f} MB")
    for step in ("force_flush", "force_merge"):
        urlopen(f"{engine}/internal/{step}").read()
        time.sleep(5)
    metrics = urlopen(f"{engine}/metrics").read().decode()
    size, samples = (sum(map(float, re.findall(name + r'{type="storage/\w+"} (.+)', metrics))) for name in ("vm_data_size_bytes", "vm_rows"))
    series = urlopen(f"{engine}/api/v1/series/count").read().decode()
    row("in VictoriaMetrics", f"{samples:.0f} samples of {re.search('[0-9]+', series)[0]} series, {size / samples:.2f} bytes each")


def run(row):
    random.seed(1)
    with tempfile.TemporaryDirectory() as scratch, services.database() as database:
        url, noted = f"http://127.0.0.1:{database.port}", []
        pushing = f"{BOARD}push: {relay(url, noted)}\n"
        running(row, pushing, Path(scratch), noted)
        catching_up(row, pushing, Path(scratch), noted, url)
