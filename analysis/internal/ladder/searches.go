package ladder

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/invar/invar/analysis/internal/backward"
	"github.com/invar/invar/analysis/internal/bmc"
	"github.com/invar/invar/analysis/internal/modes"
	"github.com/invar/invar/analysis/internal/pdr"
	"github.com/invar/invar/analysis/internal/replay"
	"github.com/invar/invar/internal/horn/derivation"
	"github.com/invar/invar/internal/horn/trace"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

// The steps in this file go on from where their last budget ran out.

// record closes the assertion that a real run has failed, if there is such a run.
func (r *run) record(t *trace.Trace) {
	if t != nil && r.open[t.Fails] {
		r.Traces[t.Fails] = t
		delete(r.open, t.Fails)
	}
}

// replayBudget is the least work that a replay may take. It cannot be resumed, and a
// long one is worth waiting for, so it may overdraw the budget of its step.
const replayBudget = 1_500_000

// confirm replays a derivation on the original System, and reports whether the budget
// was enough to tell if it is a real run.
func (r *run) confirm(ctx context.Context, d *derivation.Step) (told bool) {
	replaying, meter := work.Limit(work.Unlimited(ctx), max(replayBudget, work.Left(ctx)))
	if d, err := r.Cut.Expand(replaying, r.Solver, d); err == nil && r.Replay != nil {
		r.record(r.Replay(replaying, d))
	} else if err == nil {
		r.record(replay.Confirm(replaying, r.Original, d))
	}
	if r.IsSlice && r.open[d.Rule.Fails] {
		delete(r.open, d.Rule.Fails)
		r.givenUp++
	}
	_ = work.Spend(ctx, meter.Stop()) // if this ends the budget, the caller's next query reports it
	return !meter.Exhausted()
}

// patient lets a search outlive a few queries that the solver cannot decide. By its next
// turn there may be further facts, and the built-in solver tries for longer.
func patient(m move) move {
	chances := 3
	return func(ctx context.Context, r *run) error {
		err := m(ctx, r)
		if errors.Is(err, smt.ErrUnknown) && ctx.Err() == nil && chances > 0 {
			chances--
			return context.Canceled
		}
		return err
	}
}

// randomRuns runs a C program on random inputs.
func randomRuns() move {
	var seed uint64
	return func(ctx context.Context, r *run) error {
		program, runnable := r.Original.Program.(trace.Program)
		for first := seed; runnable && len(r.open) > 0; seed++ {
			if r.record(program.Explore(ctx, seed, r.wanted)); ctx.Err() != nil {
				if seed == first { // skip a seed only if it had the whole budget to itself
					seed++
				}
				return ctx.Err()
			}
		}
		return nil
	}
}

// deepen has a C program run its own abstract interpreter with more effort.
func deepen(ctx context.Context, r *run) error {
	for r.Deepen != nil && len(r.open) > 0 {
		if deeper, err := r.Deepen(ctx); !deeper {
			return err
		}
		maps.DeleteFunc(r.open, func(a *system.Assertion, _ bool) bool { return r.Proves(a) })
	}
	return nil
}

// bmcSearch looks for a derivation of a failure, with loops accelerated.
func bmcSearch() move {
	var search *bmc.Search
	var solver struct{ smt.Solver } // the search outlives forks, each of which has its own solver
	var long []*derivation.Step     // whose replays have run out of budget
	return func(ctx context.Context, r *run) error {
		if solver.Solver = r.Solver; search == nil {
			search = bmc.New(r.Cut.System, &solver)
		}
		replay := func(d *derivation.Step) {
			if !r.confirm(ctx, d) {
				long = append(long, d)
			}
		}
		long = slices.DeleteFunc(long, func(d *derivation.Step) bool { return !r.open[d.Rule.Fails] })
		if len(long) > 0 && work.Left(ctx) > replayBudget {
			d := long[0]
			long = long[1:]
			replay(d)
		}
		for {
			d, err := search.Run(ctx, r.whole.known, r.wanted)
			if d == nil && len(long) > 0 {
				return cmp.Or(err, context.Canceled) // a later turn has more to spend on them
			} else if d == nil {
				return err
			}
			replay(d)
		}
	}
}

// pdrSearch runs property-directed reachability, with the facts so far assumed in
// every frame.
func pdrSearch() move {
	var engine *pdr.Engine
	var bits *blasting                       // once the engine has needed them
	spurious := map[*system.Assertion]bool{} // the rules fail them, but no real run was seen to
	return func(ctx context.Context, r *run) error {
		wanted := func(a *system.Assertion) bool { return r.open[a] && !spurious[a] }
		if engine == nil {
			engine = pdr.New(r.Cut.System, r.Solver)
		}
		for slices.ContainsFunc(r.Original.Assertions, wanted) {
			outcome, err := engine.Run(ctx, r.whole.known, wanted)
			if d := outcome.Counterexample; d != nil {
				if d, err = bits.expand(d); err != nil {
					return err
				}
				r.confirm(ctx, d)
				if spurious[d.Rule.Fails] = true; bits == nil && r.open[d.Rule.Fails] {
					if bits = blast(r.Cut.System); bits != nil {
						engine, spurious[d.Rule.Fails] = pdr.New(bits.sys, r.Solver), false
					}
				}
				continue
			}
			return cmp.Or(err, bits.adopt(ctx, r, outcome.Invariants))
		}
		return nil
	}
}

// modeSearch finds the equalities of each mode of a wide System.
func modeSearch() move {
	var search *modes.Search
	return func(ctx context.Context, r *run) error {
		if search == nil && isWide(r.Cut.System) {
			search = modes.New(r.Cut.System)
		}
		if search == nil {
			return nil
		}
		invariants, err := search.Run(ctx, r.Solver, r.whole.known, r.wanted)
		if err != nil {
			return err
		}
		return r.adopt(ctx, invariants, true)
	}
}

// backwardSearch collects the states that lead to a failure, widened as far as sampled
// runs allow.
func backwardSearch() move {
	var search *backward.Search
	spurious := map[*system.Assertion]bool{}
	return func(ctx context.Context, r *run) error {
		wanted := func(a *system.Assertion) bool { return r.open[a] && !spurious[a] }
		if search == nil {
			search = backward.New(r.Cut.System)
		}
		for search != nil && slices.ContainsFunc(r.Original.Assertions, wanted) {
			outcome, err := search.Run(ctx, r.Solver, r.whole.known, wanted)
			if err != nil {
				return err
			}
			d := outcome.Counterexample
			if d == nil {
				return r.adopt(ctx, outcome.Invariants, false)
			}
			r.confirm(ctx, d)
			spurious[d.Rule.Fails] = true
		}
		return nil
	}
}

// gradual returns m with a limit on its first turn, so that a search with a large share
// does not hold up what the others decide in their second.
func gradual(m move, limit int) move {
	return func(ctx context.Context, r *run) error {
		ctx, meter := work.Limit(ctx, limit)
		defer meter.Stop()
		limit = math.MaxInt
		if err := m(ctx, r); err != nil || !meter.Exhausted() {
			return err
		}
		return context.Canceled
	}
}
