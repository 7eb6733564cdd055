package builtin

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/invar/invar/internal/arith/lp"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
)

// branch returns a new bound that cuts off the current values, unless the Int
// variables of all atoms on the trail have integer values.
//
// Branching on variables alone never ends on 2x = 2y + 1. So three kinds of
// branch take turns: on a coordinate of the lattice that the equalities span,
// on a variable, and on a proof that the current vertex has no integer point
// (Dillig, Dillig and Aiken, 2009).
func (s *Solver) branch(ctx context.Context) (literal, bool) {
	var bounded []lp.Var
	for _, c := range s.undo {
		bounded = append(bounded, c.form)
	}
	slices.Sort(bounded)
	bounded = slices.Compact(bounded)

	var fractional []logic.Term
	for _, v := range bounded {
		for _, m := range s.problem.Form(v).Monomials() {
			if m.Var.Sort() == logic.Int && !s.problem.ValueOf(m.Var).IsInt() {
				fractional = append(fractional, m.Var.Term())
			}
		}
	}
	if len(fractional) == 0 {
		return 0, false
	}
	s.branches++
	candidates := fractional
	if turn := s.branches % 4; turn != 3 {
		if better := s.latticeBranches(ctx, bounded, turn == 0); len(better) > 0 {
			candidates = better
		}
	}
	// Any fixed choice can follow a ray for ever, past integer points beside it.
	dice := rand.New(rand.NewPCG(uint64(s.branches), 0))
	t := candidates[dice.IntN(len(candidates))]
	v := s.problem.Entry(t).Var
	floor := s.problem.Value(v).Floor()
	below := s.atom(v, lp.Upper, lp.Exactly(floor))
	if floor.Sign() < 0 != (dice.IntN(3) == 0) { // mostly towards 0
		return below.not(), true
	}
	return below, true
}

// latticeBranches solves the equalities among the bounds over the integers,
// and with vertex also the bounds that are tight now. It returns integer terms
// whose current values are fractions.
func (s *Solver) latticeBranches(ctx context.Context, bounded []lp.Var, vertex bool) []logic.Term {
	var equations, ranges []logic.Term
	for _, v := range bounded {
		value := s.problem.Value(v)
		at := func(side lp.Side) bool {
			b := s.problem.Bound(v, side)
			return b.Finite && b.Value.Cmp(value) == 0
		}
		if lower, upper := at(lp.Lower), at(lp.Upper); value.Eps.IsZero() && (lower && upper || vertex && (lower || upper)) {
			equations = append(equations, s.problem.Form(v).Plus(value.Real.Neg()))
		} else if s.forms[v].isInt {
			ranges = append(ranges, s.problem.Form(v))
		}
	}
	for _, candidates := range solveLattice(ctx, withoutReals(equations), ranges) {
		if candidates = slices.DeleteFunc(candidates, func(t logic.Term) bool { return s.problem.Evaluate(t).IsInt() }); len(candidates) > 0 {
			return candidates
		}
	}
	return nil
}

// solveLattice solves the equations t = 0 over the integers, by unimodular
// changes of variables, and returns lists of terms to branch on, the best first.
//
// If there is no solution, that is one term to which the equations give a
// fractional value. Otherwise come the ranges that can only move in strides,
// divided by their stride; and then the free coordinates, whose being integers
// makes all the equations' variables so. There are none if ctx ends first.
func solveLattice(ctx context.Context, equations, ranges []logic.Term) [][]logic.Term {
	var coordinates []*logic.Var
	for _, t := range equations {
		for _, m := range t.Monomials() {
			coordinates = append(coordinates, m.Var)
		}
	}
	slices.SortFunc(coordinates, (*logic.Var).Compare)
	coordinates = slices.Compact(coordinates)
	meaning := logic.Subst{} // of the new variables, in terms of the original ones

	for len(equations) > 0 {
		t := equations[0]
		if t.IsConst() {
			equations = equations[1:]
			continue
		}
		if t = t.Scale(t.Content().Inv()); !t.IsInt() {
			return [][]logic.Term{{meaning.Term(t.Linear())}}
		}
		if work.Spend(ctx, excessWords(t)*(len(equations)+len(ranges))/wordsPerUnit) != nil {
			return nil
		}
		least := slices.MinFunc(t.Monomials(), func(a, b logic.Monomial) int { return a.Coeff.Abs().Cmp(b.Coeff.Abs()) })
		coordinates = slices.DeleteFunc(coordinates, func(v *logic.Var) bool { return v == least.Var })
		zero := t.Scale(least.Coeff.Inv()) // has 1·least.Var, and is 0
		if !zero.IsInt() {
			quotient, v := floorCoefficients(zero), least.Var.Fresh()
			meaning[v] = logic.Expr{Term: meaning.Term(quotient)}
			coordinates, zero = append(coordinates, v), quotient.Sub(v.Term())
		}
		eliminate(equations, least.Var, zero)
		eliminate(ranges, least.Var, zero)
	}
	var strided, free []logic.Term
	for _, t := range ranges {
		if stride := t.Content(); stride.Cmp(logic.Integer(1)) > 0 {
			strided = append(strided, meaning.Term(t.Linear().Scale(stride.Inv())))
		}
	}
	for _, v := range coordinates {
		free = append(free, meaning.Term(v.Term()))
	}
	return [][]logic.Term{strided, free}
}

// wordsPerUnit is how many words of large coefficients can be added to a term in a unit of work.
const wordsPerUnit = 16

// excessWords returns the length of those coefficients of t that do not fit a word. Elimination
// can make them grow without bound.
func excessWords(t logic.Term) (words int) {
	for _, m := range t.Monomials() {
		if _, fits := m.Coeff.Int64(); !fits {
			words += len(m.Coeff.Big().Num().Bits())
		}
	}
	return words
}

// eliminate removes v from the terms by adding multiples of zero.
func eliminate(terms []logic.Term, v *logic.Var, zero logic.Term) {
	scale := zero.Coeff(v).Inv().Neg()
	for i, t := range terms {
		terms[i] = t.AddScaled(t.Coeff(v).Mul(scale), zero)
	}
}

// withoutReals returns what the equations t = 0 say of their Int variables.
func withoutReals(equations []logic.Term) []logic.Term {
	var rest []logic.Term
	for i, t := range equations {
		at := slices.IndexFunc(t.Monomials(), func(m logic.Monomial) bool { return m.Var.Sort() == logic.Real })
		if at < 0 {
			rest = append(rest, t)
			continue
		}
		eliminate(equations[i+1:], t.Monomials()[at].Var, t)
	}
	return rest
}

func floorCoefficients(t logic.Term) logic.Term {
	monomials := slices.Clone(t.Monomials())
	for i := range monomials {
		monomials[i].Coeff = monomials[i].Coeff.Floor()
	}
	return logic.Sum(monomials, logic.Rat{})
}
