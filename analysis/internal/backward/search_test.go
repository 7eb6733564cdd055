package backward_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/invar/invar/analysis/internal/backward"
	"github.com/invar/invar/analysis/internal/certify"
	"github.com/invar/invar/analysis/internal/replay"
	"github.com/invar/invar/frontend"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

// In lock, a client that holds the lock (pc 2) adds to n. Each takes its turn when it likes.
const lock = `(declare-fun P (Real Real Bool Real) Bool)
	(assert (P 0.0 0.0 false 0.0))
	(assert (forall ((a Real) (b Real) (held Bool) (n Real) (c Real) (h Bool) (m Real))
		(=> (and (P a b held n) (or
			(and (= a 0.0) (= c 1.0) (= h held) (= m n))
			(and (= a 1.0) (not held) (= c 2.0) h (= m n))
			(and (= a 2.0) (= c 0.0) (not h) (= m (+ n 1.0)))))
		(P c b h m))))
	(assert (forall ((a Real) (b Real) (held Bool) (n Real)) (=> (P a b held n) (P b a held n))))`

func TestLock(t *testing.T) {
	for failure, safe := range map[string]bool{
		"(and (= a 2.0) (= b 2.0))":  true,
		"(and (= a 2.0) (not held))": true,
		"(and (= a 2.0) (= b 1.0))":  false,
		"(> n 50.0)":                 false, // after more than 150 steps
	} {
		sys := parse(t, lock+"(assert (forall ((a Real) (b Real) (held Bool) (n Real)) (=> (and (P a b held n) "+failure+") false)))")
		if got := decide(t, sys); got != safe {
			t.Errorf("%s: safe = %v", failure, got)
		}
	}
}

// No random choice meets the sum that each step asks for, so only refuted guesses lead there.
func TestFindsAFailureThatRandomRunsMiss(t *testing.T) {
	sys := parse(t, `(declare-fun P (Int Int) Bool) (assert (P 0 0))
		(assert (forall ((k Int) (sum Int) (key Int)) (=> (P k sum) (P (ite (= sum (+ 977 (* 31 k))) (+ k 1) 0) (+ sum key)))))
		(assert (forall ((k Int) (sum Int)) (=> (and (P k sum) (>= k 8)) false)))`)
	if decide(t, sys) {
		t.Error("the failure was missed")
	}
}

func TestDecidesRandomFiniteSystems(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 0))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		number := func() string { return pick("x", "y", "x", "y", "n", "0", "(+ x 1)", "(+ y 2)", "(- x y)") }
		truth := func() string {
			return pick("p", "(not p)", "b", "true", "(= x 0)", "(< x y)", "(= (mod y 2) 0)", "(< n y)", "(= (+ x y) 3)")
		}
		var text strings.Builder
		text.WriteString("(declare-fun P (Bool Int Int) Bool) (declare-fun Q (Bool Int Int) Bool) (assert (P false 0 0))")
		clause := func(condition, head string) {
			fmt.Fprintf(&text, "(assert (forall ((p Bool) (b Bool) (x Int) (y Int) (n Int)) (=> (and (%s p x y) (<= 0 n 2) %s) %s)))", pick("P", "Q"), condition, head)
		}
		for range 6 {
			x, y := number(), number()
			clause(fmt.Sprintf("(or %s %s) (<= 0 %s 7) (<= 0 %s 7)", truth(), truth(), x, y), fmt.Sprintf("(%s %s %s %s)", pick("P", "Q"), truth(), x, y))
		}
		clause(fmt.Sprintf("%s (= %s 5)", truth(), number()), "false")
		t.Run(fmt.Sprint(seed), func(t *testing.T) { verdicts[decide(t, parse(t, text.String()))]++ })
	}
	if min(verdicts[true], verdicts[false]) < 15 {
		t.Errorf("the systems are one-sided: %v", verdicts)
	}
}

func TestGoesOnToProveWhatIsStillWanted(t *testing.T) {
	sys := parse(t, lock+`(assert (forall ((a Real) (b Real) (held Bool) (n Real)) (=> (P a b held n) (< n 3.0))))
		(assert (forall ((a Real) (b Real) (held Bool) (n Real)) (=> (P a b held n) (< (+ a b) 4.0))))`)
	search, solver := backward.New(sys), open(t)
	first := run(t, search, solver, func(*system.Assertion) bool { return true })
	if first.Counterexample == nil || first.Counterexample.Rule.Fails != sys.Assertions[0] {
		t.Fatalf("the first assertion did not fail: %v", first)
	}
	second := run(t, search, solver, func(a *system.Assertion) bool { return a == sys.Assertions[1] })
	if open := unproved(t, sys, second.Invariants); len(open) != 1 || open[sys.Assertions[0]] == nil {
		t.Errorf("%v leaves %v", second.Invariants, open)
	}
}

func TestNoSearchWithSeveralSources(t *testing.T) {
	if backward.New(parse(t, `(declare-fun P (Int) Bool) (assert (forall ((a Int) (b Int)) (=> (and (P a) (P b)) (P (+ a b)))))`)) != nil {
		t.Error("there is a search")
	}
}

// decide reports whether sys is safe, and checks the proof or the counterexample.
func decide(t *testing.T, sys *system.System) (safe bool) {
	t.Helper()
	outcome := run(t, backward.New(sys), open(t), func(*system.Assertion) bool { return true })
	if d := outcome.Counterexample; d != nil && replay.Confirm(t.Context(), sys, d) == nil {
		t.Fatal("the counterexample does not replay")
	} else if d == nil && len(unproved(t, sys, outcome.Invariants)) > 0 {
		t.Fatalf("%v does not prove the assertions", outcome.Invariants)
	}
	return outcome.Counterexample == nil
}

// run interrupts a search again and again, until it has an outcome.
func run(t *testing.T, search *backward.Search, solver smt.Solver, wanted func(*system.Assertion) bool) backward.Outcome {
	t.Helper()
	for budget := 1; budget < 2_000_000; budget += 1 + budget/4 {
		ctx, meter := work.Limit(t.Context(), budget)
		outcome, err := search.Run(ctx, solver, nil, wanted)
		if meter.Stop(); err == nil {
			return outcome
		} else if !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	}
	t.Fatal("undecided")
	return backward.Outcome{}
}

// unproved returns what the invariants, which must be inductive, do not prove.
func unproved(t *testing.T, sys *system.System, invariants system.Invariants) map[*system.Assertion]*certify.Breach {
	t.Helper()
	solver, model := open(t), system.Model{}
	for l, f := range invariants {
		model[l] = system.Definition{Holds: f, Where: logic.True()}
	}
	if breach, err := certify.Escape(t.Context(), solver, sys, model); breach != nil || err != nil {
		t.Fatalf("%v is not inductive: %v, %v", invariants, breach, err)
	}
	failures, err := certify.Failures(t.Context(), solver, sys, model)
	if err != nil {
		t.Fatal(err)
	}
	return failures
}

func open(t *testing.T) smt.Solver {
	t.Helper()
	solver, err := smt.Open(smt.Config{Name: "builtin"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(solver.Close)
	return solver
}

func parse(t *testing.T, text string) *system.System {
	t.Helper()
	sys, err := frontend.Parse(t.Context(), "test.smt2", []byte("(set-logic HORN)"+text+"(check-sat)"), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return sys
}
