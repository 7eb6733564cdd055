package ladder

import (
	"context"
	"slices"
	"testing"

	"github.com/invar/invar/frontend"
	"github.com/invar/invar/internal/horn/derivation"
	"github.com/invar/invar/internal/horn/trace"
	"github.com/invar/invar/internal/horn/transform"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
)

// alone returns the task of deciding clauses with one step.
func alone(t *testing.T, step, clauses string) Task {
	t.Helper()
	sys, err := frontend.Parse(t.Context(), "test.smt2", []byte("(set-logic HORN)"+clauses+"(check-sat)"), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	solver, err := smt.Open(smt.Config{Name: "builtin"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(solver.Close)
	others := slices.DeleteFunc(Names(), func(name string) bool { return name == step })
	return Task{Original: sys, Cut: transform.CutPoints(t.Context(), sys), Solver: solver, Without: others, Logf: t.Logf}
}

// walk fails in many ways, at every depth.
const walk = `(declare-fun P (Int) Bool) (assert (P 0))
	(assert (forall ((x Int) (y Int)) (=> (and (P x) (or (= y (+ x 1)) (= y (- x 2)) (= y (+ x 5)))) (P y))))
	(assert (forall ((x Int)) (=> (P x) (< x 1))))`

func TestSpuriousDerivationsDoNotEndTheSearch(t *testing.T) {
	task, replays := alone(t, "bmc", walk), 0
	task.Replay = func(_ context.Context, d *derivation.Step) *trace.Trace {
		if replays++; replays < 250 {
			return nil
		}
		return &trace.Trace{Fails: d.Rule.Fails}
	}
	if o := Solve(t.Context(), task); len(o.Traces) != 1 {
		t.Errorf("no failure after %d replays", replays)
	}
}

func TestALongReplayIsTriedAgain(t *testing.T) {
	task := alone(t, "bmc", `(declare-fun P (Int) Bool) (assert (P 0))
		(assert (forall ((x Int)) (=> (and (P x) (< x 1)) (P (+ x 1))))) (assert (forall ((x Int)) (=> (P x) (< x 1))))`)
	task.Replay = func(ctx context.Context, d *derivation.Step) *trace.Trace {
		if work.Spend(ctx, replayBudget+1) != nil {
			return nil
		}
		return &trace.Trace{Fails: d.Rule.Fails}
	}
	if o := Solve(t.Context(), task); len(o.Traces) != 1 {
		t.Error("the failure was given up")
	}
}

// A hesitant solver cannot decide its first few queries.
type hesitant struct {
	smt.Solver
	doubts int
}

func (s *hesitant) Check(ctx context.Context, facts []*logic.Formula, assumptions ...*logic.Formula) (smt.Answer, error) {
	if s.doubts--; s.doubts >= 0 {
		return smt.Answer{}, smt.ErrUnknown
	}
	return s.Solver.Check(ctx, facts, assumptions...)
}

func TestOnlyRepeatedlyUndecidedQueriesEndASearch(t *testing.T) {
	for doubts, failures := range map[int]int{2: 1, 1 << 30: 0} {
		task := alone(t, "pdr", walk)
		task.Solver = &hesitant{task.Solver, doubts}
		if o := Solve(t.Context(), task); len(o.Traces) != failures || o.Interruption != nil {
			t.Errorf("%d doubts: %d failures, interrupted by %v", doubts, len(o.Traces), o.Interruption)
		}
	}
}

func TestAStepThatHasSpentItsBudgetGetsAnotherTurn(t *testing.T) {
	r := newRun(alone(t, "pdr", walk))
	silent := step{name: "pdr", try: func(ctx context.Context, _ *run) error {
		_ = work.Spend(ctx, 100)
		return nil
	}}
	for budget, want := range map[int]bool{50: false, 200: true} {
		if finished, err := r.attempt(t.Context(), silent, budget); finished != want || err != nil {
			t.Errorf("with %d units: finished = %v, error %v", budget, finished, err)
		}
	}
}
