package segment

import (
	"context"
	"slices"

	"github.com/invar/invar/analysis/internal/polynomial"
	"github.com/invar/invar/internal/arith/poly"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
)

// A guesser makes the guesses of one effort at one location. It goes from the large regions
// to the small, and passes over one that earlier guesses of the same kind cover.
type guesser struct {
	*table
	effort
	ctx     context.Context
	guesses []*logic.Formula
	// known has the rows in which a guess gives the value of a scalar, or of an array at k.
	known map[*logic.Var]rows
	// stated has the rows in which each formula has been guessed.
	stated []statement
	// free are the scalars that no guess gives outright.
	free []*logic.Var
	// limits are the constants that bound elements.
	limits []int64
}

type statement struct {
	formula *logic.Formula
	rows    rows
}

func (t *table) guess(ctx context.Context, e effort) []*logic.Formula {
	if len(t.states) == 0 {
		return nil
	}
	g := &guesser{table: t, effort: e, ctx: ctx, known: map[*logic.Var]rows{}}
	for _, v := range t.location.Vars {
		g.known[v] = noRows()
	}
	segments, states := t.segments(), g.stateRegions()
	if e.cases {
		segments = split(segments, slices.Concat(t.residues(), t.scalarCases()))
	}
	g.guessScalars(states)
	for _, a := range t.arrays {
		g.guessElements(a, segments)
	}
	for _, p := range t.properties {
		g.guessProperty(p, segments)
	}
	g.guessDifferences(t.counters, states[:1])
	if e.cases {
		g.guessResidues(states[0])
	}
	if e.bounds {
		for _, a := range t.arrays {
			g.guessBounds(a, segments)
		}
		g.guessDifferences(slices.Concat(t.counters, t.others), states)
		g.guessGrowth(states)
	}
	return distinct(g.guesses)
}

// stateRegions returns the regions for guesses without k. They have one row for each state,
// and the first has all states.
func (g *guesser) stateRegions() []region {
	all := region{guard: logic.True(), rows: rowsWhere(g.size(), func(row int) bool { return row%indices == 0 })}
	all.list = all.rows.list()
	var cases []region
	if g.bounds || g.cases { // the first iteration may set what the others update
		for _, v := range g.counters {
			if _, isLength := g.lengths[v]; !isLength {
				cases = append(cases, g.region(logic.Lt(constant(slices.Min(g.column(v))), v.Term())))
			}
		}
	}
	if g.cases {
		cases = append(cases, g.scalarCases()...)
	}
	return split([]region{all}, cases)
}

// propose guesses that f holds in r. It returns the rows that need no other such guess:
// none, if this one has failed before.
func (g *guesser) propose(r region, f *logic.Formula) rows {
	s := statement{g.lengths.Formula(f), r.rows}
	f = g.lengths.Formula(logic.Implies(r.guard, f))
	if f != logic.True() && f != logic.False() {
		g.guesses = append(g.guesses, f)
	}
	if slices.ContainsFunc(g.failed, f.Equal) {
		return noRows()
	}
	g.stated = append(g.stated, s)
	return r.rows
}

// guessScalars gives each scalar as a polynomial in the free ones before it, where it can.
func (g *guesser) guessScalars(states []region) {
	for _, v := range slices.Concat(g.counters, g.others) {
		if _, isLength := g.lengths[v]; !isLength {
			g.guessValue(v, v, g.tiers(g.free, nil), states)
		}
		if known, ok := g.known[v]; !ok || !states[0].rows.within(known) {
			g.free = append(g.free, v)
		}
	}
}

// guessElements gives a[k] as a polynomial in k, the scalars and the cells of other arrays.
func (g *guesser) guessElements(a *logic.Var, segments []region) {
	var cells []*logic.Var
	for _, b := range g.arrays {
		cells = append(cells, g.cell(b, g.k.Term()))
	}
	for _, v := range g.accesses {
		if !slices.Contains(cells, v) {
			cells = append(cells, v)
		}
	}
	cells = slices.DeleteFunc(cells, func(v *logic.Var) bool { return g.cells[v].array == a })
	g.guessValue(a, g.cell(a, g.k.Term()), g.tiers(append([]*logic.Var{g.k}, g.free...), cells), segments)
}

// tiers returns the monomials that a value may be made of, the simplest first. Only
// counters get high powers.
func (g *guesser) tiers(scalars, cells []*logic.Var) [][]poly.Monomial {
	const mostFactors = 6
	counters := slices.DeleteFunc(slices.Clone(scalars), func(v *logic.Var) bool { return slices.Contains(g.others, v) })
	counters = counters[:min(len(counters), mostFactors)]
	times := func(vars, factors []*logic.Var) (products []poly.Monomial) {
		for _, v := range vars {
			for _, factor := range factors {
				products = append(products, poly.Product(v, factor))
			}
		}
		return products
	}
	alone := func(vars []*logic.Var) (monomials []poly.Monomial) {
		for _, v := range vars {
			monomials = append(monomials, poly.Monomial{v})
		}
		return monomials
	}
	powers := func(degree int) []poly.Monomial {
		return slices.DeleteFunc(polynomial.Monomials(counters, degree), func(m poly.Monomial) bool { return len(m) < degree })
	}
	others := slices.DeleteFunc(slices.Clone(scalars), func(v *logic.Var) bool { return slices.Contains(counters, v) })
	tiers := [][]poly.Monomial{{nil}, alone(scalars), powers(2), alone(cells), powers(3), times(others, counters), times(cells, counters)}
	return slices.DeleteFunc(tiers, func(tier []poly.Monomial) bool { return len(tier) == 0 })
}

// guessValue fits the target in each region, and notes under subject where it has.
func (g *guesser) guessValue(subject, target *logic.Var, tiers [][]poly.Monomial, regions []region) {
	const spare = 40
	monomials, mentioned := slices.Concat(tiers...), []*logic.Var{target}
	for _, m := range monomials {
		if len(m) == 1 {
			mentioned = append(mentioned, m[0])
		}
	}
	for _, r := range regions {
		if r.rows.within(g.known[subject]) || work.Spend(g.ctx, 1+len(r.list)/50) != nil {
			continue
		}
		chosen := g.unlike(r.list, mentioned, 2*len(monomials)+spare)
		if len(chosen) < fewestRows && len(r.list) >= fewestRows { // so few values can only show a constant
			if lo, hi := extremes(g.column(target), r.list); lo == hi {
				g.known[subject] = g.known[subject].or(g.propose(r, logic.Eq(target.Term(), constant(lo))))
			}
		} else if p, ok := polynomial.Fit(g.ctx, target, tiers, chosen, g.column); ok && g.vanishes(p, r.list) && !g.interpolates(p, r.list) {
			g.known[subject] = g.known[subject].or(g.propose(r, g.isZero(p)))
		}
	}
}

// unlike returns at most so many of the rows, spread over the states, that differ in vars.
func (t *table) unlike(list []int, vars []*logic.Var, most int) (chosen []int) {
	const stride = 7919 // a prime above the size of a table
	seen, columns := map[uint64]bool{}, make([][]int64, len(vars))
	for i, v := range vars {
		columns[i] = t.column(v)
	}
	for i := 0; i < len(list) && len(chosen) < most; i++ {
		row, hash := list[i*stride%len(list)], uint64(1)
		for _, column := range columns {
			hash = noise(hash, column[row])
		}
		if !seen[hash] {
			seen[hash], chosen = true, append(chosen, row)
		}
	}
	return chosen
}

// interpolates reports whether the variables of p take so few values in the rows that
// some polynomial with as many terms was bound to fit them.
func (t *table) interpolates(p poly.Poly, list []int) bool {
	enough := len(p.Terms()) + 1
	return p.Degree() > 1 && len(t.unlike(list, p.Vars(), enough)) < enough
}

// vanishes reports whether p is 0 in the rows, modulo the size of a word.
func (t *table) vanishes(p poly.Poly, list []int) bool {
	return !slices.ContainsFunc(list, func(row int) bool {
		var sum int64
		for _, term := range p.Terms() {
			product := clamped(term.Coeff)
			for _, v := range term.Monomial {
				product *= t.column(v)[row]
			}
			sum += product
		}
		return sum != 0
	})
}

// guessProperty guesses p in the segments where it holds, unless its cells are known there,
// or one of its cases has been guessed.
func (g *guesser) guessProperty(p *logic.Formula, segments []region) {
	cells := g.cellsIn(p)
	if len(cells) == 0 || work.Spend(g.ctx, 10+len(segments)/4) != nil {
		return
	}
	holds, covered := g.where(p), g.known[g.cells[cells[0]].array]
	for _, v := range cells[1:] {
		covered = covered.and(g.known[g.cells[v].array])
	}
	cases := g.lengths.Formula(p).Disjuncts()
	for _, s := range g.stated {
		if slices.ContainsFunc(cases, s.formula.Equal) {
			covered = covered.or(s.rows)
		}
	}
	for _, r := range segments {
		if r.rows.within(holds) && !r.rows.within(covered) {
			covered = covered.or(g.propose(r, p))
		}
	}
}
