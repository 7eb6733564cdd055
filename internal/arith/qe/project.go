package qe

import (
	"slices"

	"github.com/invar/invar/logic"
)

var one = logic.Integer(1)

// Project returns a cube over the kept variables that the model satisfies, and
// from each of whose points the others can be chosen to satisfy c. The model
// must satisfy c. As the model varies there are finitely many results, unless
// an Int variable that goes shares an atom with a Real that stays (Komuravelli,
// Gurfinkel and Chaki, 2014).
func (c Cube) Project(model logic.Model, keep Keep) Cube {
	c, _ = c.project(model, keep)
	return c
}

// project also reports whether the result is the whole projection. Without a
// model it gives up where it would need one.
func (c Cube) project(model logic.Model, keep Keep) (_ Cube, exact bool) {
	c, exact = slices.Clone(c), true
	for highest := unitEquality + isReal; ; {
		v := c.nextToGo(keep, highest)
		if v == nil {
			return c.Tidy(), exact
		}
		if v.Sort() != logic.Real {
			highest = unitEquality
		}
		var with occurrences
		c = slices.DeleteFunc(c, func(l *logic.Formula) bool { return with.add(l, v) })
		without, ok := with.eliminate(v)
		if !ok {
			if model == nil {
				return nil, false
			}
			without, exact = with.replace(v, with.witness(v, model)), false
		}
		c = append(c, without...)
	}
}

// The rank of a variable in a literal is one of the first three, plus isReal if it is.
const occurs, equality, unitEquality, isReal = 1, 2, 3, 3

// nextToGo prefers Reals, whose going can leave atoms over Int alone, and then
// variables that equalities define most simply. It stops at the highest rank possible.
func (c Cube) nextToGo(keep Keep, highest int) (best *logic.Var) {
	bestRank := 0
	for _, l := range c {
		for _, m := range atomOf(l).Term().Monomials() {
			rank := occurs
			if l.Op() == logic.OpEq {
				if rank = equality; m.Coeff.Abs().Equal(one) {
					rank = unitEquality
				}
			}
			if m.Var.Sort() == logic.Real {
				rank += isReal
			}
			if rank > bestRank && !keep(m.Var) {
				if best, bestRank = m.Var, rank; rank == highest {
					return best
				}
			}
		}
	}
	return best
}

// occurrences sorts the literals that mention one variable.
type occurrences struct {
	equalities, lower, upper Cube
	others                   Cube // divisibilities, or literals of a Bool
	mixed                    bool // an Int variable meets a Real one
}

func (o *occurrences) add(l *logic.Formula, v *logic.Var) bool {
	k := atomOf(l).Term().Coeff(v)
	switch {
	case k.IsZero():
		return false
	case l.Op() == logic.OpEq:
		o.equalities = append(o.equalities, l)
	case !isInequality(l):
		o.others = append(o.others, l)
	case k.Sign() < 0:
		o.lower = append(o.lower, l)
	default:
		o.upper = append(o.upper, l)
	}
	o.mixed = o.mixed || v.Sort() == logic.Int && !l.Term().IsInt()
	return true
}

// eliminate returns the exact projection, if that is a small cube.
func (o *occurrences) eliminate(v *logic.Var) (Cube, bool) {
	switch {
	case v.Sort() == logic.Bool:
		return Cube{logic.Truth(len(o.others.Tidy()) == 1)}, true
	case len(o.equalities)+len(o.others) == 0 && (len(o.lower) == 0 || len(o.upper) == 0):
		return nil, true
	case o.mixed:
		return nil, false
	case len(o.equalities) > 0:
		simplest := slices.MinFunc(o.equalities, func(a, b *logic.Formula) int {
			return a.Term().Coeff(v).Abs().Cmp(b.Term().Coeff(v).Abs())
		})
		return o.replace(v, Isolate(simplest.Term(), v)), true
	case len(o.others) > 0 || len(o.lower)*len(o.upper) > len(o.lower)+len(o.upper)+2:
		return nil, false
	}
	var resolvents Cube // Fourier and Motzkin; over Int, exact with a unit on one side
	for _, l := range o.lower {
		for _, u := range o.upper {
			low, high := Isolate(l.Term(), v), Isolate(u.Term(), v)
			if v.Sort() == logic.Int && !low.IsInt() && !high.IsInt() {
				return nil, false
			}
			resolvents = append(resolvents, compare(low, high, l.Op() == logic.OpLt || u.Op() == logic.OpLt))
		}
	}
	return resolvents, true
}

func compare(t, u logic.Term, strict bool) *logic.Formula {
	if strict {
		return logic.Lt(t, u)
	}
	return logic.Le(t, u)
}

func (o *occurrences) replace(v *logic.Var, value logic.Term) Cube {
	subst := logic.Subst{v: {Term: value}}
	var c Cube
	for _, l := range slices.Concat(o.equalities, o.lower, o.upper, o.others) {
		c = append(c, subst.Formula(l))
	}
	if v.Sort() == logic.Int {
		c = append(c, logic.Divides(one, value))
	}
	return c
}

// witness returns a term that can stand for v in the model. It may drop bounds
// that a large enough or small enough v satisfies anyway.
func (o *occurrences) witness(v *logic.Var, model logic.Model) logic.Term {
	if o.mixed {
		return logic.Const(model[v])
	}
	slack := func(l *logic.Formula) logic.Rat { return model.Term(l.Term()).Quo(l.Term().Coeff(v)).Abs() }
	tightest := func(bounds Cube) *logic.Formula {
		return slices.MinFunc(bounds, func(a, b *logic.Formula) int { return slack(a).Cmp(slack(b)) })
	}
	if v.Sort() == logic.Real {
		return Isolate(tightest(o.lower).Term(), v).Add(Isolate(tightest(o.upper).Term(), v)).Scale(logic.Integer(2).Inv())
	}
	period := one
	for _, l := range o.others {
		m := atomOf(l).Modulus()
		period = period.Mul(m).Quo(period.GCD(m))
	}
	if len(o.lower) == 0 || len(o.upper) == 0 {
		o.lower, o.upper = nil, nil
		return logic.Const(model[v].Mod(period))
	}
	// The first value above the tightest lower bound that is in v's residue class.
	l := tightest(o.lower)
	return Isolate(l.Term(), v).Plus(slack(l).Mod(period))
}

// Exists returns a formula over the kept variables that is equivalent to f with
// the others quantified, if rewriting alone can find one.
func Exists(f *logic.Formula, keep Keep) (*logic.Formula, bool) {
	// Each case split copies what it distributes over; a few keep it small.
	splits := 12
	return exists(f, keep, &splits)
}

func exists(f *logic.Formula, keep Keep, splits *int) (*logic.Formula, bool) {
	f, _ = Solve(f, keep)
	var free, compound []*logic.Formula
	var cube Cube
	for _, c := range f.Conjuncts() {
		switch {
		case !slices.ContainsFunc(logic.Vars(c), func(v *logic.Var) bool { return !keep(v) }):
			free = append(free, c)
		case IsLiteral(c):
			cube = append(cube, c)
		default:
			compound = append(compound, c)
		}
	}
	if len(compound) == 0 {
		cube, exact := cube.project(nil, keep)
		return logic.And(append(free, cube...)...), exact
	}
	if *splits--; *splits < 0 {
		return nil, false
	}
	rest := logic.And(append(cube, compound[1:]...)...)
	var cases []*logic.Formula
	for _, c := range Cases(compound[0]) {
		projected, ok := exists(logic.And(c, rest), keep, splits)
		if !ok {
			return nil, false
		}
		cases = append(cases, projected)
	}
	return logic.And(append(free, logic.Or(cases...))...), true
}

// Cases returns simpler formulas whose disjunction is f, which is neither a
// conjunction nor a literal of a cube.
func Cases(f *logic.Formula) []*logic.Formula {
	switch inner := atomOf(f); inner.Op() {
	case logic.OpEq:
		return []*logic.Formula{logic.Lt(inner.Term(), logic.Term{}), logic.Lt(logic.Term{}, inner.Term())}
	case logic.OpIff:
		a, b := inner.Args()[0], inner.Args()[1]
		if f != inner {
			b = logic.Not(b)
		}
		return []*logic.Formula{logic.And(a, b), logic.And(logic.Not(a), logic.Not(b))}
	default:
		return f.Disjuncts()
	}
}
