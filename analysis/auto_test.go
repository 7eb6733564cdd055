package analysis_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invar/invar/analysis"
	"github.com/invar/invar/analysis/internal/ladder"
	"github.com/invar/invar/internal/syntax/infix"
	"github.com/invar/invar/system"
)

// Each program is safe, and fails with its constant changed as shown.
var needs = []struct{ step, program, from, to string }{
	{"bounds", `int i = 0; while (i < 50) i++; assert(i == 50);`, "== 50", "== 49"},
	{"equalities", `int x = 0, y = 0; while (unknown()) { x += 4; y += 6; } assert(3*x == 2*y && x % 4 == 0);`, "% 4", "% 8"},
	{"relations", `int x, y, n; assume(n >= 0 && x <= 0 && y >= 0); int i = 0;
		while (i < n) { i++; x += 2; y += 3; } while (i > 0) { i--; x -= 2; y -= 3; } assert(x <= y);`, "x <= y", "x < y"},
	{"recurrences", `double x = 1, y = 0; while (unknown()) { double t = 0.7*x - 0.7*y; y = 0.7*x + 0.6*y; x = t; } assert(y <= 1.2);`, "1.2", "0.8"},
	{"products", `int n; assume(-5 < n && n < 5); while (n*n < 49) n++; assert(n == 7);`, "49", "50"},
	{"first-iteration", `int x, i = 0, n; assume(n > 0); while (i < n) { x = 2*i; i++; } assert(x == 2*n - 2);`, "n > 0", "n >= 0"},
	{"branches", `int x = 0, y = 0; while (x < 6000) { if (x < 4000) y++; else y -= 2; x++; } assert(y == 0);`, "4000", "4001"},
	{"premises", `int f, x = 0, y = 0; while (unknown()) { x++; y += f; } if (f == 3) assert(y == 3*x);`, "f == 3", "f >= 3"},
	{"values", `int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); } int main(void) { assert(fib(18) == 2584); }`, "2584", "2585"},
	{"residues", `(declare-fun P (Int Int Int) Bool)
		(assert (forall ((p Int)) (=> (<= 0 p 1) (P 0 0 p))))
		(assert (forall ((x Int) (y Int) (p Int)) (=> (P x y p) (P (+ x 1) (ite (= (mod x 2) p) (+ y 1) y) p))))
		(assert (forall ((x Int) (y Int) (p Int)) (=> (and (P x y p) (= x 2000000)) (= y 1000000))))`, "2000000", "2000001"},
	{"pdr", `(declare-fun P (Bool Bool Bool Bool) Bool) (assert (P true false false false))
		(assert (forall ((a Bool) (b Bool) (c Bool) (d Bool)) (=> (P a b c d) (P d a b c))))
		(assert (forall ((a Bool) (b Bool) (c Bool) (d Bool)) (=> (P a b c d) (not (and a b)))))`, "true false false", "true true false"},
}

var deciding = regexp.MustCompile(`([a-z-]+): decided`)

func TestEachStepProvesItsKind(t *testing.T) {
	provers := slices.DeleteFunc(ladder.Names(), func(name string) bool {
		return slices.Contains([]string{"slicing", "congruences", "carried-rows", "steady-rows", "octagons", "hull-rows", "bounds"}, name)
	})
	for _, c := range needs {
		t.Run(c.step, func(t *testing.T) {
			var log strings.Builder
			others := slices.DeleteFunc(slices.Clone(provers), func(name string) bool { return name == c.step })
			r := analyze(t, c.program, analysis.Options{Without: others, Log: &log})
			if step := deciding.FindStringSubmatch(log.String()); r.Verdict != analysis.Safe || step[1] != c.step {
				t.Errorf("%s:\n%s", r.Verdict, &log)
			}
		})
	}
}

func TestFormerNamesOfStepsAreAccepted(t *testing.T) {
	var log strings.Builder
	without := []string{"clauses", "unrolling", "backwards", "flags", "phases", "peeling", "random-runs"}
	r := analyze(t, `int i = 0; while (i < 5) i++; assert(i == 4);`, analysis.Options{Without: without, Log: &log})
	if r.Verdict != analysis.Unknown || strings.Contains(log.String(), "pdr:") || strings.Contains(log.String(), "bmc:") {
		t.Errorf("%s:\n%s", r.Verdict, &log)
	}
}

func TestChangedProgramsAreRefuted(t *testing.T) {
	for _, c := range needs {
		r := analyze(t, strings.Replace(c.program, c.from, c.to, 1), analysis.Options{})
		if r.Verdict != analysis.Unsafe || r.Trace == nil || len(r.Trace.Events) == 0 {
			t.Errorf("%s with %s: %s", c.step, c.to, r.Verdict)
		}
	}
}

func TestAutoGivesTheSameAnswerEveryTime(t *testing.T) {
	for _, c := range needs {
		answer := func() string {
			r := analyze(t, c.program, analysis.Options{})
			return fmt.Sprint(r.Verdict, r.Stats.Queries, r.Stats.Pivots, r.Invariants[0].Formula)
		}
		if first, second := answer(), answer(); first != second || !strings.HasPrefix(first, "safe") {
			t.Errorf("%s: %s, and then %s", c.step, first, second)
		}
	}
}

func TestEachAssertionHasItsOwnVerdict(t *testing.T) {
	r := analyze(t, `int i = 0, n = unknown(); while (i < n) i++;
		assert(i >= 0);
		assert(i != 1000000);
		volatile int v = 1; assert(v == 1);`, analysis.Options{Without: []string{"pdr", "random-runs"}})
	var got []analysis.Verdict
	for _, a := range r.Assertions {
		got = append(got, a.Verdict)
	}
	if fmt.Sprint(r.Verdict, got) != "unsafe[safe unsafe unknown]" || r.Trace.Inputs[0].Value != "1000000" || r.Assertions[2].Doubt == nil {
		t.Errorf("%s %v, trace %v", r.Verdict, got, r.Trace)
	}
}

func TestWithoutAssertionsAutoDescribesTheLoop(t *testing.T) {
	r := analyze(t, `int i = 0, s = 0; while (i < 10) { i++; s += 3; }`, analysis.Options{})
	if got := infix.Readable(last(r, system.Loop).Formula); r.Verdict != analysis.None || got != "3i = s, 0 <= i <= 10" {
		t.Errorf("%s: %s", r.Verdict, got)
	}
}
