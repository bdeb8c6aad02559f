#!/bin/sh
# bad_input.sh SCHEME: bad source, bad files and runaway programs get a clear error, and no leak.
set -eu
scheme=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# expect STATUS WORDS ARGUMENT...
expect() {
  want=$1 words=$2 status=0
  shift 2
  "$scheme" "$@" >output 2>&1 || status=$?
  [ $status = "$want" ] && grep -qF -- "$words" output && return
  echo "scheme $*: want exit $want and \"$words\", got exit $status and:"
  cat output
  exit 1
}

# run STATUS WORDS SOURCE [OPTION...], where SOURCE is a format for printf
run() {
  want=$1 words=$2
  printf "$3" >p.scm
  shift 3
  expect "$want" "$words" "$@" p.scm
}

run 0 '"a\nb"' '\357\273\277; comment\r\n(write\r\n"a\r\nb")\r\n'
run 1 'p.scm:3: unbound variable: x' '\357\273\2771\r\n\r\nx\r\n'
run 1 "$(printf 'unbound variable: \357\274\241')" '\357\274\241'
run 1 'p.scm:2: this ( is never closed' '1\n(a\n(b)\n'
run 1 'p.scm:1: this ) closes nothing' '1)'
run 1 'p.scm:1: this string is never closed' '"a\nb\\'
run 1 'the only escapes are' '"\\q"'
run 1 'nothing follows this quote' "'"
run 1 'a dot must stand before the last item' "'(1 . 2 3)"
run 1 'a dot must stand before the last item' "'(. 2)"
run 1 'not an integer of 64 bits: 9223372036854775808' '9223372036854775808'
run 1 'not an integer of 64 bits: 1.5' '1.5'
run 1 'unknown syntax: #x' '#x'
run 1 'a control character' 'a\000b'
run 1 'may be UTF-16' '\377\376(\000)\000'
run 1 'p.scm:1: raised and not caught: (1 2)' "(raise '(1 2))"

expect 1 'cannot open absent.scm: No such file' absent.scm
expect 1 'cannot read .: Is a directory' .
run 1 'p.scm:1: cannot open no/where: No such file' '(open-output-file "no/where")'
run 1 'cannot write /dev/full: No space' '(display 1 (open-output-file "/dev/full"))'
expect 2 'usage:'
expect 2 'usage:' --memory lots p.scm

run 0 'open' '(define p (open-output-file "left")) (display "at exit" p) (display "open")'
grep -q 'at exit' left

runaway='(define (down n) (+ 1 (down n)))'
run 1 'p.scm:1: calls are nested' "$runaway (down 0)"
run 0 'survived' "$runaway (display (try (down 0) (lambda (e) 'survived)))"
run 1 'calls are nested' '(define x (list 1)) (set-car! x x) (display x)'
run 1 'calls are nested' "$(head -c 20000 /dev/zero | tr '\0' '(')"
(ulimit -s 256 && run 1 'stack' "$runaway (down 0)")
run 1 'memory' "(let grow ((all '())) (grow (cons 1 all)))" --memory 256
run 1 'memory' '1' --memory 1
