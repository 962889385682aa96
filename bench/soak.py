"""Everything on, with clients, under one fault after another. Memory, threads and descriptors should stay flat."""
import resource
import signal
import tempfile
import time
from contextlib import contextmanager, suppress
from itertools import cycle, islice
from pathlib import Path
from urllib.error import HTTPError

import servers
import services

# History is saved and pushed once a minute, so a shorter fault could go unnoticed.
FAULT_SECONDS = 70
RECOVERY_SECONDS = 20
MAINS_LIGHT = "ripple 100 0.2\nnoise 0.25\n"


def show(scene, text):
    scene.with_suffix(".next").write_text(text)
    scene.with_suffix(".next").replace(scene)


@contextmanager
def unplugged(scene):
    show(scene, "unplugged 1\n")
    yield
    show(scene, MAINS_LIGHT)


@contextmanager
def disk_full(server):
    """Every write to a file fails, by a limit on the size of the process's files."""
    before = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (0, before[1]))
    yield
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, before)


@contextmanager
def killed(service):
    service.stop()
    yield
    service.start()


@contextmanager
def frozen(service):
    service.process.send_signal(signal.SIGSTOP)
    yield
    service.process.send_signal(signal.SIGCONT)


def use(server, everything, seconds):
    """Asks over UDP and HTTP, and changes a setting. During a fault a refusal is a right answer, but silence is not."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        answers = [server.ask(server.path, timeout=30), server.ask("/sensors/vd6283/interval", put=f"{900 + server.id % 100}ms", timeout=30)]
        if None in answers:
            raise SystemExit("luxd does not answer")
        for path in ("/", "/metrics", f"/api/v1{server.path}", "/api/v1/sensors/vd6283/history"):
            with suppress(HTTPError):
                everything.web(path)
        time.sleep(2.5)


def problems(server, everything):
    sensor = [] if server.ask(server.path) == 0x45 else ["sensor"]
    return ", ".join(sensor + [name.removesuffix("_error") for name in everything.problems()]) or "nothing"


def run(row, minutes):
    with tempfile.TemporaryDirectory() as folder, services.everything() as everything:
        scene = Path(folder, "scene")
        show(scene, MAINS_LIGHT)
        with servers.luxd(sections=f"{servers.DTLS}coap: {{tcp: on}}\n{everything.sections}", fake_chip=True, scene=scene) as server:
            faults = {
                "sensor unplugged": lambda: unplugged(scene),
                "disk full": lambda: disk_full(server),
                "broker killed": lambda: killed(everything.broker),
                "database killed": lambda: killed(everything.database),
                "broker frozen": lambda: frozen(everything.broker),
                "database frozen": lambda: frozen(everything.database),
            }
            use(server, everything, RECOVERY_SECONDS)
            for name in islice(cycle(faults), max(1, round(minutes * 60 / (FAULT_SECONDS + RECOVERY_SECONDS)))):
                with faults[name]():
                    use(server, everything, FAULT_SECONDS)
                    during = problems(server, everything)
                use(server, everything, RECOVERY_SECONDS - 7)
                servers.load("tcp", server.port, 1, server.path, 4)
                servers.load("dtls", server.port + 1, 1, server.path, 4)
                servers.load("observe", server.port, 2, server.path, 20)
                row(f"{(time.monotonic() - server.started) / 60:4.1f} min, {name}",
                    f"{server.resident_mb():.0f} MB  live heap {server.live_heap_mb():.1f} MB  {server.status('Threads')} threads  "
                    f"{server.descriptors()} descriptors  failing meanwhile: {during}; now: {problems(server, everything)}")
