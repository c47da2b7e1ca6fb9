"""Headless Chromium, driven through its DevTools pipe: real clicks and keys on local files, and no socket."""

import base64
import json
import os
import select
import subprocess
from itertools import count
from pathlib import Path

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
]
KEY_CODES = {"ArrowLeft": 37, "ArrowRight": 39, "Home": 36}


class Browser:
    def __init__(self, program, folder):
        self.folder = Path(folder)
        as_root = ["--no-sandbox"] * (os.geteuid() == 0)
        # Chromium reads commands from descriptor 3 and answers on 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *FLAGS, *as_root]
        self.process = subprocess.Popen(
            [*command, f"--user-data-dir={self.folder / 'profile'}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        self.numbers, self.unread, self.events, self.session = count(1), b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")

    def close(self):
        self.process.stdin.close()  # Chromium leaves when its pipe closes
        try:
            self.process.wait(30)
        finally:
            self.process.kill()
            self.process.stdout.close()

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], 120)[0], "Chromium does not answer"
            block = self.process.stdout.read(1 << 20)
            assert block, "Chromium has stopped"
            self.unread += block
        message, _, self.unread = self.unread.partition(b"\0")
        message = json.loads(message)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, **parameters):
        request = {"id": next(self.numbers), "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while (answer := self.receive()).get("id") != request["id"]:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def open(self, html, width=1280, height=800):
        path = self.folder / f"page{next(self.numbers)}.html"
        path.write_text(html, encoding="utf-8")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.heard("Page.loadEventFired"):
            self.receive()
        self.settle()

    def heard(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    @property
    def troubles(self):
        """Errors, dialogues, and requests for anything but the page."""
        faults = ("Runtime.exceptionThrown", "Log.entryAdded", "Page.javascriptDialogOpening")
        return [event for method in faults for event in self.heard(method)] + [
            event["request"]["url"]
            for event in self.heard("Network.requestWillBeSent")[1:]
            if not event["request"]["url"].startswith("data:")  # the icons of Chromium's own controls
        ]

    def ask(self, script):
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def settle(self):
        self.ask("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def each(self, selector, value="e.textContent"):
        """A value for each element that fits the selector and can be seen."""
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.ask(f"{found}.filter((e) => e.checkVisibility({{visibilityProperty: true}})).map((e) => {value})")

    def click(self, selector, text="", shift=False):
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        element = f"{found}.find((e) => e.textContent.includes({json.dumps(text)}))"
        self.ask(f"{element}.scrollIntoView({{block: 'nearest'}})")
        self.settle()
        box = self.ask(f"{element}.getBoundingClientRect().toJSON()")
        place = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2, "modifiers": 8 * shift}
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)
        self.settle()

    def press(self, key):
        for kind in ("rawKeyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=KEY_CODES[key])
        self.settle()

    def type(self, text):
        self.call("Input.insertText", text=text)
        self.settle()

    def screenshot(self, path):
        Path(path).write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))
