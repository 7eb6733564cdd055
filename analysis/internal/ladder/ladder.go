// Package ladder is the engine auto: it decides assertions with no guidance from
// the user. It tries a list of steps from cheap to costly, and keeps what each has
// proved as a fact for the next.
//
// Steps get budgets of work and not of time, so a run that ends before its context
// does gives the same answer every time, on any number of cores. Nothing here is
// trusted: invariants go on to certification, and counterexamples come from a
// replay.
package ladder

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/invar/invar/domains"
	"github.com/invar/invar/internal/horn/derivation"
	"github.com/invar/invar/internal/horn/trace"
	"github.com/invar/invar/internal/horn/transform"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/internal/theory"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/strategy"
	"github.com/invar/invar/system"
)

// A Task is a System to decide.
type Task struct {
	Original *system.System
	Cut      *transform.Cut
	Solver   smt.Solver
	Spare    Spare    // nil keeps all steps on one core
	Without  []string // of Names and FormerNames
	Logf     func(format string, args ...any)
	// IsSlice says that Original leaves out much of a program. An assertion that its rules
	// fail is then given up at once.
	IsSlice bool
	// Deepen, unless it is nil, goes on with the program's own analysis, and reports whether
	// that has new facts. Proves tells which assertions it has proved.
	Deepen func(context.Context) (bool, error)
	Proves func(*system.Assertion) bool
	// Replay, unless it is nil, judges a derivation over Original, which is then an abstraction.
	Replay func(context.Context, *derivation.Step) *trace.Trace
	// Progress, unless it is nil, is told between steps what has been found so far.
	Progress func(Outcome)
}

// An Outcome is what Solve has found.
type Outcome struct {
	// Invariants are inductive for the cut points.
	Invariants system.Invariants
	// Defined gives the variables of the Invariants that are not their location's own.
	Defined map[*system.Location]system.Defined
	// Bounds are the least on each variable and guard, where those were found.
	Bounds map[*system.Location]domains.Bounds
	// Least says that the Invariants are just the Bounds.
	Least bool
	// Hints give the lemmas about applications that the Invariants rely on.
	Hints  []theory.Hint
	Traces map[*system.Assertion]*trace.Trace
	// Unproved counts the assertions that are open, refuted or given up.
	Unproved int
	Stats    strategy.Stats
	// Interruption is why Solve stopped with steps still to try, or nil.
	Interruption error
}

const (
	firstBudget = 2_000
	growth      = 3
	// From forkingBudget on, a round is long enough to be worth a second core.
	forkingBudget = 18_000
	// describingBudget keeps the analysis of a System without assertions cheap.
	describingBudget = 400_000
	// lastBudget ends a run that has no deadline: after about a minute, unless the System is wide.
	lastBudget = 2_000_000
)

// Solve works on the task until every assertion is decided, no step is left,
// or ctx is done.
func Solve(ctx context.Context, task Task) Outcome {
	r := newRun(task)
	lower, middle, upper := stagesOf(task.Original)
	if r.describing && r.IsSlice {
		return r.Outcome
	}
	if r.describing {
		lower, middle, upper = slices.DeleteFunc(lower, func(s step) bool { return !s.describes() }), nil, nil
	}
	r.Interruption = r.rounds(ctx, lower, middle, upper)
	r.publish()
	r.Stats = r.whole.stats
	return r.Outcome
}

// rounds tries the steps in turn, round after round with growing budgets.
func (r *run) rounds(ctx context.Context, lower, middle, upper stage) error {
	_, hasDeadline := ctx.Deadline()
	for budget := firstBudget; len(lower)+len(middle)+len(upper) > 0 && (hasDeadline || budget <= lastBudget); budget *= growth {
		err := r.round(ctx, budget, &lower)
		switch {
		case err != nil || r.done():
		case budget < forkingBudget || r.Spare == nil || len(middle) == 0 || len(upper) == 0:
			err = r.round(ctx, budget, &middle, &upper)
		default:
			err = r.forkedRound(ctx, budget, &middle, &upper)
		}
		if err != nil || r.done() || r.describing && budget >= describingBudget {
			return err
		}
	}
	return nil
}

// round gives each step a turn, and removes those that have finished.
func (r *run) round(ctx context.Context, budget int, stages ...*stage) error {
	for _, f := range stages {
		var unfinished stage
		for _, s := range *f {
			var finished bool
			var err error
			switch {
			case !r.whole.uses(s.name):
				finished = true
			case budget == firstBudget || budget*s.share >= 2*s.minimum:
				finished, err = r.attempt(ctx, s, max(s.minimum, budget*s.share))
			}
			if err != nil || r.done() {
				return err
			}
			if r.Progress != nil {
				r.publish()
				r.Progress(r.Outcome)
			}
			if !finished {
				unfinished = append(unfinished, s)
			}
		}
		*f = unfinished
	}
	return nil
}

func (r *run) attempt(ctx context.Context, s step, budget int) (finished bool, _ error) {
	open := len(r.open)
	limited, meter := work.Limit(ctx, budget)
	err := s.try(limited, r)
	spent := meter.Stop()
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	if err != nil && !errors.Is(err, context.Canceled) && !errors.Is(err, smt.ErrUnknown) {
		return false, err
	}
	// A step that has spent its budget may have cut a corner without saying so.
	finished = !meter.Exhausted() && !errors.Is(err, context.Canceled)
	status := map[bool]string{true: "finished", false: "paused"}[finished]
	if len(r.open) < open {
		status, r.slice = fmt.Sprintf("decided %d of %d open assertions", open-len(r.open), open), nil
	}
	r.Logf("%s: %s after %d units of work", s.name, status, spent)
	return finished, nil
}
