package builtin

import (
	"slices"

	"github.com/invar/invar/internal/arith/lp"
	"github.com/invar/invar/logic"
)

// theory ties atoms to the simplex. Every atom is an upper bound on a form;
// its negation is a lower bound.
type theory struct {
	problem  lp.Problem
	forms    []form     // by lp.Var
	limits   []lp.Value // for each atom its own, and then that of its negation
	imposed  int        // the atoms in trail[:imposed] are bounds of the problem
	undo     []change
	branches int // in this query
	hasInts  bool
}

func (t *theory) reset() {
	t.problem.Reset()
	t.problem.Lazy = true
	t.forms, t.limits, t.undo, t.imposed, t.hasInts = t.forms[:0], t.limits[:0], t.undo[:0], 0, false
}

type form struct {
	atoms   []literal  // by rising limit
	reasons [2]literal // the literal behind each bound; always, for a permanent one
	isInt   bool
}

// A change remembers the bound that an atom replaced.
type change struct {
	form   lp.Var
	side   lp.Side
	reason literal
	bound  lp.Bound
}

func (s *Solver) form(v lp.Var) *form {
	for len(s.forms) <= int(v) {
		// Each variable has a form of its own, before those that use it.
		isInt := s.problem.Form(lp.Var(len(s.forms))).IsInt()
		s.forms, s.hasInts = append(s.forms, form{isInt: isInt}), s.hasInts || isInt
	}
	return &s.forms[v]
}

func (s *Solver) limit(l literal) lp.Value { return s.limits[s.node(l).limit+int32(l&1)] }

// step returns the nearest value of f above (sign 1) or below (sign -1) v.
func (f *form) step(v lp.Value, sign int64) lp.Value {
	if f.isInt {
		v.Real = v.Real.Add(logic.Integer(sign))
	} else {
		v.Eps = v.Eps.Add(logic.Integer(sign))
	}
	return v
}

// atom returns the literal that bounds v. Clauses link it to its neighbours on
// the same form, so that weaker bounds follow without the simplex.
func (s *Solver) atom(v lp.Var, side lp.Side, limit lp.Value) literal {
	f := s.form(v)
	if side == lp.Lower {
		return s.atom(v, lp.Upper, f.step(limit, -1)).not()
	}
	at, found := slices.BinarySearchFunc(f.atoms, limit, func(l literal, v lp.Value) int { return s.limit(l).Cmp(v) })
	if found {
		return f.atoms[at]
	}
	l := s.newNode(node{kind: boundAtom, form: v, limit: int32(len(s.limits))})
	s.limits = append(s.limits, limit, f.step(limit, 1))
	if at > 0 {
		s.addClause(f.atoms[at-1].not(), l)
	}
	if at < len(f.atoms) {
		s.addClause(l.not(), f.atoms[at])
	}
	f.atoms = slices.Insert(f.atoms, at, l)
	return l
}

// imposeBounds hands the atoms that are new on the trail to the simplex.
func (s *Solver) imposeBounds() {
	for ; s.imposed < len(s.trail); s.imposed++ {
		l := s.trail[s.imposed]
		n := s.node(l)
		if n.kind != boundAtom || s.followsFromNeighbour(n) {
			continue
		}
		f, side := &s.forms[n.form], lp.Upper
		if l.negated() {
			side = lp.Lower
		}
		// An atom that tightens nothing is logged too: branch looks here for
		// the forms that matter.
		s.undo = append(s.undo, change{n.form, side, f.reasons[side], s.problem.Bound(n.form, side)})
		if s.problem.Tighten(n.form, side, s.limit(l)) {
			f.reasons[side] = l
		}
	}
}

// followsFromNeighbour reports whether an atom was forced by another on its form alone.
// A form that is compared with many constants has most of its atoms assigned so.
func (s *Solver) followsFromNeighbour(n *node) bool {
	if n.reason == noList || len(s.literals(n.reason)) != 2 {
		return false
	}
	cause := s.node(s.literals(n.reason)[1])
	return cause.kind == boundAtom && cause.form == n.form
}

func (s *Solver) restoreBounds(kept int) {
	for _, c := range slices.Backward(s.undo[kept:]) {
		s.problem.SetBound(c.form, c.side, c.bound)
		s.forms[c.form].reasons[c.side] = c.reason
	}
	s.undo = s.undo[:kept]
}

// explain turns the simplex's proof of infeasibility into a false clause.
func (s *Solver) explain(proof []lp.Entry) []literal {
	clause := make([]literal, len(proof))
	for i, e := range proof {
		clause[i] = s.form(e.Var).reasons[e.Side()].not()
	}
	return clause
}
