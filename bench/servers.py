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
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "target" / "bench"
JAR = ROOT / "server" / "target" / "luxd.jar"
KEY = secrets.token_hex(8)
ALS = "/sensors/vd6283/als"
CCM_8, GCM = "PSK-AES128-CCM8", "PSK-AES128-GCM-SHA256"


def build():
    BUILD.mkdir(parents=True, exist_ok=True)
    subprocess.run([ROOT / "luxd", "--version"], check=True)
    subprocess.run(["cc", "-std=gnu2x", "-O2", "-o", BUILD / "load", ROOT / "bench/load.c", "-lssl", "-lcrypto"], check=True)
    subprocess.run(["javac", "-cp", JAR, "-d", BUILD, *ROOT.glob("bench/*.java")], check=True)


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
    """The first of two ports in a row: libcoap's server takes the second for DTLS."""
    while True:
        with socket.socket(type=socket.SOCK_DGRAM) as first, socket.socket(type=socket.SOCK_DGRAM) as second:
            first.bind(("127.0.0.1", 0))
            try:
                second.bind(("127.0.0.1", first.getsockname()[1] + 1))
                return first.getsockname()[1]
            except OSError:
                continue


class Server:
    """`command` gives the command line for a port and a scratch folder; `path` is what is asked for."""

    def __init__(self, command, path):
        self.port, self.path = free_ports(), path
        self.folder = tempfile.TemporaryDirectory()
        line = [str(word) for word in command(self.port, Path(self.folder.name))]
        self.is_java = not line[0].startswith("coap-") and line[1] != "echo"
        self.socket, self.id = socket.socket(type=socket.SOCK_DGRAM), 0
        self.socket.bind(("127.0.0.1", 0))
        self.started = time.monotonic()
        self.process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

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

    def peak_mb(self):
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1]) / 1024

    def live_heap_mb(self):
        histogram = subprocess.run(["jcmd", str(self.process.pid), "GC.class_histogram"], capture_output=True, text=True, check=True)
        return int(histogram.stdout.split()[-1]) / 2**20


def luxd(launcher=(ROOT / "luxd",)):
    """With default settings: one VD6283, simulated, and one DTLS client."""

    def command(port, folder):
        config = folder / "luxd.yaml"
        config.write_text(f"dtls: {{clients: [{{identity: bench, psk: '{KEY}'}}]}}\nsensors: {{vd6283: {{chip: vd6283, bus: simulated}}}}\n")
        return [*launcher, "serve", "--config", config, "--port", port, "--dtls-port", port + 1, "--state-dir", folder]

    return Server(command, ALS)


def libcoap():
    return Server(lambda port, _: ["coap-server-notls", "-A", "127.0.0.1", "-p", port], "/")


def libcoap_dtls():
    return Server(lambda port, _: ["coap-server-openssl", "-A", "127.0.0.1", "-p", port, "-k", KEY], "/")


def californium():
    return Server(lambda port, _: ["java", "-cp", f"{BUILD}:{JAR}", "dev.luxd.bench.PlainCalifornium", port], "/als")


def echo():
    return Server(lambda port, _: [BUILD / "load", "echo", port, 600], "/")
