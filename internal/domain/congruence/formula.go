package congruence

import (
	"math/big"
	"slices"

	"github.com/invar/invar/logic"
)

// mostPruned is the greatest number of congruences among which each is checked
// against all the others, which takes quadratically many tests.
const mostPruned = 8

// Formula prefers congruences on single variables, and leaves out implied ones.
func (g grid) Formula() *logic.Formula {
	if g.empty {
		return logic.False()
	}
	equalities, congruences := g.constraints()
	if len(congruences) > 0 {
		hull := everything(g.vars).restrict(equalities...)
		congruences = hull.essential(append(g.strides(), congruences...))
	}
	for _, c := range congruences {
		equalities = append(equalities, smallest(c))
	}
	return logic.And(equalities...)
}

// smallest returns a congruence as it is or divided by one of its coefficients, whichever has
// the least of them. Modulo 2³², people and solvers do better with z - 6n than with 2n - 715827883z.
func smallest(f *logic.Formula) *logic.Formula {
	weight := func(f *logic.Formula) (sum logic.Rat) {
		for _, m := range f.Term().Monomials() {
			sum = sum.Add(m.Coeff.Abs())
		}
		return sum
	}
	best := f
	for _, m := range f.Term().Monomials() {
		if inverse := new(big.Int).ModInverse(m.Coeff.Big().Num(), f.Modulus().Big().Num()); inverse != nil {
			if g := f.WithTerm(f.Term().Scale(logic.FromBig(new(big.Rat).SetInt(inverse)))); weight(g).Cmp(weight(best)) < 0 {
				best = g
			}
		}
	}
	return best
}

// constraints describes g, which is not empty. It solves x = origin + Σ kᵢ·bᵢ
// for the kᵢ, pivot by pivot. That each is an integer is a congruence, and what
// is left of a variable that is no pivot is an equality.
func (g grid) constraints() (equalities, congruences []*logic.Formula) {
	rest := map[*logic.Var]logic.Term{}
	for _, x := range g.vars {
		if x.Sort() == logic.Int {
			rest[x] = x.Term().Plus(g.origin.Coeff(x).Neg())
		}
	}
	for _, v := range slices.Backward(g.basis) {
		k := rest[pivot(v).Var].Scale(pivot(v).Coeff.Inv())
		for _, m := range v.Monomials() {
			rest[m.Var] = rest[m.Var].AddScaled(m.Coeff.Neg(), k)
		}
		if !k.IsInt() {
			congruences = append(congruences, logic.Divides(logic.Integer(1), k))
		}
	}
	for _, x := range g.vars {
		if !rest[x].IsConst() {
			equalities = append(equalities, logic.Eq(rest[x], logic.Term{}))
		}
	}
	return equalities, congruences
}

// strides returns the strongest congruence on each variable that varies.
func (g grid) strides() []*logic.Formula {
	var found []*logic.Formula
	for _, x := range g.vars {
		if start, stride := g.values(x.Term()); stride.Cmp(logic.Integer(1)) > 0 {
			found = append(found, logic.Divides(stride, x.Term().Plus(start.Neg())))
		}
	}
	return found
}

// essential returns enough of the congruences to imply all of them within g,
// with a preference for the earlier ones.
func (g grid) essential(congruences []*logic.Formula) []*logic.Formula {
	var kept []*logic.Formula
	known := g
	for _, f := range congruences {
		if known.decide(f) != logic.True() {
			kept, known = append(kept, f), known.restrict(f)
		}
	}
	if len(kept) > mostPruned {
		return kept
	}
	for i := len(kept) - 2; i >= 0; i-- {
		if others := slices.Concat(kept[:i], kept[i+1:]); g.restrict(others...).decide(kept[i]) == logic.True() {
			kept = others
		}
	}
	return kept
}

// everything returns the grid of all integer points.
func everything(vars []*logic.Var) grid {
	g := grid{vars: vars}
	for _, x := range slices.SortedFunc(slices.Values(vars), (*logic.Var).Compare) {
		if x.Sort() == logic.Int {
			g.basis = append(g.basis, x.Term())
		}
	}
	return g
}
