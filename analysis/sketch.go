package analysis

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/invar/invar/analysis/internal/ahead"
	"github.com/invar/invar/analysis/internal/ladder"
	"github.com/invar/invar/analysis/internal/tidy"
	"github.com/invar/invar/internal/horn/facts"
	"github.com/invar/invar/internal/horn/trace"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// A refinement is the engine auto on a sketch: a System that only states what a large
// program has found out about itself. It asks the program for more, in rounds of random
// runs, deeper passes and slices. All that it keeps is proved or replayed already, so it
// has a Result at any moment.
type refinement struct {
	*analysis
	open   []*system.Assertion // in the order of the System's
	closed map[*system.Assertion]bool
	traces map[*system.Assertion]*Trace
	// ranges are the invariants of the passes, and relations those of the slices.
	ranges, relations system.Invariants

	seed   uint64 // of the next random run
	slicer facts.Slicer
	levels map[*system.Assertion]int // of the next slice for each
}

// The budgets of a round, which triple from one to the next.
const (
	firstRound = 100_000
	// lastRound ends a run that has no deadline, after a few minutes.
	lastRound = 30_000_000
	// fewestRounds give the random runs their chance where the other steps end soon.
	fewestRounds = 3
)

func isSketch(sys *system.System) bool {
	program, ok := sys.Program.(facts.Program)
	return ok && program.IsSketch()
}

// refine returns the Result of a sketch.
func (a *analysis) refine(ctx context.Context) (_ Result, err error) {
	if a.spare, err = openSpare(a.Solver); err != nil {
		return Result{}, err
	}
	r := &refinement{
		analysis: a, closed: map[*system.Assertion]bool{}, traces: map[*system.Assertion]*Trace{},
		ranges: a.deepening.latest.Invariants(), relations: system.Invariants{}, levels: map[*system.Assertion]int{},
	}
	for _, assertion := range a.sys.Assertions {
		if assertion.Unread {
			continue
		}
		if r.closed[assertion] = a.deepening.latest.Proves(assertion) || a.deepening.proves(assertion); !r.closed[assertion] {
			r.open = append(r.open, assertion)
		}
	}
	a.logf("the first pass leaves %d of %d assertions open", len(r.open), len(a.sys.Assertions))
	a.told.Phase = "searching"
	if err = r.rounds(ctx); err != nil && !isInterruption(err) {
		return Result{}, err
	}
	return r.result(err), nil
}

// rounds goes on until no assertion is open, no step can get further, or ctx is done.
func (r *refinement) rounds(ctx context.Context) error {
	_, hasDeadline := ctx.Deadline()
	for round, budget := 0, firstRound; len(r.open) > 0 && (hasDeadline || budget <= lastRound); round, budget = round+1, 3*budget {
		if r.Checkpoint != nil {
			r.Checkpoint(r.result(nil))
		}
		r.advance(len(r.open) + len(r.traces))
		if round >= fewestRounds && (r.deepening.ended || !r.uses(ladder.Ranges)) && len(r.nextToSlice()) == 0 {
			break
		}
		if err := r.deepenAndRun(ctx, 4*budget, budget/4); err != nil {
			return cmp.Or(ctx.Err(), err)
		}
		if err := r.solveSlices(ctx, 2*budget); err != nil {
			return cmp.Or(ctx.Err(), err)
		}
	}
	return nil
}

func (r *refinement) uses(step string) bool { return !slices.Contains(r.Without, step) }

// deepenAndRun makes deeper passes, and random runs beside them.
func (r *refinement) deepenAndRun(ctx context.Context, forPasses, forRuns int) error {
	wanted := map[*system.Assertion]bool{}
	for _, a := range r.open {
		wanted[a] = true
	}
	var failures []*Trace
	runs := ahead.Start(ctx, func(ctx context.Context) error {
		failures = r.runAtRandom(ctx, forRuns, wanted)
		return nil
	})
	defer runs.Drop()
	if err := r.deepen(ctx, forPasses); err != nil || len(r.open) == 0 {
		runs.Drop()
		if ctx.Err() != nil { // a run that ends in time must not depend on how far they got
			r.record(ladder.RandomRuns, failures, nil)
		}
		return err
	}
	err := runs.Wait()
	r.record(ladder.RandomRuns, failures, nil)
	return cmp.Or(err, ctx.Err())
}

func (r *refinement) runAtRandom(ctx context.Context, budget int, wanted map[*system.Assertion]bool) (failures []*Trace) {
	program, runnable := r.sys.Program.(trace.Program)
	ctx, meter := work.Limit(ctx, budget)
	defer meter.Stop()
	for ; runnable && r.uses(ladder.RandomRuns) && len(wanted) > 0 && ctx.Err() == nil; r.seed++ {
		if t := program.Explore(ctx, r.seed, func(a *system.Assertion) bool { return wanted[a] }); t != nil {
			failures = append(failures, t)
			delete(wanted, t.Fails)
		}
	}
	return failures
}

// deepen spends a budget on passes. It fails only if ctx is done.
func (r *refinement) deepen(ctx context.Context, budget int) error {
	limited, meter := work.Limit(ctx, budget)
	defer meter.Stop()
	for r.uses(ladder.Ranges) && len(r.open) > 0 {
		isResumed := r.deepening.pass != nil
		if deeper, _ := r.deepening.advance(limited); !deeper {
			break
		}
		r.logf("%s: made a deeper pass", ladder.Ranges)
		r.record(ladder.Ranges, nil, r.deepening.proved)
		if r.refresh(r.deepening.latest); isResumed {
			break // the next would take many times as long, so the slices get the new facts first
		}
	}
	return ctx.Err()
}

// refresh takes the invariants, the explanations and the slices from the facts of a deeper
// pass. Those are nearly always the tighter, so the old ones are not kept.
func (r *refinement) refresh(latest facts.Facts) {
	explained, ranges := *r.given, latest.Invariants()
	explained.Program = latest.Program()
	if !maps.EqualFunc(ranges, r.ranges, (*logic.Formula).Equal) {
		for _, a := range r.open { // its last slice may do better now
			r.levels[a] = max(0, r.levels[a]-1)
		}
	}
	r.given, r.ranges, r.slicer = &explained, ranges, nil
}

// record closes the assertions that a step has refuted or proved.
func (r *refinement) record(step string, failures []*Trace, proved map[*system.Assertion]bool) {
	for _, t := range failures {
		r.traces[t.Fails] = cmp.Or(r.traces[t.Fails], t)
	}
	before := len(r.open)
	r.open = slices.DeleteFunc(r.open, func(a *system.Assertion) bool {
		r.closed[a] = proved[a]
		return proved[a] || r.traces[a] != nil
	})
	if len(r.open) < before {
		r.logf("%s: decided %d of %d open assertions", step, before-len(r.open), before)
		r.advance(len(r.open) + len(r.traces))
	}
}

// learn keeps the invariants of a slice.
func (r *refinement) learn(invariants system.Invariants) {
	for l, f := range invariants {
		r.relations[l] = logic.And(r.relations.At(l), f)
	}
}

// result returns what is known so far. The interruption is why there is no more, or nil.
func (r *refinement) result(interruption error) Result {
	result := Result{System: r.given, Certified: true}
	for _, l := range r.sys.Locations {
		f := r.ranges.At(l)
		if relations, ok := r.relations[l]; ok {
			f = tidy.Formula(context.Background(), logic.And(f, relations))
		}
		result.Invariants = append(result.Invariants, Invariant{Location: l, Formula: f})
	}
	for _, a := range r.sys.Assertions {
		outcome := Assertion{Assertion: a, Verdict: Unknown}
		if r.closed[a] {
			outcome.Verdict = Safe
		} else if a.Unread {
			result.Reason = cmp.Or(result.Reason, unreadReason(r.sys, a))
		}
		result.Assertions = append(result.Assertions, outcome)
	}
	if interruption != nil {
		result.Reason = reasonFor(interruption)
	} else if len(r.open) > 0 {
		result.Reason = tooWeak
	}
	if r.second != nil {
		result.Stats.CertifiedWith = r.second.Name()
	}
	result.sumUp()
	result.refute(r.traces)
	return result
}
