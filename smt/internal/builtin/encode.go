package builtin

import (
	"fmt"
	"slices"

	"github.com/invar/invar/internal/arith/lp"
	"github.com/invar/invar/logic"
)

type kind uint8

const (
	boolAtom  kind = iota
	boundAtom      // form ≤ limits[limit]
	andGate
	iteGate // the second input if the first holds, and otherwise the third
)

type node struct {
	inputs list // of a gate
	reason list // the clause that forced it, its own literal first
	form   lp.Var
	limit  int32
	level  int32
	place  int32 // in recency.order
	kind   kind
	phase  bool // its last value
	seen   bool
}

// encoding remembers the literals of the formulas met so far: large ones by
// address, and small ones by shape, because engines build those again and again.
type encoding struct {
	bools      map[*logic.Var]literal
	large      map[*logic.Formula]literal
	small      map[uint64]encoded
	ites       map[[3]literal]literal
	remainders []remainder
	sorted     []literal // scratch space
}

type encoded struct {
	formula *logic.Formula
	literal literal
}

// A remainder is dividend - modulus·q for an integer q of its own, kept in
// [0, modulus) for good.
type remainder struct {
	dividend, term logic.Term
	modulus        logic.Rat
}

func (e *encoding) reset() {
	clear(e.bools)
	clear(e.large)
	clear(e.small)
	clear(e.ites)
	e.remainders = e.remainders[:0]
}

func (s *Solver) node(l literal) *node { return &s.nodes[l>>1] }

// inputs returns those of a gate, and nil for an atom.
func (s *Solver) inputs(l literal) []literal {
	if at := s.node(l).inputs; at != noList {
		return s.literals(at)
	}
	return nil
}

func (s *Solver) newNode(n node) literal {
	s.nodes = append(s.nodes, n)
	s.value = append(s.value, open, open)
	s.watches = slices.Grow(s.watches, 2)[:len(s.value)]
	for l := len(s.value) - 2; l < len(s.value); l++ {
		s.watches[l] = s.watches[l][:0]
	}
	return literal(len(s.value) - 2)
}

func (s *Solver) encode(f *logic.Formula) literal {
	const smallSize = 64
	switch {
	case f.Op() == logic.OpNot:
		return s.encode(f.Args()[0]).not()
	case f.Op() == logic.OpVar:
		return cached(&s.bools, f.Var(), func() literal { return s.newNode(node{kind: boolAtom}) })
	case f.Size() > smallSize:
		return cached(&s.large, f, func() literal { return s.build(f) })
	}
	e := cached(&s.small, f.Hash(), func() encoded { return encoded{f, s.build(f)} })
	if !e.formula.Equal(f) {
		return s.build(f)
	}
	return e.literal
}

func cached[K comparable, V any](table *map[K]V, key K, compute func() V) V {
	value, ok := (*table)[key]
	if !ok {
		value = compute()
		if *table == nil {
			*table = map[K]V{}
		}
		(*table)[key] = value
	}
	return value
}

func (s *Solver) build(f *logic.Formula) literal {
	if gate, ok := s.asIte(f); ok {
		return gate
	}
	inputs := make([]literal, len(f.Args()))
	for i, a := range f.Args() {
		inputs[i] = s.encode(a)
	}
	switch f.Op() {
	case logic.OpAnd:
		return s.and(inputs...)
	case logic.OpOr:
		for i := range inputs {
			inputs[i] = inputs[i].not()
		}
		return s.and(inputs...).not()
	case logic.OpIff:
		return s.ite(inputs[0], inputs[1], inputs[1].not())
	case logic.OpEq:
		return s.zero(f.Term())
	case logic.OpDivides:
		return s.zero(s.remainder(f.Term().Linear(), f.Modulus()).Plus(f.Term().Constant()))
	case logic.OpLe, logic.OpLt:
		return s.atom(s.problem.Limit(f.Term(), f.Op() == logic.OpLt))
	default:
		panic(fmt.Sprintf("builtin: cannot encode a formula of kind %d", f.Op()))
	}
}

func (s *Solver) zero(t logic.Term) literal {
	form, side, limit := s.problem.Limit(t, false)
	return s.and(s.atom(form, side, limit), s.atom(form, side.Opposite(), limit))
}

func (s *Solver) remainder(dividend logic.Term, modulus logic.Rat) logic.Term {
	for _, r := range s.remainders {
		if r.modulus.Equal(modulus) && r.dividend.Equal(dividend) {
			return r.term
		}
	}
	term := dividend.AddScaled(modulus.Neg(), logic.NewVar("q", logic.Int).Term())
	s.problem.Constrain(logic.Le(logic.Term{}, term))
	s.problem.Constrain(logic.Lt(term, logic.Const(modulus)))
	s.remainders = append(s.remainders, remainder{dividend, term, modulus})
	return term
}

func (s *Solver) and(inputs ...literal) literal {
	s.sorted = append(s.sorted[:0], inputs...)
	slices.Sort(s.sorted)
	sorted := slices.Compact(s.sorted)
	for i, in := range sorted {
		if s.fixed(in) == no || i > 0 && sorted[i-1] == in.not() {
			return always.not()
		}
	}
	switch len(sorted) {
	case 0:
		return always
	case 1:
		return sorted[0]
	}
	gate := s.newNode(node{kind: andGate, inputs: s.store(inputs...)})
	all := append(make([]literal, 0, len(sorted)+1), gate)
	for _, in := range sorted {
		s.addClause(gate.not(), in)
		all = append(all, in.not())
	}
	s.addClause(all...)
	return gate
}

// ite returns a literal that equals a if c holds, and b otherwise.
func (s *Solver) ite(c, a, b literal) literal {
	switch {
	case a == b:
		return a
	case c.negated():
		return s.ite(c.not(), b, a)
	case a.negated():
		return s.ite(c, a.not(), b.not()).not()
	case a == c || s.fixed(a) != open || b.positive() == c || s.fixed(b) != open || s.fixed(c) != open:
		return s.and(s.and(c, a).not(), s.and(c.not(), b).not()).not()
	}
	return cached(&s.ites, [3]literal{c, a, b}, func() literal {
		gate := s.newNode(node{kind: iteGate, inputs: s.store(c, a, b)})
		s.addClause(gate.not(), c.not(), a)
		s.addClause(gate.not(), c, b)
		s.addClause(gate, c.not(), a.not())
		s.addClause(gate, c, b.not())
		if a != b.not() { // arms that agree settle the gate before its condition does
			s.addClause(gate.not(), a, b)
			s.addClause(gate, a.not(), b.not())
		}
		return gate
	})
}

// asIte encodes a formula of the shape that logic.Ite makes as one gate instead of three.
func (s *Solver) asIte(f *logic.Formula) (_ literal, ok bool) {
	isPair := func(g *logic.Formula, op logic.Op) bool { return g.Op() == op && len(g.Args()) == 2 }
	if !isPair(f, logic.OpOr) || !isPair(f.Args()[0], logic.OpAnd) || !isPair(f.Args()[1], logic.OpAnd) {
		return 0, false
	}
	then, otherwise := f.Args()[0].Args(), f.Args()[1].Args()
	if c := s.encode(then[0]); c == s.encode(otherwise[0]).not() {
		return s.ite(c, s.encode(then[1]), s.encode(otherwise[1])), true
	}
	return 0, false
}
