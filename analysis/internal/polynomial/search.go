// Package polynomial finds polynomial invariants.
//
// It guesses equalities from sampled states, as DIG does (Nguyen et al., 2014), and further
// candidates from the assertions. Max-strategy iteration over ghost variables for monomials
// suggests inequalities. Only candidates that are inductive together with the known facts
// are kept, and like all findings they go on to certification.
package polynomial

import (
	"context"
	"maps"
	"slices"

	"github.com/invar/invar/internal/arith/poly"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

// MostDegree is the highest degree that can be asked for, and UsualDegree the highest that
// is tried otherwise.
const (
	MostDegree  = 12
	UsualDegree = 6
)

// The sizes of the matrices of a first and of a thorough look.
const (
	fewMonomials  = 130
	manyMonomials = 500
)

// A Problem is a System in which to look for polynomial invariants.
type Problem struct {
	System *system.System
	// Known is linear and inductive. It may be strengthened between calls of Run.
	Known  system.Invariants
	Solver smt.Solver
}

// A Search goes through a plan. It can be stopped and resumed, and loses only the work of
// the stage that it was in.
type Search struct {
	Problem
	plan  []Stage
	words *vocabulary
	facts candidates // inductive together with Known
	// guesses are the equalities that the samples last suggested, proved or not.
	guesses candidates
	open    map[*system.Assertion]bool
	// patience is the budget of one query.
	patience int
	// judged says that the open assertions have been tried with the facts, and with this patience.
	judged bool

	sampler     *sampler
	flow        partition
	comparisons candidates // in the guards and assertions after each location
	claims      candidates // see readConditions
}

// A Stage suggests candidates.
type Stage func(context.Context, *Search) (candidates, error)

// Proving is the plan for assertions, with the cheap stages first.
func Proving() []Stage {
	return []Stage{
		Equalities(2, false), Refined(2), congruences, Equalities(3, false), readConditions, claimed, Equalities(UsualDegree, false),
		suggestedBounds, equalitiesByCases, Equalities(3, true), Refined(3), Refined(3),
		morePatience, claimed, congruences, Equalities(UsualDegree, true), Refined(UsualDegree), suggestedBounds,
	}
}

// NewSearch returns a Search that has not begun.
func NewSearch(p Problem, plan ...Stage) *Search {
	const firstPatience = 20_000
	return &Search{
		Problem: p, plan: plan, words: newVocabulary(), facts: candidates{}, patience: firstPatience,
		sampler: newSampler(p.System, p.Solver), flow: flowOf(p.System),
	}
}

// Run goes on with the plan until it ends, or all the open assertions are proved. It returns
// those that are not, even with an error. If none is open, it follows the whole plan.
func (s *Search) Run(ctx context.Context, open map[*system.Assertion]bool) (map[*system.Assertion]bool, error) {
	s.open, s.judged = maps.Clone(open), false // Known may have grown
	for len(s.plan) > 0 && (len(open) == 0 || len(s.open) > 0) {
		c, err := s.plan[0](ctx, s)
		if err == nil {
			err = ctx.Err()
		}
		if err == nil {
			err = s.try(ctx, c)
		}
		if err != nil {
			return s.open, err
		}
		s.plan = s.plan[1:]
	}
	return s.open, nil
}

// try adds the inductive candidates to the facts, and closes the assertions that they prove.
func (s *Search) try(ctx context.Context, c candidates) error {
	c, err := s.novel(ctx, c)
	if err != nil {
		return err
	}
	if err := s.houdini(ctx, s.facts, c); err != nil {
		return err
	}
	if c.count() == 0 && s.judged {
		return nil
	}
	all := s.facts.with(c)
	open, err := s.unproved(ctx, all)
	if err != nil {
		return err
	}
	if all, err = s.shortened(ctx, all, len(open)); err != nil {
		return err
	}
	s.facts, s.open, s.judged = all, open, true
	return nil
}

// Facts returns what has been proved beyond Known: the linear part, and the rest with the
// definitions of its monomials. Each part is inductive only together with the other.
func (s *Search) Facts() (linear, rest system.Invariants, defined map[*system.Location]system.Defined) {
	linear, rest, defined = system.Invariants{}, system.Invariants{}, map[*system.Location]system.Defined{}
	for _, l := range s.System.Locations {
		for _, f := range s.facts[l] {
			if s.words.isLinear(f) {
				linear[l] = logic.And(linear.At(l), f)
			} else {
				rest[l] = logic.And(rest.At(l), f)
			}
		}
		defined[l] = s.words.define(rest.At(l))
	}
	return linear, rest, defined
}

func morePatience(_ context.Context, s *Search) (candidates, error) {
	s.patience, s.judged = 10*s.patience, false
	return nil, nil
}

// Equalities returns the stage that guesses equalities up to a degree. A thorough one takes
// more variables at a time, and so more samples.
func Equalities(degree int, thorough bool) Stage {
	e := effort{degree, fewMonomials}
	if thorough {
		e.monomials = manyMonomials
	}
	return func(ctx context.Context, s *Search) (candidates, error) {
		s.sampler.sample(ctx, e)
		guesses := candidates{}
		for _, l := range s.System.Locations {
			guesses[l] = s.equalitiesIn(ctx, l, s.sampler.samples[l].states, e)
		}
		s.guesses = guesses
		return guesses, nil
	}
}

// Refined returns the stage that guesses again, with walks from the counterexamples to
// induction. They lead where walks from the start do not: past a long loop, or down a rare branch.
func Refined(degree int) Stage {
	return func(ctx context.Context, s *Search) (candidates, error) {
		guesses := s.guesses.with(nil)
		for _, l := range s.System.Locations {
			if len(s.sampler.samples[l].states) == 0 {
				guesses.add(l, logic.False())
			}
		}
		assumed := s.together(s.facts, guesses)
		var seeds []visit
		for _, r := range s.System.Rules {
			if len(guesses[r.Target]) == 0 {
				continue
			}
			facts, applications := s.escape(assumed, r, logic.And(guesses[r.Target]...))
			if answer, decided, err := s.ask(ctx, facts, applications); err != nil {
				return nil, err
			} else if decided && answer.Sat {
				seeds = append(seeds, visit{r.Target, stateOf(r.Args, answer.Model)})
				for _, source := range r.Sources { // from which the rule can be fired with other inputs
					seeds = append(seeds, visit{source.Location, valuesOf(source.Vars, answer.Model)})
				}
			}
		}
		if len(seeds) == 0 {
			return nil, nil
		}
		s.sampler.sow(ctx, seeds)
		return Equalities(degree, false)(ctx, s)
	}
}

func (s *Search) equalitiesIn(ctx context.Context, l *system.Location, states []state, e effort) (equalities []*logic.Formula) {
	const longest, most = 24, 16 // beyond which they are accidents, or consequences of others
	all := s.sampler.samples[l]
	for _, p := range vanishing(ctx, l, states, groupingOf(l, all, s.flow), e) {
		if p.Degree() > 1 && (len(p.Terms()) > longest || len(equalities) >= most+len(l.Vars) || interpolates(p, l, states)) {
			continue
		}
		if f := s.words.isZero(p); s.words.holdsIn(f, l, states...) {
			equalities = append(equalities, f)
		}
	}
	return equalities
}

// Rows returns the stage that bounds polynomials from above.
func Rows(rows map[*system.Location][]poly.Poly) Stage {
	return func(ctx context.Context, s *Search) (candidates, error) {
		terms := map[*system.Location][]logic.Term{}
		for _, l := range s.System.Locations {
			for _, p := range rows[l] {
				terms[l] = append(terms[l], s.words.term(p).Linear())
			}
		}
		return s.bounds(ctx, terms)
	}
}

func suggestedBounds(ctx context.Context, s *Search) (candidates, error) {
	rows := s.suggestedRows(ctx)
	if !slices.ContainsFunc(s.System.Locations, func(l *system.Location) bool {
		return len(s.words.used(append(varsOfRows(rows[l]), logic.Vars(s.facts[l]...)...))) > 0
	}) {
		return nil, nil // the linear steps find these
	}
	bounds, err := s.bounds(ctx, rows)
	return s.guesses.with(bounds).with(s.plausible(s.claims)), err
}

func varsOfRows(rows []logic.Term) (vars []*logic.Var) {
	for _, row := range rows {
		vars = append(vars, varsOf(logic.Expr{Term: row})...)
	}
	return vars
}
