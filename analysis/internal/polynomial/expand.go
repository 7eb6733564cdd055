package polynomial

import (
	"slices"

	"github.com/invar/invar/internal/arith/poly"
	"github.com/invar/invar/internal/arith/qe"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// An expansion gives the terms of a rule as polynomials in the variables of its sources,
// and in those others that nothing defines.
type expansion struct {
	rest        *logic.Formula // of the body, without the equalities that define variables
	definitions logic.Subst
	products    map[*logic.Var]poly.Poly
}

// A product beyond mostTerms or MostDegree is left unexpanded: repeated squaring would explode.
const mostTerms = 200

// expand solves body, which is that of r or one path through it.
func expand(r *system.Rule, body *logic.Formula) expansion {
	var kept []*logic.Var
	for _, s := range r.Sources {
		kept = append(kept, s.Vars...)
	}
	sources := qe.Only(kept)
	for _, a := range r.Applications {
		kept = append(kept, a.Result)
	}
	e := expansion{products: map[*logic.Var]poly.Poly{}}
	e.rest, e.definitions = qe.Solve(body, qe.Only(kept))
	for _, a := range r.Applications {
		if a.Op != system.Times || sources(a.Result) {
			continue
		}
		product := poly.Const(logic.Integer(1))
		for _, arg := range a.Args {
			product = product.Mul(e.poly(arg.Term))
		}
		if len(product.Terms()) <= mostTerms && product.Degree() <= MostDegree {
			e.products[a.Result] = product
		}
	}
	return e
}

func (e expansion) poly(t logic.Term) poly.Poly {
	return poly.FromTerm(e.definitions.Term(t)).Subst(e.products)
}

// conditions returns the conjuncts of a rule's body that speak only of one source, and the
// comparisons that do, over the variables of its location.
func (w *vocabulary) conditions(r *system.Rule, source system.Source) (conjuncts, comparisons []*logic.Formula) {
	e := expand(r, r.Body)
	back, own := map[*logic.Var]poly.Poly{}, qe.Only(source.Vars)
	for i, v := range source.Vars {
		back[v] = poly.Var(source.Location.Vars[i])
	}
	for _, c := range e.rest.Conjuncts() {
		whole := true
		c = c.MapAtoms(func(atom *logic.Formula) *logic.Formula {
			p := e.poly(atom.Term())
			if slices.ContainsFunc(p.Vars(), func(v *logic.Var) bool { return !own(v) }) {
				whole = false
				return atom
			}
			if atom.Op() == logic.OpVar {
				return back[atom.Var()].Vars()[0].Formula()
			}
			atom = atom.WithTerm(w.term(p.Subst(back)))
			if isComparison(atom) && !slices.ContainsFunc(comparisons, atom.Equal) {
				comparisons = append(comparisons, atom)
			}
			return atom
		})
		if whole {
			conjuncts = append(conjuncts, c)
		}
	}
	return conjuncts, comparisons
}

// established returns the inequalities with products that r tests, as they read once its
// target has the values: m² ≤ n gives lo² ≤ n and hi² ≤ n, if some paths assign m to those.
func (w *vocabulary) established(r *system.Rule) (comparisons []*logic.Formula) {
	if r.Target == nil || len(r.Applications) == 0 {
		return nil
	}
	e := expand(r, r.Body)
	heirs := e.heirs(r)
	var tests, assignments []*logic.Formula
	e.rest.Atoms(func(atom *logic.Formula) {
		if atom.Op() == logic.OpEq {
			assignments = append(assignments, atom)
		} else if isComparison(atom) && e.poly(atom.Term()).Degree() > 1 {
			tests = append(tests, atom)
		}
	})
	for _, test := range tests {
		p := e.poly(test.Term())
		for _, reading := range append(rewritten(p, assignments, heirs), p) {
			if slices.ContainsFunc(reading.Vars(), func(v *logic.Var) bool { return heirs[v].IsZero() }) {
				continue
			}
			comparisons = append(comparisons, test.WithTerm(w.term(reading.Subst(heirs))))
		}
	}
	return comparisons
}

// rewritten returns p with each of the equalities solved for a variable of it that has no heir.
func rewritten(p poly.Poly, equalities []*logic.Formula, heirs map[*logic.Var]poly.Poly) (ways []poly.Poly) {
	vars := p.Vars()
	for _, equality := range equalities {
		for _, m := range equality.Term().Monomials() {
			if heirs[m.Var].IsZero() && slices.Contains(vars, m.Var) {
				value := m.Var.Term().AddScaled(m.Coeff.Inv().Neg(), equality.Term())
				ways = append(ways, p.Subst(map[*logic.Var]poly.Poly{m.Var: poly.FromTerm(value)}))
			}
		}
	}
	return ways
}

// heirs maps each variable that r passes to its target to the one that gets it there.
func (e expansion) heirs(r *system.Rule) map[*logic.Var]poly.Poly {
	heirs := map[*logic.Var]poly.Poly{}
	for i, arg := range r.Args {
		if v := e.definitions.Term(arg.Term).AsVar(); v != nil {
			heirs[v] = poly.Var(r.Target.Vars[i])
		}
	}
	return heirs
}

func isComparison(f *logic.Formula) bool {
	return f.Op() == logic.OpLe || f.Op() == logic.OpLt || f.Op() == logic.OpEq
}
