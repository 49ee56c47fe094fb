"""The user units, socket activation and the readiness notification."""

import configparser
import os
import shutil
import socket
import subprocess
import unittest

from harness import MODMACROD, PATIENCE, PROGRAMS
from rig import DaemonTest, until

needs_systemd = unittest.skipUnless(shutil.which("systemd-analyze"), "systemd is not installed")


class Systemd(DaemonTest):
    def setUp(self):
        super().setUp()
        self.stop_daemon()

    def unit(self, name):
        unit = configparser.ConfigParser(interpolation=None, strict=False)
        unit.read_string((PROGRAMS / "systemd" / name).read_text())
        return unit

    def test_the_units_agree_with_the_client(self):
        listener = self.unit("modmacro.socket")["Socket"]
        self.assertEqual(listener["ListenStream"], "%t/modmacro/socket")
        self.assertEqual((listener["SocketMode"], listener["DirectoryMode"]), ("0600", "0700"))
        self.assertEqual(self.unit("modmacro.service")["Service"]["Type"], "notify")

    @needs_systemd
    def test_systemd_accepts_the_units(self):
        installed = self.unit("modmacro.service")["Service"]["ExecStart"].split()[0]
        self.assertEqual(os.path.basename(installed.strip('"')), "modmacrod")
        units = [self.write(self.outside / unit.name, unit.read_text().replace(installed, str(MODMACROD)))
                 for unit in (PROGRAMS / "systemd").glob("modmacro.s*")]
        done = subprocess.run(["systemd-analyze", "--user", "--man=no", "verify", *units], text=True,
                              env={**self.env, "XDG_RUNTIME_DIR": str(self.scratch)}, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("modmacro", done.stderr)

    @needs_systemd
    def test_the_first_client_activates_it_and_the_socket_stays_systemds(self):
        passed = [f"--setenv={name}" for name in self.env if name.startswith(("XDG_", "MODMACRO_"))
                  or name.endswith("SAN_OPTIONS")]
        self.launch("systemd-socket-activate", f"--listen={self.socket}", *passed, MODMACROD)
        until(self.is_listening)
        self.build()
        self.assertEqual(self.connect().hello["pid"], self.server.pid)
        with self.watcher_expands(2):
            self.shared.write_text(self.word("two"))
        self.stop_daemon()
        self.assertTrue(self.socket.is_socket())

    def test_descriptors_meant_for_another_process_are_ignored(self):
        self.start_daemon(under=["env", "LISTEN_FDS=1", "LISTEN_PID=1"])
        self.assertBuilds("abc")

    def test_it_says_that_it_is_ready_once_it_listens(self):
        for name in (f"{self.scratch}/notify", f"@{self.scratch}/notify"):
            with self.subTest(name), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
                manager.bind(name.replace("@/", "\0/"))
                manager.settimeout(PATIENCE)
                self.launch("env", f"NOTIFY_SOCKET={name}", MODMACROD)
                self.assertIn(b"READY=1", manager.recv(4096).splitlines())
                self.assertEqual(self.connect().hello["pid"], self.server.pid)
                self.stop_daemon()
