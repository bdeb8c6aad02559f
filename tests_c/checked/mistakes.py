"""Usage: mistakes.py PROGRAM ASAN_PROGRAM SUPPRESSIONS [CLASS]. Checks who notices mistakes.c err."""
import os
import re
import resource
import signal
import subprocess
import sys
import unittest

PROGRAM, ASAN_PROGRAM, SUPPRESSIONS = sys.argv[1:4]
STALE_READS = [
    "bytes_of_a_freed_string", "bytes_of_a_freed_reference_to_a_live_string",
    "bytes_of_a_mutated_string", "scratch_of_a_closed_scope", "scratch_that_was_freed",
    "scratch_that_was_resized",
]


def run(*command, **variables):
    done = subprocess.run(command, capture_output=True, text=True,
                          env={**os.environ, "TENURE_CHECK": "1", **variables})
    return done.returncode, done.stderr


class Asan(unittest.TestCase):
    def test_each_stale_read_is_a_use_after_free(self):
        for mistake in STALE_READS:
            with self.subTest(mistake):
                status, errors = run(ASAN_PROGRAM, mistake)
                self.assertNotEqual(status, 0)
                self.assertRegex(errors, rf"SUMMARY: AddressSanitizer: heap-use-after-free .* {mistake}\n")


class Valgrind(unittest.TestCase):
    def test_each_stale_read_is_an_invalid_read(self):
        _, errors = run("valgrind", "--quiet", "--fair-sched=yes", f"--suppressions={SUPPRESSIONS}",
                        PROGRAM, *STALE_READS)
        readers = re.findall(r"Invalid read of size 1\n.* at \w+: (\w+) \(mistakes\.c:", errors)
        self.assertEqual(readers, STALE_READS, errors)


class Abort(unittest.TestCase):
    def check(self, outcome, status, misuses):
        self.assertEqual((outcome[0], outcome[1].count("tenure: misuse in tn_value_free")),
                         (status, misuses), outcome[1])

    def test_by_default_each_misuse_is_printed_and_survived(self):
        outcome = run(PROGRAM, "free_twice")
        self.check(outcome, 0, 2)
        self.assertRegex(outcome[1], r"\n    freed by tn_value_free at mistakes\.c:\d+ \(free_twice\)\n")

    def test_the_variable_aborts_after_the_first_report(self):
        self.check(run(PROGRAM, "free_twice", TENURE_ABORT="1"), -signal.SIGABRT, 1)

    def test_the_option_aborts_outside_checked_mode_too(self):
        self.check(run(PROGRAM, "free_twice", "with_option", TENURE_CHECK="0"), -signal.SIGABRT, 1)

    def test_a_leak_is_no_misuse(self):
        outcome = run(PROGRAM, "leak", TENURE_ABORT="1")
        self.check(outcome, 0, 0)
        self.assertIn("leaked", outcome[1])


resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
unittest.main(argv=sys.argv[:1] + sys.argv[4:])
