"""The socket protocol of docs/protocol.md, spoken without the client."""

import json
import socket
from contextlib import suppress

from harness import PATIENCE


class Reply:
    """The events of one answer, from the socket or from a client's --json."""

    def __init__(self, status, events, stderr=""):
        self.status, self.events = status, events
        self.text = "".join(f"{event}\n" for event in self.of("diagnostic")) + stderr
        self.statuses = {event["name"].removeprefix("scenarios/"): event["status"]
                         for event in self.of("scenario")}

    def of(self, kind):
        return [event for event in self.events if event["event"] == kind]

    def counts(self, *fields):
        return tuple(sum(summary[field] for summary in self.of("summary")[-1:]) for field in fields)

    def messages(self, severity):
        return "\n".join(event["message"] for event in self.of("diagnostic") if event["severity"] == severity)


class Connection:
    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(PATIENCE)
        self.socket.connect(str(path))
        self.lines = self.socket.makefile("rb")
        self.hello = self.receive()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self.lines.close()
        self.socket.close()

    def send_bytes(self, data):
        self.socket.sendall(data)

    def send(self, **fields):
        self.send_bytes(json.dumps({"protocol": 1, **fields}).encode() + b"\n")

    def receive(self):
        line = self.lines.readline()
        assert line, "the daemon hung up"
        return json.loads(line)

    def receive_through(self, kind):
        events = [self.receive()]
        while events[-1]["event"] != kind:
            events.append(self.receive())
        return Reply(events[-1].get("status"), events)

    def answer(self):
        return self.receive_through("done")

    def ask(self, **fields):
        self.send(**fields)
        return self.answer()

    def rebuild(self):
        """The next rebuild of a project that is followed."""
        return self.receive_through("summary")

    def expanded(self, count):
        """The names of the next `count` scenarios that are expanded in a project that is followed."""
        return Reply(None, [self.receive_through("scenario").events[-1] for _ in range(count)]).statuses

    def read_to_end(self):
        with suppress(ConnectionError):
            self.lines.read()
