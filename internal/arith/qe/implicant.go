// Package qe removes variables from formulas: those that equalities define by
// substitution, and the others by projection around a model.
package qe

import (
	"slices"

	"github.com/invar/invar/logic"
)

// A Cube is a conjunction of atoms, negated Bool variables and negated
// divisibilities.
type Cube []*logic.Formula

// IsLiteral reports whether f can be part of a Cube.
func IsLiteral(f *logic.Formula) bool {
	return f.IsAtom() || atomOf(f).IsAtom() && atomOf(f).Op() != logic.OpEq
}

// Formula returns the conjunction.
func (c Cube) Formula() *logic.Formula { return logic.And(c...) }

// Implicant returns the path that a model takes through the formulas: a cube
// that the model satisfies, and that gives each of them the value that it has
// in the model.
func Implicant(model logic.Model, fs ...*logic.Formula) Cube {
	w := pathWalker{holds: model.Evaluator(), model: model, seen: map[*logic.Formula]bool{}}
	for _, f := range fs {
		w.walk(f, w.holds(f))
	}
	return w.cube
}

type pathWalker struct {
	model logic.Model
	holds func(*logic.Formula) bool
	seen  map[*logic.Formula]bool
	cube  Cube
}

// walk adds the literals that give f its value in the model.
func (w *pathWalker) walk(f *logic.Formula, value bool) {
	if w.seen[f] {
		return
	}
	w.seen[f] = true
	switch op := f.Op(); {
	case op == logic.OpAnd && !value, op == logic.OpOr && value:
		decisive := func(a *logic.Formula) bool { return w.holds(a) == value }
		if !slices.ContainsFunc(f.Args(), func(a *logic.Formula) bool { return w.seen[a] && decisive(a) }) {
			w.walk(f.Args()[slices.IndexFunc(f.Args(), decisive)], value)
		}
	case op == logic.OpIff:
		first := w.holds(f.Args()[0])
		w.walk(f.Args()[0], first)
		w.walk(f.Args()[1], first == value)
	case !f.IsAtom():
		for _, a := range f.Args() {
			w.walk(a, value != (op == logic.OpNot))
		}
	case value:
		w.cube = append(w.cube, f)
	case op != logic.OpEq:
		w.cube = append(w.cube, logic.Not(f))
	case w.model.Term(f.Term()).Sign() < 0:
		w.cube = append(w.cube, logic.Lt(f.Term(), logic.Term{}))
	default:
		w.cube = append(w.cube, logic.Lt(logic.Term{}, f.Term()))
	}
}

// Tidy returns c without true and repeated literals, and with only the
// tightest inequality on each row.
func (c Cube) Tidy() Cube {
	var tidy Cube
	place := map[uint64]int{}
	for _, l := range c {
		key := l.Hash()
		if isInequality(l) {
			key = l.Term().Linear().Hash()
		}
		at, seen := place[key]
		switch {
		case l == logic.True(), seen && tidy[at].Equal(l):
		case seen && isInequality(l) && isInequality(tidy[at]) && l.Term().Linear().Equal(tidy[at].Term().Linear()):
			if d := l.Term().Constant().Cmp(tidy[at].Term().Constant()); d > 0 || d == 0 && l.Op() == logic.OpLt {
				tidy[at] = l
			}
		default:
			place[key], tidy = len(tidy), append(tidy, l)
		}
	}
	return tidy
}

func isInequality(f *logic.Formula) bool { return f.Op() == logic.OpLe || f.Op() == logic.OpLt }

// atomOf returns the atom of a literal.
func atomOf(literal *logic.Formula) *logic.Formula {
	if literal.Op() == logic.OpNot {
		return literal.Args()[0]
	}
	return literal
}

// Inequalities returns c with each equality as two inequalities.
func (c Cube) Inequalities() Cube {
	var split Cube
	for _, l := range c {
		if l.Op() == logic.OpEq {
			split = append(split, logic.Le(l.Term(), logic.Term{}), logic.Le(logic.Term{}, l.Term()))
		} else {
			split = append(split, l)
		}
	}
	return split
}

// Select returns the literals of c at the given indices.
func (c Cube) Select(indices []int) Cube {
	part := make(Cube, len(indices))
	for k, i := range indices {
		part[k] = c[i]
	}
	return part
}

// Factor returns the disjunction of the cases, with the conjuncts that all of
// them have taken out.
func Factor(cases ...*logic.Formula) *logic.Formula {
	cases = slices.DeleteFunc(slices.Clone(cases), func(f *logic.Formula) bool { return f == logic.False() })
	if len(cases) < 2 {
		return logic.Or(cases...)
	}
	common := cases[0].Conjuncts()
	for _, f := range cases[1:] {
		parts := f.Conjuncts()
		common = slices.DeleteFunc(common, func(g *logic.Formula) bool { return !slices.ContainsFunc(parts, g.Equal) })
	}
	for i, f := range cases {
		cases[i] = logic.And(slices.DeleteFunc(f.Conjuncts(), func(g *logic.Formula) bool { return slices.ContainsFunc(common, g.Equal) })...)
	}
	return logic.And(append(common, logic.Or(cases...))...)
}
