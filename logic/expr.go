package logic

import "sync"

// An Expr is what a variable can stand for: a Formula for a Bool, and a Term
// for an Int or a Real.
type Expr struct {
	Term    Term
	Formula *Formula // nil if the Expr is a Term
}

// Expr returns v as an expression.
func (v *Var) Expr() Expr {
	if v.sort == Bool {
		return Expr{Formula: v.Formula()}
	}
	return Expr{Term: v.Term()}
}

// AsVar returns v if e is just the variable v, and nil otherwise.
func (e Expr) AsVar() *Var {
	switch {
	case e.Formula == nil:
		return e.Term.AsVar()
	case e.Formula.op == OpVar:
		return e.Formula.Var()
	}
	return nil
}

// Equal reports whether e and d, which have one sort, are built alike.
func (e Expr) Equal(d Expr) bool {
	if e.Formula != nil {
		return e.Formula.Equal(d.Formula)
	}
	return e.Term.Equal(d.Term)
}

// Same returns the formula that says that e and d, which have one sort, have
// the same value.
func Same(e, d Expr) *Formula {
	if e.Formula != nil {
		return Iff(e.Formula, d.Formula)
	}
	return Eq(e.Term, d.Term)
}

// A Subst replaces variables by expressions, all at once. An Int variable must
// be given a term with integer values.
type Subst map[*Var]Expr

// Term applies s to t, which has no Bool variable that s replaces.
func (s Subst) Term(t Term) Term {
	u, _ := s.term(t)
	return u
}

func (s Subst) term(t Term) (_ Term, changed bool) {
	var sum []Monomial
	constant := t.constant
	for i, m := range t.monomials {
		e, replaced := s[m.Var]
		if replaced && !changed {
			changed = true
			sum = append(make([]Monomial, 0, len(t.monomials)+len(e.Term.monomials)-1), t.monomials[:i]...)
		}
		if replaced {
			constant = constant.Add(m.Coeff.Mul(e.Term.constant))
			for _, n := range e.Term.monomials {
				sum = append(sum, Monomial{n.Var, m.Coeff.Mul(n.Coeff)})
			}
		} else if changed {
			sum = append(sum, m)
		}
	}
	if !changed {
		return t, false
	}
	return Sum(sum, constant), true
}

// Formula applies s to f.
func (s Subst) Formula(f *Formula) *Formula {
	if len(s) == 0 {
		return f
	}
	return f.MapAtoms(s.atom)
}

// Exprs applies s to each of es. What they share, the results share.
func (s Subst) Exprs(es []Expr) []Expr {
	r := rewriter{image: s.atom}
	images := make([]Expr, len(es))
	for i, e := range es {
		if e.Formula != nil {
			images[i].Formula = r.rewrite(e.Formula)
		} else {
			images[i].Term = s.Term(e.Term)
		}
	}
	return images
}

func (s Subst) atom(f *Formula) *Formula {
	if f.op == OpVar {
		if e, ok := s[f.Var()]; ok {
			return e.Formula
		}
	} else if t, changed := s.term(f.term); changed {
		return f.WithTerm(t)
	}
	return f
}

// A Model gives values to variables: 0 or 1 to a Bool, and 0 to any variable
// that it leaves out.
type Model map[*Var]Rat

// Term returns the value of t.
func (m Model) Term(t Term) Rat {
	sum := t.constant
	for _, mono := range t.monomials {
		sum = sum.Add(mono.Coeff.Mul(m[mono.Var]))
	}
	return sum
}

// Expr returns the value of e.
func (m Model) Expr(e Expr) Rat {
	switch {
	case e.Formula == nil:
		return m.Term(e.Term)
	case m.Holds(e.Formula):
		return one
	}
	return Rat{}
}

// Holds reports whether f is true in m.
func (m Model) Holds(f *Formula) bool {
	const huge = 1 << 13
	if f.size < huge {
		return m.Evaluator()(f)
	}
	known := spareTables.Get().(map[*Formula]bool)
	value := (&evaluator{m, known}).holds(f)
	clear(known)
	spareTables.Put(known)
	return value
}

// Every model of a query is checked, and for a huge one most of that time would go
// into growing the table.
var spareTables = sync.Pool{New: func() any { return map[*Formula]bool{} }}

// Evaluator returns a function like Holds that remembers the value of shared
// parts from one call to the next. It must not outlive a change to m.
func (m Model) Evaluator() func(*Formula) bool { return (&evaluator{model: m}).holds }

type evaluator struct {
	model Model
	known map[*Formula]bool
}

func (e *evaluator) holds(f *Formula) bool {
	const quick = 48 // nodes take no longer to evaluate than their value does to store
	if f.size <= quick {
		return e.compute(f)
	}
	value, ok := e.known[f]
	if !ok {
		if e.known == nil {
			e.known = map[*Formula]bool{}
		}
		value = e.compute(f)
		e.known[f] = value
	}
	return value
}

func (e *evaluator) compute(f *Formula) bool {
	switch f.op {
	case OpAnd, OpOr:
		decisive := f.op == OpOr
		for _, a := range f.args {
			if e.holds(a) == decisive {
				return decisive
			}
		}
		return !decisive
	case OpNot:
		return !e.holds(f.args[0])
	case OpIff:
		return e.holds(f.args[0]) == e.holds(f.args[1])
	case OpVar:
		return !e.model[f.Var()].IsZero()
	default:
		return holds(f.op, e.model.Term(f.term), f.modulus)
	}
}
