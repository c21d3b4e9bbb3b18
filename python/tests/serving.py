"""A running `papu ui`, and requests to it as its page would make them."""

import http.client
import json
import subprocess
from urllib.parse import parse_qs, urlsplit


class Server:
    def __init__(self, *arguments):
        command = ["papu", "ui", "--no-open", *arguments]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        parts = urlsplit(self.address)
        self.port, self.host = parts.port, parts.netloc
        self.token = parse_qs(parts.query)["token"][0]

    def end(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def send(self, path, body=None, method="POST", **changes):
        """The response. `changes` are headers, of which None leaves one out."""
        headers = {"Host": self.host, "Authorization": f"Bearer {self.token}", **changes}
        headers = {name.replace("_", "-"): text for name, text in headers.items() if text}
        if body is not None and not isinstance(body, bytes):
            body = json.dumps(body).encode()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        connection.request(method, path, body, {"Connection": "close", **headers})
        return connection.getresponse()

    def ask(self, route, body=None):
        return json.load(self.send(f"/api/{route}", body))

    def draft(self, problem):
        return self.ask("file", problem.to_json().encode())["problem"]["draft"]


def until(response, key):
    """The first line of a search that has this key, or its fault."""
    for line in map(json.loads, response):
        if key in line or "fault" in line:
            return line.get(key, line)
    raise AssertionError(f"the search ended with no {key}")
