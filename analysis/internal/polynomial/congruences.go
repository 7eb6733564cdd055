package polynomial

import (
	"context"
	"slices"

	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// congruences guesses the equalities that hold until a value wraps around, as unsigned
// ones do. They go on holding modulo the size of the word.
func congruences(ctx context.Context, s *Search) (candidates, error) {
	const farFromWrapping = 20 // bits: a value that has wrapped is seldom so small
	sizes := wordSizes(s.System)
	if len(sizes) == 0 {
		return nil, nil
	}
	e, small := effort{UsualDegree, fewMonomials}, newSampler(s.System, s.Solver)
	small.mostBits = farFromWrapping
	small.sample(ctx, e)
	c := candidates{}
	for _, l := range s.System.Locations {
		for _, f := range s.equalitiesIn(ctx, l, small.samples[l].states, e) {
			if f.Op() != logic.OpEq || !f.Term().IsInt() {
				continue
			}
			c.add(l, f)
			for _, size := range sizes {
				c.add(l, logic.Divides(size, f.Term()))
			}
		}
	}
	return s.plausible(c), nil
}

// wordSizes returns 2⁶⁴ and 2³², or those of them that some variable of a rule must stay below.
func wordSizes(sys *system.System) (sizes []logic.Rat) {
	word := logic.Integer(1 << 32)
	for _, size := range []logic.Rat{word.Mul(word), word} {
		if slices.ContainsFunc(sys.Rules, func(r *system.Rule) (found bool) {
			r.Body.Atoms(func(atom *logic.Formula) {
				found = found || atom.Op() == logic.OpLe && atom.Term().Plus(size).Plus(logic.Integer(-1)).AsVar() != nil
			})
			return found
		}) {
			sizes = append(sizes, size)
		}
	}
	return sizes
}
