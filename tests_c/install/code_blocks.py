"""Usage: code_blocks.py PAGE. Checks the C and C++ blocks of a Markdown page, by their fence:

  c, cpp                  a whole program: it is compiled, linked and run, and must exit with 0
  c decl, cpp decl        compiled after tenure.h, or after tenure.hpp
  c excerpt, cpp excerpt  must stand, word for word, in one of the headers
  c check                 left to the tests of tenure-check

The environment gives SOURCE (the checkout), OUTPUT (the built libraries), HOST_CC and HOST_CXX.
"""
import os
import re
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

INCLUDE = Path(os.environ["SOURCE"], "include")
OUTPUT = os.environ["OUTPUT"]
COMPILERS = {
    "c": [os.environ["HOST_CC"], "-x", "c", "-std=gnu11"],
    "cpp": [os.environ["HOST_CXX"], "-x", "c++", "-std=c++17"],
}
HEADERS = {"c": "tenure.h", "cpp": "tenure.hpp"}
BLOCK = re.compile(r"^ *```([^\n]*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def run(command, **options):
    """Returns what went wrong, or None."""
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          errors="replace", timeout=60, **options)
    if done.returncode != 0:
        return f"{Path(command[0]).name} exited with {done.returncode}\n{done.stdout}"
    return None


def compile_block(language, source, *flags):
    warnings = ["-Wall", "-Wextra", "-Werror"]
    return run([*COMPILERS[language], *warnings, f"-I{INCLUDE}", "-", *flags], input=source)


def check_program(language, source):
    with tempfile.TemporaryDirectory() as directory:
        program = f"{directory}/program"
        link = ["-g", "-pthread", "-o", program, f"-L{OUTPUT}", "-ltenure", "-ldl", "-lm"]
        environment = {**os.environ, "LD_LIBRARY_PATH": OUTPUT}
        return compile_block(language, source, *link) or run(
            [program], cwd=directory, env=environment, stdin=subprocess.DEVNULL)


def check_block(language, kind, code, place):
    if kind == "":
        return check_program(language, place + code)
    if kind == "decl":
        source = f"#include <{HEADERS[language]}>\n{place}{code}"
        return compile_block(language, source, "-fsyntax-only")
    if kind == "excerpt":
        quoted = any(code in header.read_text() for header in INCLUDE.rglob("*.h*"))
        return None if quoted else "this is in none of the headers"
    return f"nothing checks a block fenced '{language} {kind}'"


def main(page):
    text = Path(page).read_text()
    checked = failed = 0
    for block in BLOCK.finditer(text):
        language, _, kind = block[1].strip().partition(" ")
        if language not in COMPILERS or kind.split()[:1] == ["check"]:
            continue
        line = text.count("\n", 0, block.start()) + 1
        fault = check_block(language, kind, textwrap.dedent(block[2]), f'#line {line + 1} "{page}"\n')
        checked += 1
        if fault:
            failed += 1
            print(f"{page}:{line}: {fault}")
    print(f"{failed} of {checked} blocks failed")
    return 1 if failed or not checked else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
