"""A broker and a database on loopback, for a luxd with everything on."""
import json
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import urlopen

from servers import free_ports


def wait_for(condition, seconds, what):
    end = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > end:
            raise SystemExit(f"timed out: {what}")
        time.sleep(0.2)


class Service:
    """`command` gives the command line for a port and a scratch folder. It can be stopped, and started again on the same port."""

    def __init__(self, command):
        self.port, self.folder = free_ports(), tempfile.TemporaryDirectory()
        self.line = command(self.port, Path(self.folder.name))
        if not shutil.which(self.line[0]):
            raise SystemExit(f"{self.line[0]} is not in PATH")

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        self.folder.cleanup()

    def start(self):
        self.process = subprocess.Popen(self.line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            wait_for(self.listens, 60, f"the start of {self.line[0]}")
        except BaseException:
            self.stop()
            raise

    def stop(self):
        self.process.kill()
        self.process.wait()

    def listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


def broker():
    def command(port, folder):
        (folder / "mosquitto.conf").write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\n")
        return ["mosquitto", "-c", folder / "mosquitto.conf"]

    return Service(command)


def database():
    return Service(lambda port, folder: ["victoria-metrics", f"-httpListenAddr=127.0.0.1:{port}", f"-storageDataPath={folder}", "-memory.allowedBytes=128MB"])


class Everything:
    """The sections that turn on web, history, MQTT and push, and what they talk to."""

    def __init__(self, mqtt, push):
        self.broker, self.database, self.web_port = mqtt, push, free_ports()
        self.sections = (
            f"web: {{port: {self.web_port}}}\nhistory: {{}}\n"
            f"mqtt: {{uri: 'mqtt://127.0.0.1:{mqtt.port}'}}\npush: http://127.0.0.1:{push.port}/write\n"
        )

    def web(self, path):
        with urlopen(f"http://127.0.0.1:{self.web_port}{path}", timeout=30) as answer:
            return answer.read()

    def problems(self):
        """What luxd's status says is wrong, by the name of the field."""
        return {name: value for name, value in json.loads(self.web("/api/v1/status")).items() if name.endswith("_error")}


@contextmanager
def everything():
    with broker() as mqtt, database() as push:
        yield Everything(mqtt, push)
