"""Long and runaway expansions, and slow clients: each is nobody else's problem."""

from contextlib import suppress

from harness import PATIENCE
from rig import ENDLESS, NO_STEP_LIMIT, DaemonTest, is_sanitized, replace, until

RUNAWAYS = {
    "recursion": ("@#define f(n) = f(n + 1)\n@{f(0)}\n", "--max-depth"),
    "macro": ("@#macro m()\n@#call m()\n@#endmacro\n@#call m()\n", "--max-depth"),
    "brackets": ("@{" + "(" * 100_000 + "1" + ")" * 100_000 + "}\n", "--max-depth"),
    "loop": (ENDLESS, "--max-steps"),
    "range": ("@{length([i for i in 1:1e12])}\n", "--max-"),
    "product": ("@{length([1, 2, 3] ^ 40)}\n", "--max-"),
    "string": ('@#define s = "x"\n@#while true\n@#define s = s + s\n@#endwhile\n', "--max-"),
    "output": ("@#while true\n" + "x" * 10_000 + "\n@#endwhile\n", "--max-output"),
}


class LongExpansions(DaemonTest):
    def test_one_holds_up_neither_status_nor_another_project(self):
        other = self.write(self.outside / "other.mod", "one\n")
        client = self.start_endless_build("cdefghij")
        self.assertTrue(self.call("status").of("project")[0]["busy"])
        self.call("build", cwd=self.outside)
        replace(other, "two\n")
        until(lambda: (self.outside / "build/other.mod").read_text() == "two\n")
        self.assertIsNone(client.poll())

    def test_one_is_cancelled_by_a_save_and_its_client_gets_the_new_result(self):
        client = self.start_endless_build()
        replace(self.root / "scenarios/c.mod", "mended\n")
        self.assertEqual(client.wait(PATIENCE), 0)
        self.assertOutputs(a="a one\n", c="mended\n")

    def test_one_that_a_save_began_is_cancelled_by_the_next(self):
        self.build(NO_STEP_LIMIT)
        with self.server.set_to_work():
            replace(self.shared, ENDLESS)
        replace(self.shared, self.word("two"))
        until(lambda: (self.output("a"), self.output("b")) == ("a two\n", "b two\n"))

    def test_one_is_cancelled_when_a_file_that_it_missed_appears(self):
        self.build(NO_STEP_LIMIT)
        with self.server.set_to_work():
            replace(self.root / "scenarios/c.mod", f'@#if !exists("new/x")\n{ENDLESS}@#endif\nfound\n')
        self.write("scenarios/new/x", "")
        until(lambda: self.output("c") == "found\n")

    def test_a_save_during_an_unwatched_one_is_not_recorded_as_built(self):
        slow = "@#for i in 1:3000\n@#for j in 1:3000\n@#define k = i * j\n@#endfor\n@#endfor\n"
        self.write("scenarios/c.mod", '@#include "../model/shared.inc"\n'
                                      f'@#if WORD == "one"\n{slow}@#endif\n@{{WORD}}\n')
        with self.server.set_to_work():
            client = self.spawn_build("--no-watch")
        with self.server.paused():
            self.shared.write_text(self.word("two"))
        self.assertEqual(client.wait(PATIENCE), 0)
        self.build()
        self.assertOutputs(a="a two\n", c="two\n")


class Runaways(DaemonTest):
    def test_each_fails_alone_and_names_its_limit(self):
        if not is_sanitized():  # A sanitizer reserves terabytes of addresses.
            self.restart_daemon(under=["prlimit", f"--as={2**31}"])
        for name, (text, _) in RUNAWAYS.items():
            self.write(f"scenarios/{name}.mod", text)
        reply = self.build("-j2", "--max-steps=2M", "--max-memory=32M", "--max-output=16M", status=1)
        errors = {event["scenario"]: event["message"] for event in reply.of("diagnostic")
                  if event["severity"] == "error"}
        for name, (_, flag) in RUNAWAYS.items():
            self.assertIn(flag, errors[f"scenarios/{name}"])
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])

    def test_a_cap_on_memory_below_the_limits_fails_only_that_scenario(self):
        if is_sanitized():
            self.skipTest("a sanitizer cannot run under a cap on addresses")
        self.restart_daemon(under=["prlimit", f"--as={2**29}"])
        for name in ("string", "output", "range", "product"):
            with self.subTest(name):
                self.write("scenarios/c.mod", RUNAWAYS[name][0])
                reply = self.build("-j2", "--no-watch", status=None)
                self.assertEqual(reply.statuses.get("c"), "failed", reply.text)
                self.assertOutputs(a="a one\n", b="b one\n")


class SlowClients(DaemonTest):
    def test_silent_ones_hold_up_nobody(self):
        self.connect()
        self.connect().send_bytes(b'{"protocol":1,"requ')
        self.assertBuilds("abc")

    def test_one_that_reads_nothing_holds_up_nobody(self):
        self.write("scenarios/c.mod", '@#for i in 1:100\n@#echo sprintf("%01000d", i)\n@#endfor\n')
        self.add_scenarios(range(200))
        deaf = self.connect()
        for _ in range(30):
            deaf.send(request="build", root=str(self.root), watch=True)
        self.connect().send(request="build", root=str(self.root), watch=True, follow=True)
        self.build()
        for word in ("two", "six"):
            with self.watcher_expands(202):
                self.shared.write_text(self.word(word))

    def test_one_that_only_sends_does_not_fill_the_daemons_memory(self):
        greedy = self.connect()
        greedy.socket.setblocking(False)
        sent = 0
        for _ in range(200):
            with suppress(BlockingIOError, ConnectionError):
                sent += greedy.socket.send(b'{"protocol":1,"request":"status"}\n' * 30_000)
            self.connect().ask(request="status")
        self.assertLess(sent, 2**25)
