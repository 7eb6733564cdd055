package ladder

import (
	"context"
	"slices"

	"github.com/invar/invar/internal/horn/branch"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// conditions holds the decisions by which to split each location.
type conditions map[*system.Location][]*logic.Formula

// mostConditions limits a location's decisions, so callers add the most promising
// first.
const mostConditions = 14

// largestModulus is the largest for which each residue gets a case.
const largestModulus = 6

// add splits by a literal into convex cases: below, at and above for an
// equality, and every residue for a small modulus.
func (c conditions) add(l *system.Location, literal *logic.Formula) {
	if literal.Op() == logic.OpNot {
		literal = literal.Args()[0]
	}
	switch t := literal.Term(); {
	case !literal.IsAtom():
	case literal.Op() == logic.OpEq:
		c.addAtom(l, logic.Le(t, logic.Term{}))
		c.addAtom(l, logic.Lt(t, logic.Term{}))
	case literal.Op() == logic.OpDivides && literal.Modulus().Cmp(logic.Integer(largestModulus)) <= 0:
		m, _ := literal.Modulus().Int64()
		for residue := range m - 1 {
			c.addAtom(l, literal.WithTerm(t.Linear().Plus(logic.Integer(residue))))
		}
	default:
		c.addAtom(l, literal)
	}
}

func (c conditions) addAtom(l *system.Location, atom *logic.Formula) {
	if atom.IsAtom() && len(c[l]) < mostConditions && !slices.ContainsFunc(c[l], atom.Equal) && !slices.ContainsFunc(c[l], logic.Not(atom).Equal) {
		c[l] = append(c[l], atom)
	}
}

func (c conditions) trees() map[*system.Location]*branch.Tree {
	trees := make(map[*system.Location]*branch.Tree, len(c))
	for l, decisions := range c {
		trees[l] = branch.Chain(decisions...)
	}
	return trees
}

// A heuristic adds the conditions that it expects to be worth a split.
type heuristic func(ctx context.Context, c conditions, p *problem, paths []*path)

// byBranches adds what tells apart the paths that stay in a loop.
func byBranches(_ context.Context, c conditions, p *problem, paths []*path) {
	component := branch.Components(p.sys)
	staying := map[*system.Location][]*path{}
	for _, w := range paths {
		if w.rule.Target != nil && w.from != nil && component[w.from] == component[w.rule.Target] {
			staying[w.from] = append(staying[w.from], w)
		}
	}
	for l, ways := range staying {
		for _, w := range ways {
			for _, literal := range w.guard {
				if slices.ContainsFunc(ways, func(other *path) bool { return !slices.ContainsFunc(other.guard, literal.Equal) }) {
					c.add(l, literal)
				}
			}
		}
	}
}

// byFlags adds the Bool variables, and the values of the Int variables that
// have only a few.
func byFlags(ctx context.Context, c conditions, p *problem, _ []*path) {
	const mostValues = 6
	for _, l := range p.sys.Locations {
		for _, v := range l.Vars {
			if v.Sort() == logic.Bool {
				c.add(l, v.Formula())
			}
		}
		for _, s := range spansOf(ctx, l.Vars, p.known.At(l).Conjuncts(), mostValues) {
			for k := range s.size - 1 {
				c.add(l, logic.Le(s.v.Term(), logic.Const(s.low.Add(logic.Integer(k)))))
			}
		}
	}
}

// byResidues adds the residues that paths test or compute.
func byResidues(_ context.Context, c conditions, _ *problem, paths []*path) {
	for _, w := range paths {
		for _, literal := range w.residues {
			if literal.Modulus().Cmp(logic.Integer(largestModulus)) <= 0 {
				c.add(w.from, literal)
			}
		}
	}
}

// byPremises adds what the paths to a failure ask, and so the conditions under
// which the loops before them end.
func byPremises(_ context.Context, c conditions, _ *problem, paths []*path) {
	for _, w := range paths {
		if w.from != nil && w.rule.Fails != nil {
			for _, literal := range w.guard {
				c.add(w.from, literal)
			}
		}
	}
}

// byEarlier passes conditions back to earlier loops, as their preconditions along
// each path.
func byEarlier(_ context.Context, c conditions, _ *problem, paths []*path) {
	for _, w := range slices.Backward(paths) {
		if w.from == nil || w.rule.Target == nil || w.rule.Target == w.from {
			continue
		}
		for _, atom := range c[w.rule.Target] {
			if t, ok := w.before(atom.Term()); ok && atom.Op() != logic.OpVar {
				c.add(w.from, atom.WithTerm(t))
			}
		}
	}
}
