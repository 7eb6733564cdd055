package polynomial

import (
	"context"
	"slices"

	"github.com/invar/invar/domains"
	"github.com/invar/invar/internal/arith/poly"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/strategy"
	"github.com/invar/invar/system"
)

// bounds returns the least bounds on the rows and on each variable, in the ghosted System.
func (s *Search) bounds(ctx context.Context, rows map[*system.Location][]logic.Term) (candidates, error) {
	known := s.together(s.facts)
	g, err := withGhosts(ctx, s.Solver, s.System, s.words, known, rows)
	if err != nil {
		return nil, err
	}
	templates := map[*system.Location]domains.Template{}
	for _, l := range s.System.Locations {
		templates[g.locations[l]] = domains.Intervals(l.Vars).With(rows[l]...)
	}
	solution := strategy.Max(ctx, strategy.Problem{System: g.sys, Templates: templates, Known: g.known, Solver: s.Solver})
	found, invariants := candidates{}, solution.Invariants()
	for _, l := range s.System.Locations {
		found.add(l, invariants.At(g.locations[l]).Conjuncts()...)
	}
	return found, solution.Interruption
}

// suggestedRows returns rows to bound from both sides: the comparisons in guards and
// assertions, what a loop conserves, and the difference between a variable and a product
// that is assigned to it.
func (s *Search) suggestedRows(ctx context.Context) map[*system.Location][]logic.Term {
	const mostRows = 40
	rows := map[*system.Location][]logic.Term{}
	add := func(l *system.Location, p poly.Poly) {
		row := s.words.term(p.Sub(poly.Const(p.Eval(nil))).Primitive())
		if !row.IsConst() && len(rows[l]) < mostRows && !slices.ContainsFunc(rows[l], row.Equal) {
			rows[l] = append(rows[l], row, row.Neg())
		}
	}
	for _, l := range s.System.Locations {
		for _, f := range s.comparisons[l] {
			add(l, s.words.poly(f.Term()))
		}
	}
	for _, r := range s.System.Rules {
		for _, p := range assignedProducts(r) {
			add(r.Target, p)
		}
	}
	for _, l := range s.System.Locations {
		at := s.sampler.samples[l]
		groups := groupingOf(l, at, s.flow)
		var defined []*logic.Var
		for _, p := range vanishing(ctx, l, at.states, groups, effort{1, fewMonomials}) {
			defined = append(defined, definedBy(p))
		}
		for _, p := range conserved(ctx, l, at.turns, groups.within(effort{2, fewMonomials}, defined)) {
			add(l, p)
		}
	}
	return rows
}

// assignedProducts returns y - x·z where r leaves y equal to x·z.
func assignedProducts(r *system.Rule) (differences []poly.Poly) {
	if len(r.Applications) == 0 {
		return nil
	}
	e := expand(r, r.Body)
	heirs := e.heirs(r)
	for i, arg := range r.Args {
		p := e.poly(arg.Term)
		if p.Degree() > 1 && !slices.ContainsFunc(p.Vars(), func(v *logic.Var) bool { return heirs[v].IsZero() }) {
			differences = append(differences, poly.Var(r.Target.Vars[i]).Sub(p.Subst(heirs)))
		}
	}
	return differences
}
