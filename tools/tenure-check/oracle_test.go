package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The checker is compared with an oracle on random functions: each is run for every value of its
// conditions, which says for certain whether it has a mistake.

const (
	conditions = 4
	variables  = 2
)

// machine runs a random function. A variable holds 0, for undefined, or the number of a reference.
type machine struct {
	inputs         int
	variables      [variables]int
	live           map[int]bool
	made           int
	faulty, jumped bool
}

// statement is C source and what it does.
type statement struct {
	text string
	run  func(*machine)
}

func sequence(parts ...statement) (s statement) {
	for _, part := range parts {
		s.text += part.text
	}
	s.run = func(m *machine) {
		for _, part := range parts {
			if !m.jumped {
				part.run(m)
			}
		}
	}
	return s
}

func acquire(v int) statement {
	return statement{fmt.Sprintf("v[%d] = make(h); ", v), func(m *machine) {
		m.made++
		m.variables[v], m.live[m.made] = m.made, true
	}}
}

func release(v int) statement {
	return statement{fmt.Sprintf("drop(h, v[%d]); ", v), func(m *machine) {
		m.faulty = m.faulty || m.variables[v] != 0 && !m.live[m.variables[v]]
		delete(m.live, m.variables[v])
	}}
}

func reset(v int) statement {
	return statement{fmt.Sprintf("v[%d] = (tn_value){0}; ", v), func(m *machine) { m.variables[v] = 0 }}
}

func randomStatement(r *rand.Rand, depth int) statement {
	v, c, laps := r.IntN(variables), r.IntN(conditions), r.IntN(4)
	block := func() statement { return sequence(randomStatement(r, depth-1), randomStatement(r, depth-1)) }
	switch choice := r.IntN(16); {
	case depth > 0 && choice < 7:
		yes, no := block(), randomStatement(r, depth-1)
		return statement{fmt.Sprintf("if (c%d) { %s} else { %s} ", c, yes.text, no.text), func(m *machine) {
			if m.inputs>>c&1 == 1 {
				yes.run(m)
			} else {
				no.run(m)
			}
		}}
	case depth > 0 && choice < 9:
		body := block()
		return statement{
			fmt.Sprintf("for (int i = 0; i < %d; i++) { %s} ", laps, body.text),
			sequence(slices.Repeat([]statement{body}, laps)...).run,
		}
	case choice == 9:
		return statement{"goto out; ", func(m *machine) { m.jumped = true }}
	case choice == 10:
		return statement{"v[0] = v[1]; ", func(m *machine) { m.variables[0] = m.variables[1] }}
	case choice == 11:
		return acquire(v)
	case choice == 12:
		return release(v)
	case choice%2 == 0:
		return sequence(release(v), reset(v))
	}
	return sequence(release(v), acquire(v))
}

func isFaulty(body, end statement) bool {
	for inputs := range 1 << conditions {
		m := &machine{inputs: inputs, live: map[int]bool{}}
		body.run(m)
		m.jumped = false
		if end.run(m); m.faulty || len(m.live) > 0 {
			return true
		}
	}
	return false
}

func TestRandomFunctionsAreJudgedAsByRunningThem(t *testing.T) {
	const functions = 600
	lines := []string{
		"#include <tenure.h>",
		"static tn_value make(tn_heap *h) { return tn_object(h); }",
		"static void drop(tn_heap *h, tn_value v) { tn_value_free(h, v); }",
	}
	r, end := rand.New(rand.NewPCG(1, 2)), sequence(release(0), release(1))
	faulty := map[int]bool{}
	for i := range functions {
		body := sequence(randomStatement(r, 3), randomStatement(r, 2))
		lines = append(lines, fmt.Sprintf(
			"void f%d(tn_heap *h, int c0, int c1, int c2, int c3) { tn_value v[2] = {0}; %s out: %s}", i, body.text, end.text))
		if isFaulty(body, end) {
			faulty[len(lines)] = true
		}
	}
	if len(faulty) < functions/5 || len(faulty) > functions*4/5 {
		t.Fatalf("%d of %d are faulty: too one-sided a test", len(faulty), functions)
	}
	inProject(t, map[string]string{"random.c": strings.Join(lines, "\n")})
	reported := map[int]bool{}
	for _, m := range warningLine.FindAllStringSubmatch(expect(t, "random.c", exitFindings), -1) {
		line, _ := strconv.Atoi(strings.TrimPrefix(m[1], "random.c:"))
		reported[line] = true
	}
	for i, text := range lines {
		if reported[i+1] != faulty[i+1] {
			t.Errorf("faulty is %v, reported is %v: %s", faulty[i+1], reported[i+1], text)
		}
	}
}
