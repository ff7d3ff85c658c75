"""One headless Chromium, driven through its debugging pipe, that shows local files."""

import json
import os
import shutil
import subprocess
import tempfile


def find_browser():
    """None if there is none. Ubuntu's snap does not count: it sees only its own /tmp."""
    for name in ("chromium", "google-chrome", "chromium-browser"):
        if program := shutil.which(name):
            with open(program, "rb") as file:
                starts_snap = b"/snap/bin/" in file.read(10000)
            if not starts_snap and os.path.basename(os.path.realpath(program)) != "snap":
                return program
    return None


class Browser:
    def __init__(self, profile):
        program = find_browser()
        if not program:
            raise RuntimeError("the report's tests need chromium on PATH")
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update", "--disable-sync",
                 "--remote-debugging-pipe", f"--user-data-dir={profile}"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        self.log = tempfile.TemporaryFile()
        # Chromium reads commands from descriptor 3, and answers on 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", program, *flags],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self.log)
        self.received = b""
        self.events = []
        self.calls = 0
        self.session = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log"):
            self.call(f"{domain}.enable")

    def close(self):
        self.session = {}
        self.send("Browser.close")
        self.process.communicate(timeout=60)
        self.log.close()

    def send(self, method, **params):
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()

    def receive(self):
        while b"\0" not in self.received:
            more = self.process.stdout.read1()
            if not more:
                self.log.seek(0)
                reason = self.log.read().decode(errors="replace")
                raise RuntimeError(f"chromium has ended:\n{reason}")
            self.received += more
        text, self.received = self.received.split(b"\0", 1)
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, **params):
        self.send(method, **params)
        while (message := self.receive()).get("id") != self.calls:
            pass
        if "error" in message:
            raise RuntimeError(message["error"])
        return message["result"]

    def open(self, file, width=1280):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=900,
                  deviceScaleFactor=1, mobile=False)
        self.events = []
        self.call("Page.navigate", url=file.as_uri())
        while not any(event["method"] == "Page.loadEventFired" for event in self.events):
            self.receive()

    def evaluate(self, script):
        result = self.call("Runtime.evaluate", expression=script, awaitPromise=True,
                           returnByValue=True)
        if "exceptionDetails" in result:
            raise RuntimeError(result["exceptionDetails"])
        return result["result"].get("value")

    def wait_until(self, condition):
        """Gives up, and returns False, after 2,000 frames."""
        return self.evaluate(f"""(async () => {{
            for (let frame = 0; frame < 2000; ++frame) {{
              if ({condition}) return true;
              await new Promise(requestAnimationFrame);
            }}
            return false;
          }})()""")

    def errors(self):
        """Script errors, and whatever the page's security policy blocked, since open()."""
        return [event["params"] for event in self.events
                if event["method"] in ("Runtime.exceptionThrown", "Log.entryAdded")
                and event["params"].get("entry", {}).get("level", "error") == "error"]
