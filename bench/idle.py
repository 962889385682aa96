"""What luxd costs while nobody asks: the release, CoAP only and everything on, at the same time, each on a C fake chip."""
import time
from collections import Counter
from contextlib import ExitStack

import servers
import services

SETTLING = 120
SECONDS = 180


def run(row):
    servers.release_launcher()
    with services.everything() as everything, ExitStack() as stack:
        running = {
            "release": stack.enter_context(servers.release(sections="", fake_chip=True)),
            "CoAP only": stack.enter_context(servers.luxd(sections="", fake_chip=True)),
            "web, history, MQTT and push": stack.enter_context(servers.luxd(sections=everything.sections, fake_chip=True)),
        }
        time.sleep(SETTLING)
        before = {name: (server.cpu(), server.threads()) for name, server in running.items()}
        resident = {name: [] for name in running}
        for _ in range(SECONDS // 5):
            time.sleep(5)
            for name, server in running.items():
                resident[name].append(server.resident_mb())
        cpu = {name: (server.cpu() - before[name][0]) / SECONDS for name, server in running.items()}
        for name, server in running.items():
            busy, wake_ups = Counter(), 0
            for thread, (title, seconds, count) in server.threads().items():
                _, seconds_before, count_before = before[name][1].get(thread, (title, 0, 0))
                busy[title] += (seconds - seconds_before) / SECONDS
                wake_ups += (count - count_before) / SECONDS
            row(name, f"{min(resident[name]):.0f} to {max(resident[name]):.0f} MB  {cpu[name]:.2%} of a core  "
                      f"{cpu[name] / cpu['release']:.2f} x release  {wake_ups:.0f} wake-ups/s")
            row("", ", ".join(f"{title} {share:.2%}" for title, share in busy.most_common(4)))
        # A server that has stopped working would look frugal.
        for name, server in running.items():
            if any(server.ask(path) != 0x45 for path in (servers.ALS, "/sensors/vd6283/flicker")):
                raise SystemExit(f"{name}: the sensor does not work")
        if problems := everything.problems():
            raise SystemExit(f"not everything works: {problems}")
