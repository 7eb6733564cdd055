package bmc

import (
	"crypto/sha256"
	"fmt"

	"github.com/invar/invar/internal/horn/derivation"
	"github.com/invar/invar/logic"
)

// derivation returns the derivation of f, over the rules of the System.
func (f *firing) derivation() *derivation.Step {
	steps := map[*firing]*derivation.Step{}
	for _, g := range f.all() {
		step := &derivation.Step{Rule: g.original, Values: g.values}
		if g.cycle != nil {
			values := make(logic.Subst, len(g.values))
			for v, x := range g.values {
				values[v] = derivation.Constant(v, x)
			}
			step = &derivation.Step{Loop: g.cycle.loop(values)}
		}
		for _, p := range g.premises {
			step.Premises = append(step.Premises, steps[p])
		}
		steps[g] = step
	}
	return steps[f]
}

// loop returns the iterations of c, given the values of its transition's variables.
func (c *cycle) loop(values logic.Subst) *derivation.Loop {
	index := logic.NewVar("iteration", logic.Int)
	moved := c.after(index.Term())
	current := func(es []logic.Expr) []logic.Expr { return values.Exprs(moved.Exprs(es)) }
	loop := &derivation.Loop{Index: index, Count: values[c.count].Term, State: current(exprs(c.start))}
	for _, l := range c.segments {
		own := make(logic.Subst, len(l.vars))
		for i, e := range current(l.values.Exprs(exprs(l.vars))) {
			own[l.vars[i]] = e
		}
		premises := []*derivation.Pattern{loop.Body}
		if l.cycle != nil {
			loop.Body = &derivation.Pattern{Loop: l.cycle.loop(own), Premises: premises}
		} else {
			loop.Body = &derivation.Pattern{Rule: l.original, Values: own, Premises: premises}
		}
	}
	return loop
}

// fingerprint returns a digest that is the same for equal derivations, whichever
// unrollers have found them.
func (f *firing) fingerprint() string {
	digest := sha256.New()
	for _, g := range f.all() {
		vars := g.vars
		if g.original != nil {
			vars = g.original.Vars()
		}
		_, _ = fmt.Fprint(digest, ";", g.number)
		for _, v := range vars {
			_, _ = fmt.Fprint(digest, " ", g.values[v])
		}
	}
	return string(digest.Sum(nil))
}
