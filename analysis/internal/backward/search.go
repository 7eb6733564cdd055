// Package backward decides linear Horn systems by backward reachability with
// approximations, after Conchon, Goel, Krstić, Mebsout and Zaïdi ("Invariants for
// Finite Instances and Beyond", 2013).
//
// It collects the states that lead to a failure, but widens each cube of them to a
// few literals that no sampled state satisfies. That is a guess, and its predecessors
// are collected too. If there are no more, the guesses are an inductive invariant. A
// predecessor that holds a sample gives a further sample, which refutes the guess.
//
// Unlike PDR it has no frames, and so learns nothing that holds only up to some depth.
// And a refuted guess steers the samples to the rare states that matter, so it finds
// failures that are too deep for an unrolling and too unlikely for a random run.
package backward

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/invar/invar/internal/arith/qe"
	"github.com/invar/invar/internal/horn/derivation"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

// An Outcome has one of its fields.
type Outcome struct {
	// Invariants are inductive together with the known ones, and prove the wanted assertions.
	Invariants system.Invariants
	// Counterexample ends in the failure of a wanted assertion.
	Counterexample *derivation.Step
}

// A Search keeps its samples and guesses from one run to the next.
type Search struct {
	graph
	solver  smt.Solver
	guesses []*guess // each after its parent
	epoch   int      // grows whenever a guess goes, on which others may have relied
	dice    *rand.Rand
	rare    []*sample // that have refuted a guess, and from which no run has started yet
	credit  int       // the work that random runs may do before the next guess is examined
}

// Random runs go first, and then get a quarter of the work.
const firstCredit, searchPerCredit = 20_000, 3

// New returns a search of sys, or nil if sys has a rule with several sources.
func New(sys *system.System) *Search {
	if slices.ContainsFunc(sys.Rules, func(r *system.Rule) bool { return len(r.Sources) > 1 }) {
		return nil
	}
	s := &Search{graph: graphOf(sys), epoch: 1, dice: rand.New(rand.NewPCG(1, 0)), credit: firstCredit}
	for _, failure := range s.failures {
		s.guesses = append(s.guesses, &guess{place: failure})
	}
	return s
}

// Run searches until it has an Outcome. The known invariants must imply those of
// earlier runs, and an assertion that is not wanted must not be wanted later. After an
// error, a later run goes on where this one stopped.
func (s *Search) Run(ctx context.Context, solver smt.Solver, known system.Invariants, wanted func(*system.Assertion) bool) (Outcome, error) {
	ctx, meter := work.Limit(ctx, work.Left(ctx))
	defer meter.Stop()
	s.solver = solver
	s.assume(known)
	s.discard(func(g *guess) bool { return g.parent == nil && !wanted(g.place.assertion) })
	for {
		if err := s.sample(ctx); err != nil {
			return Outcome{}, err
		}
		before := work.Left(ctx)
		if err := s.refute(ctx); err != nil {
			return Outcome{}, err
		}
		for _, p := range s.failures {
			if len(p.samples) > 0 && wanted(p.assertion) {
				d, err := s.derive(ctx, p.samples[0])
				return Outcome{Counterexample: d}, err
			}
		}
		g := s.next()
		if g == nil {
			return Outcome{Invariants: s.invariants()}, nil
		}
		if err := s.examine(ctx, g); err != nil {
			return Outcome{}, err
		}
		s.credit += (before - work.Left(ctx)) / searchPerCredit
	}
}

// examine looks for a step into g from a state that no guess has. If there is none, g is closed.
func (s *Search) examine(ctx context.Context, g *guess) error {
	for _, r := range g.place.entering {
		facts, target := []*logic.Formula{r.Body, r.known}, renamed(g.cube, r.args)
		for _, other := range s.guesses {
			if other.place == r.from {
				facts = append(facts, other.excludedAt(r))
			}
		}
		answer, err := s.check(ctx, facts, target)
		switch {
		case err != nil:
			return err
		case !answer.Sat:
			continue
		case r.from == nil:
			r.record(nil, answer.Model)
			return nil
		}
		path := qe.Implicant(answer.Model, append(target, r.Body)...)
		_ = work.Spend(ctx, len(path)*(2+len(path)/32)) // if this ends the budget, the next query reports it
		return s.admit(ctx, g, r, renamed(path.Project(answer.Model, qe.Only(r.Sources[0].Vars)), r.back).Inequalities())
	}
	g.closed = s.epoch
	return nil
}

// admit takes a cube whose states all lead into the parent by r. It becomes a guess,
// unless it holds a sample: then that sample's step gives one in the parent.
func (s *Search) admit(ctx context.Context, parent *guess, r *rule, cube qe.Cube) error {
	defer r.from.charge(ctx)
	from := r.from.find(r.from.columnsOf(cube), 0)
	if from == nil {
		s.guesses = append(s.guesses, newGuess(parent, r, cube))
		return nil
	}
	// A step into the exact cube refutes the parent's parent too.
	for _, target := range []qe.Cube{parent.exact, parent.cube} {
		answer, err := s.check(ctx, startingAt(r.Rule, from), renamed(target, r.args))
		if err != nil {
			return err
		}
		if answer.Sat {
			if end, isNew := r.record(from, answer.Model); isNew && r.Target != nil {
				s.rare = append(s.rare, end)
			}
			return nil
		}
	}
	return errors.New("internal error: a projection has a state without a step")
}

// refute replaces the guesses that hold a sample, until none does.
func (s *Search) refute(ctx context.Context) error {
	for {
		refuted := s.discard((*guess).isRefuted)
		if err := work.Spend(ctx, 1+len(s.guesses)/16); err != nil || len(refuted) == 0 {
			return err
		}
		for _, g := range refuted {
			if err := s.admit(ctx, g.parent, g.rule, g.exact); err != nil {
				return err
			}
		}
	}
}

// check asks the solver, and charges for the making of the query.
func (s *Search) check(ctx context.Context, facts, assumptions []*logic.Formula) (smt.Answer, error) {
	if err := work.Spend(ctx, len(facts)/4+len(assumptions)); err != nil {
		return smt.Answer{}, err
	}
	return s.solver.Check(ctx, facts, assumptions...)
}

func renamed(cube qe.Cube, renaming logic.Subst) qe.Cube {
	result := make(qe.Cube, len(cube))
	for i, l := range cube {
		result[i] = renaming.Formula(l)
	}
	return result
}
