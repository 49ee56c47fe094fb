"""The daemon as a process: starting, ending, its socket, and clients that behave badly."""

import json
import os
import random
import socket
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from harness import MODMACROD, PATIENCE
from rig import DaemonTest, replace, until

NOBODY = 65534


def processes_using(path):
    """The ids of those that were given this socket."""
    found = []
    for environment in Path("/proc").glob("[0-9]*/environ"):
        with suppress(OSError):
            if b"MODMACRO_SOCKET=%s\0" % bytes(path) in environment.read_bytes():
                found.append(environment.parent.name)
    return found


class Starting(DaemonTest):
    def test_a_stale_socket_is_replaced(self):
        self.kill_daemon()
        self.assertTrue(self.socket.is_socket())
        self.build()
        self.assertOutputs(c="c\n")

    def test_a_file_at_the_sockets_path_is_left_alone(self):
        self.stop_daemon()
        self.socket.write_text("mine")
        self.assertIn(self.socket.name, self.build(status=3).text)
        self.assertEqual(self.socket.read_text(), "mine")

    def test_twenty_clients_at_once_start_one_daemon(self):
        self.kill_daemon()
        with ThreadPoolExecutor(20) as pool:
            replies = list(pool.map(lambda _: self.build(), range(20)))
        self.assertEqual(sum(reply.counts("expanded")[0] for reply in replies), 3)
        self.assertEqual(self.expansions(), 3)
        until(lambda: len(processes_using(self.socket)) == 1)

    def test_a_second_daemon_leaves_the_first_in_place(self):
        self.spawn(MODMACROD, stderr=subprocess.DEVNULL).wait(PATIENCE)
        self.assertEqual(self.connect().hello["pid"], self.server.pid)

    def test_a_socket_path_too_long_for_an_address(self):
        self.stop_daemon()
        (self.scratch / ("long" * 40)).mkdir()
        self.env["MODMACRO_SOCKET"] = str(self.scratch / ("long" * 40) / "socket")
        self.build()
        self.assertEqual(self.daemon()["expansions"], 3)
        self.assertTrue(stat.S_ISSOCK(os.stat(self.env["MODMACRO_SOCKET"]).st_mode))

    def test_a_daemon_of_another_version_is_replaced(self):
        self.stop_daemon()
        for hello in ({"protocol": 1, "version": "0.0.1"}, {"protocol": 99, "version": "99.0.0"}):
            with self.subTest(hello), ThreadPoolExecutor(1) as pool:
                request = pool.submit(self.serve_one_request, self.listen(), hello)
                self.build()
                self.assertEqual(request.result()["request"], "stop")
                self.call("stop")

    def serve_one_request(self, listener, hello):
        with listener.accept()[0] as connection, connection.makefile("rw") as stream, listener:
            print(json.dumps({"event": "hello", "pid": os.getpid(), **hello}), file=stream, flush=True)
            request = json.loads(stream.readline())
            self.socket.unlink()
            print('{"event":"done","status":0}', file=stream, flush=True)
            return request


class Ending(DaemonTest):
    def test_stop_returns_once_it_is_gone(self):
        self.build()
        self.call("stop")
        self.assertFalse(self.socket.exists())
        self.assertEqual(self.server.process.wait(PATIENCE), 0)

    def test_sigterm_ends_an_endless_expansion_and_fails_its_client(self):
        client = self.start_endless_build()
        self.stop_daemon()
        self.assertEqual(client.wait(PATIENCE), 3)
        self.assertFalse(self.socket.exists())

    def test_a_client_whose_daemon_is_killed_fails(self):
        client = self.start_endless_build()
        self.kill_daemon()
        self.assertEqual(client.wait(PATIENCE), 3)


class NoDaemon(DaemonTest):
    def test_it_leaves_no_process_and_shares_the_cache(self):
        self.stop_daemon()
        self.assertBuilds("abc", "--no-daemon")
        self.assertEqual(processes_using(self.socket), [])
        self.assertFalse(self.socket.exists())
        self.start_daemon()
        self.assertBuilds("")

    def test_beside_a_daemon_each_knows_the_others_outputs(self):
        self.write("scenarios/c.mod", "@{X}\n")
        for value, flag in enumerate(("--no-watch", "--no-daemon") * 3):
            self.assertEqual(self.build(flag, f"-DX={value % 4}").messages("warning"), "")
            self.assertOutputs(c=f"{value % 4}\n")
        self.assertBuilds("", "-DX=1")

    def test_the_daemon_does_not_trust_its_memory_of_an_output(self):
        self.write("scenarios/c.mod", "@{X}\n")
        self.build("-DX=1")
        self.build("--no-daemon", "-DX=2")
        self.build("-DX=1")
        self.assertOutputs(c="1\n")
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])

    def test_racing_with_a_daemon_and_with_itself(self):
        names = self.add_scenarios(range(60))
        self.build()
        for word in ("two", "six", "ten"):
            replace(self.shared, self.word(word))
            with ThreadPoolExecutor(3) as pool:
                list(pool.map(self.build, ("--no-daemon", "--no-daemon", "-j2")))
            self.assertOutputs(**{name: f"{name} {word}\n" for name in names})
        self.assertEqual(len(self.outputs()), 63)


class BadClients(DaemonTest):
    def test_garbage_ends_only_its_own_connection(self):
        for garbage in (b"hello\n", b"[1]\n", b'{"request":\n', b"\0\xff\n", b"[" * 100_000 + b"\n",
                        random.Random(0).randbytes(10_000)):
            with self.subTest(garbage[:20]):
                connection = self.connect()
                connection.send_bytes(garbage)
                connection.read_to_end()
        self.assertBuilds("abc")

    def test_an_endless_line_is_cut_off(self):
        connection = self.connect()
        with self.assertRaises(ConnectionError):
            for _ in range(64):
                connection.send_bytes(b"x" * 2**20)
        self.assertBuilds("abc")

    def test_a_wrong_request_gets_a_reason_and_the_connection_goes_on(self):
        root, connection = str(self.root), self.connect()
        wrong = [{"request": "dance"}, {"request": 7}, {"root": None}, {"root": 7}, {"root": "relative"},
                 {"root": f"{root}/nowhere"}, {"root": str(self.shared)}, {"protocol": 99},
                 {"paths": "scenarios"}, {"paths": [7]}, {"paths": ["relative"]},
                 {"paths": [str(self.outside)]}, {"paths": [f"{root}/../outside"]},
                 {"flags": ["--nonsense"]}, {"flags": [None]}, {"output": "relative"}]
        for fields in wrong:
            with self.subTest(fields):
                reply = connection.ask(**{"request": "build", "root": root, **fields})
                self.assertEqual(reply.status, 2)
                self.assertNotEqual(reply.messages("error"), "")
        self.assertEqual(connection.ask(request="build", root=root, from_the_future=1).status, 0)

    def test_requests_may_come_in_pieces_or_together(self):
        connection = self.connect()
        request = json.dumps({"protocol": 1, "request": "build", "root": str(self.root)}).encode() + b"\n"
        connection.send_bytes(request[:9])
        self.call("status")
        connection.send_bytes(request[9:] + request)
        self.assertEqual([connection.answer().counts("expanded") for _ in range(2)], [(3,), (0,)])

    def test_a_client_killed_in_the_middle_of_a_build(self):
        client = self.start_endless_build()
        client.kill()
        client.wait()
        replace(self.root / "scenarios/c.mod", "c\n")
        self.build()
        self.assertOutputs(a="a one\n", c="c\n")

    def test_clients_that_leave_leave_no_descriptor_behind(self):
        self.build()
        self.call("wait")
        before = self.server.descriptor_count()
        for request in ("build", "wait", "list", "status") * 5:
            connection = self.connect()
            connection.send(request=request, root=str(self.root), follow=True)
            connection.close()
        self.call("wait")
        until(lambda: self.server.descriptor_count() <= before)


class OtherUsers(DaemonTest):
    """The folder and the socket are opened up, so that only the check of the peer is left."""

    def setUp(self):
        if os.geteuid() != 0:
            self.skipTest("only root can act as another user")
        super().setUp()

    @contextmanager
    def as_nobody(self):
        for folder in (self.scratch, self.socket.parent):
            folder.chmod(0o777)
        os.seteuid(NOBODY)
        try:
            yield
        finally:
            os.seteuid(0)

    def test_the_daemon_does_not_serve_one(self):
        self.assertEqual(self.socket.stat().st_mode & 0o077, 0)
        self.socket.chmod(0o777)
        received = b""
        with socket.socket(socket.AF_UNIX) as stranger, self.as_nobody():
            stranger.settimeout(PATIENCE)
            stranger.connect(str(self.socket))
            with suppress(ConnectionError):
                stranger.sendall(b'{"protocol":1,"request":"stop"}\n')
                received = stranger.recv(4096)
        self.assertNotIn(b"hello", received)
        self.assertEqual(self.connect().hello["pid"], self.server.pid)

    def test_the_client_does_not_talk_to_one(self):
        self.stop_daemon()
        with self.as_nobody():
            listener = self.listen()
        self.assertIn("user", self.build(status=3).text)
        with listener, listener.accept()[0] as connection:
            self.assertEqual(connection.recv(4096), b"")
        self.socket.unlink()


class FewDescriptors(DaemonTest):
    def setUp(self):
        super().setUp()
        self.restart_daemon(under=["prlimit", "--nofile=40"])

    def test_more_folders_than_descriptors(self):
        for number in range(100):
            self.write(f"scenarios/{number}/d.mod", '@#include "x.inc"\n')
            self.write(f"scenarios/{number}/x.inc", f"{number}\n")
        self.assertEqual(self.build("-j2").counts("written"), (103,))

    def test_more_projects_than_descriptors(self):
        for number in range(40):
            self.call("build", "-j2", cwd=self.write(self.outside / f"{number}/d.mod", "d\n").parent)

    def test_more_clients_than_descriptors(self):
        self.build()
        crowd = [socket.socket(socket.AF_UNIX) for _ in range(60)]
        for client in crowd:
            self.addCleanup(client.close)
            client.connect(str(self.socket))
        replace(self.shared, self.word("two"))
        until(self.server.is_idle)
        for client in crowd:
            client.close()
        until(lambda: self.output("a") == "a two\n")
        self.build()
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])
