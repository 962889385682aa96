"""The servers under test. Each runs on free loopback ports until its `with` block ends."""
import json
import os
import re
import secrets
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "target" / "bench"
JAR = ROOT / "server" / "target" / "luxd.jar"
# The checkout of the last release. One that is built already saves the time of building it.
RELEASE = Path(os.environ.get("BENCH_RELEASE") or BUILD / (ROOT / ".ci/api/release").read_text().strip()).resolve()
KEY = secrets.token_hex(8)
ALS = "/sensors/vd6283/als"
DTLS = f"dtls: {{clients: [{{identity: bench, psk: '{KEY}'}}]}}\n"
CCM_8, GCM = "PSK-AES128-CCM8", "PSK-AES128-GCM-SHA256"


def build():
    BUILD.mkdir(parents=True, exist_ok=True)
    subprocess.run([ROOT / "luxd", "--version"], check=True)
    subprocess.run(["cc", "-std=gnu2x", "-O2", "-o", BUILD / "load", ROOT / "bench/load.c", "-lssl", "-lcrypto"], check=True)
    fake_chip = ROOT / "server/src/test/c/fake-vd6283.c"
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-o", BUILD / "fake-vd6283.so", fake_chip, "-ldl", "-lm", "-lpthread"], check=True)
    subprocess.run(["javac", "-cp", JAR, "-d", BUILD, *ROOT.glob("bench/*.java")], check=True)


@cache
def release_launcher():
    """Takes the release out of git, the first time, and lets its launcher build it."""
    if not RELEASE.exists() and RELEASE.parent == BUILD:
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE.name], stdout=subprocess.PIPE, check=True).stdout
        unpacked = Path(tempfile.mkdtemp(dir=BUILD))
        subprocess.run(["tar", "-x", "-C", unpacked], input=archive, check=True)
        unpacked.rename(RELEASE)
    if not (RELEASE / "luxd").is_file():
        raise SystemExit(f"BENCH_RELEASE is not a checkout of luxd: {RELEASE}")
    subprocess.run([RELEASE / "luxd", "--version"], stdout=subprocess.DEVNULL, check=True)
    return RELEASE / "luxd"


def start_load(*arguments, suite=CCM_8):
    environment = {"BENCH_KEY": KEY, "BENCH_SUITE": suite + ":@SECLEVEL=0"}
    return subprocess.Popen([BUILD / "load", *map(str, arguments)], stdout=subprocess.PIPE, env=environment)


def figures(process):
    output = process.communicate()[0]
    if process.returncode:
        raise SystemExit(f"no answers: {process.args[1:]}")
    return json.loads(output)


def load(*arguments, **options):
    return figures(start_load(*arguments, **options))


def free_ports():
    """The first of two ports in a row: libcoap's server takes the second for DTLS. Both are free for TCP too."""
    while True:
        with socket.socket(type=socket.SOCK_DGRAM) as first, socket.socket(type=socket.SOCK_DGRAM) as second:
            first.bind(("127.0.0.1", 0))
            try:
                second.bind(("127.0.0.1", first.getsockname()[1] + 1))
                for each in (first, second):
                    socket.create_server(each.getsockname()).close()
                return first.getsockname()[1]
            except OSError:
                continue


class Server:
    """`command` gives the command line for a port and a scratch folder; `path` is what is asked for."""

    def __init__(self, command, path, environment=None):
        self.port, self.path = free_ports(), path
        self.folder = tempfile.TemporaryDirectory()
        line = [str(word) for word in command(self.port, Path(self.folder.name))]
        self.is_java = not line[0].startswith("coap-") and line[1] != "echo"
        self.socket, self.id = socket.socket(type=socket.SOCK_DGRAM), 0
        self.socket.bind(("127.0.0.1", 0))
        self.started = time.monotonic()
        self.process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=os.environ | (environment or {}))

    def __enter__(self):
        while self.ask("/.well-known/core", timeout=0.002) is None:
            if self.process.poll() is not None or time.monotonic() - self.started > 60:
                self.__exit__()
                raise SystemExit(f"did not start: {self.process.args}")
        self.start_up = time.monotonic() - self.started
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.socket.close()
        self.folder.cleanup()

    @contextmanager
    def turn(self):
        """Between its turns a server is stopped, so that its collector and its compiler take nothing from the others."""
        self.process.send_signal(signal.SIGCONT)
        yield
        self.process.send_signal(signal.SIGSTOP)

    def ask(self, path, put=None, timeout=5):
        """The code of the answer to a GET or a PUT, or None."""
        options = b"".join(bytes([(0xB0 if i == 0 else 0) | len(name)]) + name.encode() for i, name in enumerate(path[1:].split("/")))
        self.id += 1
        request = bytes([0x40, 3 if put else 1]) + self.id.to_bytes(2, "big") + options + (b"\xff" + put.encode() if put else b"")
        self.socket.settimeout(timeout)
        self.socket.sendto(request, ("127.0.0.1", self.port))
        try:
            while True:
                answer = self.socket.recv(2048)
                if not put or answer[2:4] == request[2:4]:
                    return answer[1]
        except socket.timeout:
            return None

    def cpu(self):
        """Seconds of processor time so far."""
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def status(self, name):
        return int(re.search(name + r":\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1])

    def peak_mb(self):
        return self.status("VmHWM") / 1024

    def resident_mb(self):
        return self.status("VmRSS") / 1024

    def descriptors(self):
        return len(os.listdir(f"/proc/{self.process.pid}/fd"))

    def threads(self):
        """{id: (name, seconds of processor time, wake-ups)}"""
        found = {}
        for task in Path(f"/proc/{self.process.pid}/task").iterdir():
            with suppress(OSError):
                wake_ups = re.search(r"\nvoluntary_ctxt_switches:\s*(\d+)", (task / "status").read_text())[1]
                found[task.name] = (task / "comm").read_text().strip(), int((task / "schedstat").read_text().split()[0]) / 1e9, int(wake_ups)
        return found

    def live_heap_mb(self):
        histogram = subprocess.run(["jcmd", str(self.process.pid), "GC.class_histogram"], capture_output=True, text=True, check=True)
        return int(histogram.stdout.split()[-1]) / 2**20


def luxd(launcher=(ROOT / "luxd",), sections=DTLS, fake_chip=False, scene=None):
    """One VD6283 with default settings, and further sections of the configuration.

    It is simulated, or the C fake chip behind the real I2C code. That sees steady light, or what the file `scene` describes.
    """

    def command(port, folder):
        config = folder / "luxd.yaml"
        config.write_text(f"{sections}sensors: {{vd6283: {{chip: vd6283, bus: {1 if fake_chip else 'simulated'}}}}}\n")
        dtls_port = ["--dtls-port", port + 1] if DTLS in sections else []
        return [*launcher, "serve", "--config", config, "--port", port, *dtls_port, "--state-dir", folder]

    environment = {"LD_PRELOAD": str(BUILD / "fake-vd6283.so")} if fake_chip else {}
    return Server(command, ALS, environment | ({"FAKE_VD6283": str(scene)} if scene else {}))


def release(**options):
    return luxd((release_launcher(),), **options)


def libcoap():
    return Server(lambda port, _: ["coap-server-notls", "-A", "127.0.0.1", "-p", port], "/")


def libcoap_dtls():
    return Server(lambda port, _: ["coap-server-openssl", "-A", "127.0.0.1", "-p", port, "-k", KEY], "/")


def californium():
    return Server(lambda port, _: ["java", "-cp", f"{BUILD}:{JAR}", "dev.luxd.bench.PlainCalifornium", port], "/als")


def echo():
    return Server(lambda port, _: [BUILD / "load", "echo", port, 600], "/")
