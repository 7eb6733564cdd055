package polynomial

import (
	"context"
	"slices"

	"github.com/invar/invar/logic"
)

// readConditions collects the comparisons that the rules make, and the claims: that a rule
// which fails an assertion cannot fire, that one part of its condition is never met, or
// that what a rule has tested of a value stays true of the variable that gets it.
func readConditions(ctx context.Context, s *Search) (candidates, error) {
	s.comparisons, s.claims = candidates{}, candidates{}
	for _, r := range s.System.Rules {
		for _, f := range s.words.established(r) {
			s.claims.add(r.Target, f, logic.Not(f))
		}
		for _, source := range r.Sources {
			l := source.Location
			conjuncts, comparisons := s.words.conditions(r, source)
			s.comparisons.add(l, comparisons...)
			if r.Fails == nil {
				continue
			}
			var telling []*logic.Formula // without the laws of products, which a front end may add
			for _, c := range conjuncts {
				if valid, err := s.implies(ctx, logic.True(), c); err != nil {
					return nil, err
				} else if !valid {
					telling = append(telling, c)
				}
			}
			for _, c := range append(telling, logic.And(telling...)) {
				s.claims.add(l, logic.Not(c).Conjuncts()...)
			}
		}
	}
	return nil, nil
}

// plausible returns the candidates that no sample refutes.
func (s *Search) plausible(c candidates) candidates {
	kept := candidates{}
	for l, formulas := range c {
		kept[l] = slices.DeleteFunc(slices.Clone(formulas), func(f *logic.Formula) bool {
			return !s.words.holdsIn(f, l, s.sampler.samples[l].states...)
		})
	}
	return kept
}

// claimed suggests the assertions themselves.
func claimed(_ context.Context, s *Search) (candidates, error) {
	return s.guesses.with(s.plausible(s.claims)), nil
}

// equalitiesByCases suggests equalities that hold on one side of a comparison, such as while
// a loop's condition is true.
func equalitiesByCases(ctx context.Context, s *Search) (candidates, error) {
	const mostComparisons = 4
	if !Multiplies(s.System) && s.facts.count() == 0 {
		return nil, nil // the linear steps have their own cases
	}
	e, c := effort{2, fewMonomials}, candidates{}
	s.sampler.sample(ctx, effort{UsualDegree, manyMonomials})
	for _, l := range s.System.Locations {
		states := s.sampler.samples[l].states
		for _, comparison := range s.comparisons[l][:min(len(s.comparisons[l]), mostComparisons)] {
			for _, side := range []*logic.Formula{comparison, logic.Not(comparison)} {
				within := slices.DeleteFunc(slices.Clone(states), func(st state) bool { return !s.words.holdsIn(side, l, st) })
				if len(within) == len(states) {
					continue
				}
				for _, f := range s.equalitiesIn(ctx, l, within, e) {
					if !s.words.holdsIn(f, l, states...) {
						c.add(l, logic.Implies(side, f))
					}
				}
			}
		}
	}
	return s.guesses.with(c).with(s.plausible(s.claims)), nil
}
