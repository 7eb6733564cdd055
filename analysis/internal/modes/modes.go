// Package modes finds the variables that are equal or constant in each mode of a
// System. A mode is a valuation of the variables that steer it, such as Bools and
// program counters.
//
// It is abstract reachability with one state for each mode, as in the property
// simulation of Das, Lerner and Seigle (2002). It suits wide systems that mostly copy
// data: there PDR learns each equality as two bounds, one at a time, while a single
// path shows all of them at once.
package modes

import (
	"context"
	"slices"

	"github.com/invar/invar/internal/arith/qe"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

// A Search keeps the states that it has found from one run to the next.
type Search struct {
	sys     *system.System
	spaces  map[*system.Location]*space
	leaving map[*system.Location][]*system.Rule
	queue   []*firing
	doubted map[*system.Assertion]bool
	known   map[*system.Rule]*logic.Formula // at the source, in this run
}

// A firing is a rule from a state, whose steps may not all be in states yet.
type firing struct {
	rule    *system.Rule
	from    *state           // nil if the rule has no source
	outside []*logic.Formula // the negations of the states that its steps have led to
}

// New returns a search of sys, or nil if sys has no modes or a rule with several sources.
func New(sys *system.System) *Search {
	s := &Search{sys: sys, leaving: map[*system.Location][]*system.Rule{}, doubted: map[*system.Assertion]bool{}}
	for _, r := range sys.Rules {
		switch len(r.Sources) {
		case 0:
			s.queue = append(s.queue, &firing{rule: r})
		case 1:
			s.leaving[r.Sources[0].Location] = append(s.leaving[r.Sources[0].Location], r)
		default:
			return nil
		}
	}
	s.spaces = spacesOf(sys)
	if !slices.ContainsFunc(sys.Locations, func(l *system.Location) bool { return s.spaces[l].hasModes() }) {
		return nil
	}
	return s
}

// Run returns invariants that are inductive together with the known ones, which
// must imply those of earlier runs. After an error, a later run goes on where this
// one stopped.
//
// Once the search is not promising, a run takes only a small part of the work that
// ctx has left. Its invariants may still help another search.
func (s *Search) Run(ctx context.Context, solver smt.Solver, known system.Invariants, wanted func(*system.Assertion) bool) (system.Invariants, error) {
	s.known = map[*system.Rule]*logic.Formula{}
	advanceWhile := func(ctx context.Context, goOn func() bool) (err error) {
		for err == nil && len(s.queue) > 0 && goOn() {
			err = s.advance(ctx, solver, known)
		}
		return err
	}
	if err := advanceWhile(ctx, func() bool { return s.promising(wanted) }); err != nil {
		return nil, err
	}
	const part = 64
	limited, meter := work.Limit(ctx, work.Left(ctx)/part)
	defer meter.Stop()
	if err := advanceWhile(limited, func() bool { return true }); err != nil {
		return nil, err
	}
	invariants := system.Invariants{}
	for _, l := range s.sys.Locations {
		invariants[l] = s.spaces[l].invariant()
	}
	return invariants, nil
}

// promising reports whether the states may yet prove a wanted assertion, and are not
// multiplying, as they do where many of the Bools are inputs.
func (s *Search) promising(wanted func(*system.Assertion) bool) bool {
	const crowd = 128
	return len(s.queue) < crowd+len(s.sys.Rules) &&
		slices.ContainsFunc(s.sys.Assertions, func(a *system.Assertion) bool { return wanted(a) && !s.doubted[a] })
}

// advance looks for a step of the first firing that no state holds, and widens a
// state to hold it. If there is none, that firing is done.
func (s *Search) advance(ctx context.Context, solver smt.Solver, known system.Invariants) error {
	f := s.queue[0]
	r := f.rule
	if s.doubted[r.Fails] {
		s.queue = s.queue[1:]
		return nil
	}
	if s.known[r] == nil {
		s.known[r] = known.Before(r)
	}
	premises := []*logic.Formula{r.Body, s.known[r]}
	if f.from != nil {
		premises = append(premises, f.from.formula(r, atSource))
		if f.outside == nil && r.Target == f.from.space.location { // a step that stays in the state adds nothing
			f.outside = append(f.outside, logic.Not(f.from.formula(r, atTarget)))
		}
	}
	answer, err := solver.Check(ctx, slices.Concat(premises, f.outside))
	switch {
	case err != nil:
		return err
	case !answer.Sat:
		s.queue = s.queue[1:]
	case r.Fails != nil:
		s.doubted[r.Fails] = true
	default:
		path, target := qe.Implicant(answer.Model, premises...), s.spaces[r.Target]
		_ = work.Spend(ctx, 2*len(path)+len(r.Args)+4*len(f.outside)) // if this ends the budget, the next query reports it
		to, grown := target.include(target.image(path, answer.Model, r.Args))
		f.outside = append(f.outside, logic.Not(to.formula(r, atTarget)))
		if grown {
			s.schedule(to)
		}
	}
	return nil
}

// schedule adds the firings from a state that are not waiting already. Failures go
// first, so that it shows early if the search is not promising.
func (s *Search) schedule(from *state) {
	for _, r := range s.leaving[from.space.location] {
		switch {
		case slices.ContainsFunc(s.queue, func(f *firing) bool { return f.from == from && f.rule == r }):
		case r.Fails != nil:
			s.queue = slices.Insert(s.queue, 0, &firing{rule: r, from: from})
		default:
			s.queue = append(s.queue, &firing{rule: r, from: from})
		}
	}
}
