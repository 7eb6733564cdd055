package backward

import (
	"slices"

	"github.com/invar/invar/internal/arith/qe"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// A guess says that no run reaches a cube. The guesses form a tree for each failure,
// whose root has the empty cube.
type guess struct {
	place  *place
	cube   qe.Cube
	exact  qe.Cube // a part of the cube, whose states all lead into the parent's by the rule
	parent *guess
	rule   *rule
	depth  int

	columns   []*column // of the cube
	tested    int       // how many of the samples are known to lie outside it
	closed    int       // the last epoch in which all its predecessors were in guesses, or 0
	discarded bool
	clauses   map[*rule]*logic.Formula
}

func newGuess(parent *guess, r *rule, exact qe.Cube) *guess {
	g := &guess{place: r.from, exact: exact, parent: parent, rule: r, depth: parent.depth + 1, clauses: map[*rule]*logic.Formula{}}
	g.columns = g.place.fewest(g.place.columnsOf(withResolvents(exact)))
	for _, c := range g.columns {
		g.cube = append(g.cube, c.literal)
	}
	return g
}

// withResolvents adds to a cube what follows from two of its relations when a variable
// cancels. If x < y and y ≤ z, it may be x < z that never happens.
func withResolvents(cube qe.Cube) qe.Cube {
	relations := slices.DeleteFunc(slices.Clone(cube), func(l *logic.Formula) bool {
		return l.Op() != logic.OpLe && l.Op() != logic.OpLt || len(l.Term().Monomials()) < 2
	})
	more := slices.Clone(cube)
	for i, a := range relations {
		for _, b := range relations[:i] {
			at := slices.IndexFunc(a.Term().Monomials(), func(m logic.Monomial) bool { return m.Coeff.Sign() == -b.Term().Coeff(m.Var).Sign() })
			if at < 0 || len(more) > 4*len(cube) {
				continue
			}
			m, stricter := a.Term().Monomials()[at], a
			if b.Op() == logic.OpLt {
				stricter = b
			}
			if sum := a.Term().AddScaled(m.Coeff.Quo(b.Term().Coeff(m.Var)).Neg(), b.Term()); !sum.IsConst() {
				more = append(more, stricter.WithTerm(sum))
			}
		}
	}
	return more
}

// excludedAt returns the formula that keeps the source of r out of g.
func (g *guess) excludedAt(r *rule) *logic.Formula {
	if g.clauses[r] == nil {
		g.clauses[r] = r.toRule.Formula(logic.Not(g.cube.Formula()))
	}
	return g.clauses[r]
}

func (g *guess) isRefuted() bool {
	since := g.tested
	g.tested = len(g.place.samples)
	return g.parent != nil && since < g.tested && g.place.find(g.columns, since) != nil
}

// discard drops the unwanted guesses, and those that were made only for their sake.
// It returns the former.
func (s *Search) discard(unwanted func(*guess) bool) (dropped []*guess) {
	s.guesses = slices.DeleteFunc(s.guesses, func(g *guess) bool {
		if g.discarded = g.parent != nil && g.parent.discarded; !g.discarded && unwanted(g) {
			g.discarded, dropped = true, append(dropped, g)
			s.epoch++
		}
		return g.discarded
	})
	return dropped
}

// next returns the guess to examine, or nil if all are closed. The search is breadth
// first, but leaves to the last the guesses that were closed before: most still are.
func (s *Search) next() (best *guess) {
	for _, g := range s.guesses {
		switch {
		case g.closed == s.epoch:
		case best == nil, g.closed == 0 && best.closed > 0, (g.closed == 0) == (best.closed == 0) && g.depth < best.depth:
			best = g
		}
	}
	return best
}

func (s *Search) invariants() system.Invariants {
	clauses := map[*place][]*logic.Formula{}
	for _, g := range s.guesses {
		clauses[g.place] = append(clauses[g.place], logic.Not(g.cube.Formula()))
	}
	invariants := system.Invariants{}
	for _, p := range s.locations {
		invariants[p.location] = logic.And(clauses[p]...)
	}
	return invariants
}
