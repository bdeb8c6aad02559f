"""Usage: pprof.py GO SAMPLE.c. Has `go tool pprof` read the sample's profile."""
import re
import subprocess
import sys
import unittest
from pathlib import Path

GO, SOURCE = sys.argv[1:]


def pprof(*options):
    done = subprocess.run([GO, "tool", "pprof", *options, "heap.pprof"],
                          capture_output=True, text=True, check=True)
    assert not done.stderr, done.stderr
    return done.stdout


def place(function, comment):
    lines = Path(SOURCE).read_text().splitlines()
    number, = (i + 1 for i, line in enumerate(lines) if f"/* pprof: {comment} */" in line)
    return function, f"sample.c:{number}"


class Profile(unittest.TestCase):
    def test_live_references_are_counted_by_their_stacks(self):
        table = pprof("-top", "-lines", "-tagfocus=call=tn_string")
        self.assertIn("Type: references", table)
        rows = re.findall(r"^ *(\d+) +\S+ +\S+ +(\d+) +\S+ +(\w+) .*?([^/]+:\d+)$", table, re.MULTILINE)
        self.assertEqual({(name, line): (int(own), int(total)) for own, total, name, line in rows}, {
            place("hold_some", "leaf"): (30, 30),
            place("main", "first caller"): (0, 20),
            place("main", "second caller"): (0, 10),
        })

    def test_references_that_host_objects_own_are_there_and_freed_ones_are_not(self):
        tags = re.findall(r"^ *(\d+)(?:\.0)? *\(.*\): (.*)$", pprof("-tags"), re.MULTILINE)
        self.assertEqual({name: int(count) for count, name in tags}, {
            "tn_string": 30, "tn_array": 2, "tn_value_copy": 1, "string": 30, "array": 2, "object": 1})


unittest.main(argv=sys.argv[:1])
