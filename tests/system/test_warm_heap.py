"""The malloc of a warm Octave's copies, called from Python."""

import os
import shutil
import signal
import subprocess
import sys
import unittest

from tracing import LIBRARY

START = """\
import ctypes, os, random, threading
c = ctypes.CDLL(None)
c.malloc.restype = c.realloc.restype = ctypes.c_void_p
c.realloc.argtypes = ctypes.c_void_p, ctypes.c_size_t
c.free.argtypes = c.malloc_usable_size.argtypes = ctypes.c_void_p,
early = c.malloc(2)
ctypes.memmove(early, b"ok", 2)
"""
SHUFFLE = """\
blocks = []

def shuffle():
    for _ in range(5000):
        size = random.randrange(1, random.choice((40, 1100, 5000)))
        block, text = blocks.pop(random.randrange(len(blocks))) if len(blocks) > 500 else (None, b"")
        assert not block or ctypes.string_at(block, len(text)) == text
        if block and size % 2:
            block = c.realloc(block, size)
            assert ctypes.string_at(block, min(size, len(text))) == text[:size]
        else:
            c.free(block)
            block = c.malloc(size)
        assert block % 16 == 0 and c.malloc_usable_size(block) >= size
        text = random.randbytes(size)
        ctypes.memmove(block, text, size)
        blocks.append((block, text))

random.seed(1)
shuffle()
thread = threading.Thread(target=shuffle)
thread.start()
thread.join()
many = [c.malloc(1024) for _ in range(40000)]
shuffle()
print(len(set(many)), [c.malloc_usable_size(many[i]) == 1024 for i in (0, -1)],
      ctypes.string_at(c.realloc(early, 500), 2))
"""


def with_heap(*command):
    environment = {**os.environ, "LD_PRELOAD": str(LIBRARY.with_name("modmacro-heap.so"))}
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def python(code, before=""):
    """`before` runs as in the warm Octave, and `code` as in its copy."""
    return with_heap(sys.executable, "-c", f"{START}{before}c.modmacro_heap_begin()\n{code}")


class Heap(unittest.TestCase):
    def test_blocks_keep_their_bytes_across_threads_and_when_the_pages_run_out(self):
        done = python(SHUFFLE)
        self.assertEqual((done.stdout, done.stderr), ("40000 [True, False] b'ok'\n", ""))

    def test_blocks_from_before_the_copy_keep_their_bytes(self):
        done = python("print(all(ctypes.string_at(block, 1000) == text for block, text in before))",
                      "before = [(c.malloc(1000), random.randbytes(1000)) for _ in range(5000)]\n"
                      "for block, text in before: ctypes.memmove(block, text, 1000)\n"
                      "if os.fork(): os._exit(os.waitstatus_to_exitcode(os.wait()[1]))\n")
        self.assertEqual((done.stdout, done.stderr, done.returncode), ("True\n", "", 0))

    def test_new_and_delete_share_the_blocks_of_malloc(self):
        done = python("for make, drop in ('_Znwm', '_ZdlPv'), ('_Znam', '_ZdaPvm'):\n"
                      "    make, drop = getattr(c, make), getattr(c, drop)\n"
                      "    make.restype, drop.argtypes = ctypes.c_void_p, [ctypes.c_void_p]\n"
                      "    block = make(1001); drop(block)\n"
                      "    print(c.malloc(1001) == block, make(0) != make(0), bool(make(5000)))")
        self.assertEqual((done.stdout, done.stderr), (2 * "True True True\n", ""))

    @unittest.skipUnless(shutil.which("octave"), "Octave is not installed")
    def test_octave_can_catch_a_new_that_finds_no_memory(self):
        done = with_heap("octave", "--no-window-system", "--norc", "--no-history", "--eval",
                         "try, ones(1e9, 1e8); catch problem, disp(problem.identifier), end")
        self.assertEqual((done.stdout, done.returncode), ("Octave:bad-alloc\n", 0))

    def test_a_second_free_ends_the_process(self):
        done = python("import resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
                      "block = c.malloc(1000); c.free(block); print('once', flush=True); c.free(block)")
        self.assertEqual((done.stdout, done.returncode), ("once\n", -signal.SIGABRT))
