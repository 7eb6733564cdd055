// Package element rewrites what an invariant says of arrays over variables that bear their
// spelling as their name, so that a writer of linear formulas can show it. An element
// becomes a number named a[k], and a quantified conjunct a truth value named by all its text.
package element

import (
	"slices"
	"strings"

	"github.com/invar/invar/internal/arith/poly"
	"github.com/invar/invar/internal/syntax/infix"
	"github.com/invar/invar/internal/theory/array"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/report/internal/monomial"
	"github.com/invar/invar/system"
)

// A Notation spells the parts of an invariant.
type Notation struct {
	term      func(logic.Term) string
	monomial  func(poly.Monomial) string
	universal func(infix.Universal) string
}

// Prose is for a person, and Code for C and ACSL.
var (
	Prose = Notation{infix.ReadableTerm, monomial.Prose, infix.Universal.Readable}
	Code  = Notation{infix.Term, monomial.Code, func(u infix.Universal) string { return "(" + u.ACSL() + ")" }}
)

// Spell returns f with its defined variables spelt out.
func (n Notation) Spell(f *logic.Formula, defined system.Defined) *logic.Formula {
	defined = defined.For(f)
	if !slices.ContainsFunc(defined, isAboutArrays) {
		return monomial.Spell(f, defined, n.monomial)
	}
	cells, products := n.cells(defined)
	var plain, quantified []*logic.Formula
	for _, c := range f.Conjuncts() {
		if indices := defined.For(c).Quantified(); len(indices) == 0 {
			plain = append(plain, c)
		} else if only := onlyValue(c, indices); only != nil {
			quantified = append(quantified, n.Spell(only.Formula(c), instance(defined, only)))
		} else {
			quantified = append(quantified, logic.NewVar(n.quantified(cells.Formula(c), indices, cells, products), logic.Bool).Formula())
		}
	}
	return logic.And(monomial.Spell(cells.Formula(logic.And(plain...)), products, n.monomial), logic.And(quantified...))
}

// onlyValue returns the binding of the one index of c, if c speaks of a single value of it:
// k < i or k > i or P(k) is just P(i).
func onlyValue(c *logic.Formula, indices system.Defined) logic.Subst {
	k, cases := indices[0].Result, c.Disjuncts()
	for _, g := range cases {
		if len(indices) > 1 || g.Op() != logic.OpLe || !g.Term().IsInt() || !g.Term().Coeff(k).Equal(logic.Integer(1)) {
			continue
		}
		value := k.Term().Sub(g.Term()).Plus(logic.Integer(1))
		if slices.ContainsFunc(cases, logic.Lt(value, k.Term()).Equal) {
			return logic.Subst{k: {Term: value}}
		}
	}
	return nil
}

// instance returns the definitions with values for some of the quantified variables.
func instance(defined system.Defined, values logic.Subst) (rest system.Defined) {
	for _, a := range defined {
		if _, hasValue := values[a.Result]; !hasValue {
			a.Args = values.Exprs(a.Args)
			rest = append(rest, a)
		}
	}
	return rest
}

// Mentions reports whether f speaks of an element, or is quantified.
func Mentions(f *logic.Formula, defined system.Defined) bool {
	return slices.ContainsFunc(defined.For(f), isAboutArrays)
}

func isAboutArrays(a system.Application) bool { return a.Op == system.Every || array.Owns(a) }

// cells returns the renaming of the results of array operators, and the other definitions after it.
func (n Notation) cells(defined system.Defined) (cells logic.Subst, rest system.Defined) {
	cells = logic.Subst{}
	for _, a := range defined {
		if a.Args = cells.Exprs(a.Args); !array.Owns(a) {
			rest = append(rest, a)
			continue
		}
		var args []string
		for _, arg := range a.Args {
			if arg.Formula != nil {
				args = append(args, infix.Formula(arg.Formula))
			} else {
				args = append(args, n.term(arg.Term))
			}
		}
		name := a.Op.String() + "(" + strings.Join(args, ", ") + ")"
		if _, reads := a.Op.(array.Select); reads {
			whole, member, _ := strings.Cut(args[0], "[].") // of an array of structs
			if name = whole + "[" + args[1] + "]"; member != "" {
				name += "." + member
			}
		}
		cells[a.Result] = logic.NewVar(name, a.Result.Sort()).Expr()
	}
	return cells, rest
}

// quantified spells a conjunct. Its disjuncts without elements say where the others hold.
func (n Notation) quantified(f *logic.Formula, indices system.Defined, cells logic.Subst, products system.Defined) string {
	names := map[string]bool{}
	for _, cell := range cells {
		names[cell.AsVar().Name()] = true
	}
	u := infix.Universal{Guard: logic.True(), Body: logic.False(), IsCell: func(v *logic.Var) bool { return names[v.Name()] }}
	for _, k := range indices {
		u.Indices = append(u.Indices, k.Result)
	}
	for _, g := range f.Disjuncts() {
		if slices.ContainsFunc(logic.Vars(g), u.IsCell) || len(products.For(g)) > len(products.For(g).Quantified()) {
			u.Body = logic.Or(u.Body, g)
		} else {
			u.Guard = logic.And(u.Guard, logic.Not(g))
		}
	}
	u.Body = monomial.Spell(u.Body, products, n.monomial)
	return n.universal(u)
}
