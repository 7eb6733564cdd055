package modes

import (
	"slices"

	"github.com/invar/invar/internal/arith/qe"
	"github.com/invar/invar/logic"
)

// image returns a state that holds the values of args in a model of the path. It
// has only those equalities between numbers that follow from the path's, since a
// model makes many more hold by chance.
func (p *space) image(path qe.Cube, model logic.Model, args []logic.Expr) *state {
	solved, tested := solution{}, map[*logic.Var]bool{}
	for _, l := range path {
		if l.Op() == logic.OpNot {
			l = l.Args()[0]
		}
		if l.Op() == logic.OpEq {
			solved.assume(l.Term())
		} else if l.Op() == logic.OpVar {
			tested[l.Var()] = true
		}
	}
	s, forms := &state{space: p, values: make([]value, len(args))}, make([]logic.Term, len(args))
	for i, arg := range args {
		s.values[i] = value(i)
		sort := p.location.Vars[i].Sort()
		if sort == logic.Bool {
			if v := arg.AsVar(); v == nil || tested[v] {
				s.values[i] = p.constant(model.Expr(arg))
			}
			continue
		}
		if forms[i] = solved.normal(arg.Term); forms[i].IsConst() {
			s.values[i] = p.constant(forms[i].Constant())
		} else if first := slices.IndexFunc(forms, forms[i].Equal); p.location.Vars[first].Sort() == sort {
			s.values[i] = value(first)
		}
	}
	return s
}

// A solution solves equalities, each for one variable. It substitutes only on
// demand, because most variables of a long path are never asked for.
type solution map[*logic.Var]logic.Term

// assume adds the equality t = 0.
func (s solution) assume(t logic.Term) {
	if t = s.normal(t); !t.IsConst() {
		v := t.Monomials()[len(t.Monomials())-1].Var
		s[v] = qe.Isolate(t, v)
	}
}

// normal returns t over the variables that are not solved for.
func (s solution) normal(t logic.Term) logic.Term {
	for _, m := range t.Monomials() {
		if definition, ok := s[m.Var]; ok {
			s[m.Var] = s.normal(definition)
			t = t.AddScaled(m.Coeff, s[m.Var].Sub(m.Var.Term()))
		}
	}
	return t
}
