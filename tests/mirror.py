"""A loopback stand-in for the public elevation servers, with the faults that real ones have."""

import contextlib
import re
import socket
import ssl
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

SIGN_IN = b"<html><body><form>Sign in to the hotel's network</form></body></html>"


def self_signed(path):
    """A certificate for loopback that no system trusts, as a company's is. Its key lies beside it."""
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", path.with_suffix(".key")]
    names = ["-subj", f"/CN={path.stem}", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(["openssl", "req", "-x509", *key, *names, "-out", path], check=True, capture_output=True)
    return path


class Mirror(ThreadingHTTPServer):
    """Serves the files under its `folders`, by HEAD and by range. It also answers as a proxy would, from the same files.

    `fault` names a method of `Handler` or is a status. It strikes the next `times` requests, or with `in_blocks` only
    those for bytes past a file's header. `log` has the path, first byte and count of bytes of each request.
    With a `certificate` from `self_signed`, it speaks HTTPS.
    """

    def __init__(self, *folders, certificate=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.folders, self.log, self.logins = [*map(Path, folders)], [], set()
        self.url, self.released = f"http{'s' * bool(certificate)}://127.0.0.1:{self.server_port}", threading.Event()
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate, certificate.with_suffix(".key"))
            self.socket = context.wrap_socket(self.socket, server_side=True)
        self.fail(None)
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def fail(self, fault, times=10**6, in_blocks=False, only=""):
        self.fault, self.times, self.in_blocks, self.only = fault, times, in_blocks, only

    def stop(self):
        self.released.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, address):
        """A client that gives up is no error here."""

    @property
    def blocks(self):
        """The requests for more than a header."""
        return [entry for entry in self.log if entry[1]]


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        server, path = self.server, urlsplit(self.path).path.lstrip("/")
        file = next((folder / path for folder in server.folders if (folder / path).is_file()), None)
        self.content = file.read_bytes() if file else b""
        self.range = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        self.start, last = map(int, self.range.groups()) if self.range else (0, len(self.content))
        self.body = self.content[self.start : last + 1]
        server.log.append((path, self.start, len(self.body) * (self.command == "GET")))
        server.logins.add(self.headers.get("Proxy-Authorization"))
        if server.fault and server.times and server.only in path and (self.start or not server.in_blocks):
            server.times -= 1
            return self.answer(server.fault, b"") if isinstance(server.fault, int) else getattr(self, server.fault)()
        return self.part(self.body) if file else self.answer(404, b"")

    do_HEAD = do_GET  # noqa: N815

    def answer(self, status, body, length=None, **headers):
        self.send_response(status)
        for name, value in {"Content-Length": length or len(body), **headers}.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(body)

    def part(self, body):
        place = {"Content_Range": f"bytes {self.start}-{self.start + len(self.body) - 1}/{len(self.content)}"}
        self.answer(206 if self.range else 200, body, len(self.body), **(place if self.range else {}))

    def silent(self):
        self.server.released.wait(120)

    def hang_up(self):
        self.connection.shutdown(socket.SHUT_RDWR)

    def cut(self):
        self.part(self.body[: len(self.body) // 2])

    def cut_header(self):
        self.part(self.body[: len(self.body) // 3] if not self.start else self.body)

    def trickle(self):
        self.part(b"")
        for at in range(0, len(self.body) * (self.command == "GET"), 10):
            self.wfile.write(self.body[at : at + 10])
            if self.server.released.wait(0.1):
                return

    def sign_in(self):
        self.answer(200, SIGN_IN, Content_Type="text/html")

    def no_ranges(self):
        self.answer(200, self.content)

    def wrong_bytes(self):
        self.part(self.content[: len(self.body)])

    def zeros(self):
        self.part(bytes(len(self.body)))

    def flipped(self):
        """A few bytes in every thousand are spoilt, past the start."""
        body = bytearray(self.body)
        with contextlib.suppress(ValueError):
            body[20_000::5000] = bytes(byte ^ 4 for byte in body[20_000::5000])
        self.part(bytes(body))
