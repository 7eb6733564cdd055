package builtin

import (
	"testing"

	"github.com/invar/invar/internal/testkit/random"
	"github.com/invar/invar/logic"
)

// Bounds around a point make a tight box, and the point is a model of either a
// formula or its negation.
func TestIntervalsRefuteNothingThatHasAModel(t *testing.T) {
	refuted := 0
	for seed := range uint64(3000) {
		r := random.New(seed, logic.Int, logic.Real, logic.Int, logic.Bool)
		model := logic.Model{}
		var holding []*logic.Formula
		for _, v := range r.Numbers {
			model[v] = r.Integer(4)
			for _, offset := range []logic.Term{v.Term().Plus(model[v].Neg()), v.Term().Neg().Plus(model[v])} {
				if slack := r.Int64N(4); slack < 3 {
					holding = append(holding, logic.Le(offset, logic.Const(logic.Integer(slack))))
				}
			}
		}
		var last *logic.Formula
		for range 4 {
			if last = r.Formula(r.IntN(4)); !model.Holds(last) {
				last = logic.Not(last)
			}
			holding = append(holding, last)
		}
		if refutedByIntervals(holding, 1+r.IntN(300)) {
			t.Fatalf("seed %d: %v is refuted, but has the model %v", seed, holding, model)
		}
		if holding[len(holding)-1] = logic.Not(last); refutedByIntervals(holding, 300) {
			refuted++
		}
	}
	if refuted < 300 {
		t.Errorf("only %d of the altered queries were refuted", refuted)
	}
}

func TestABoundCrossesManyBranchesInFewConflicts(t *testing.T) {
	const branches = 200
	first := logic.NewVar("x", logic.Int).Term()
	sum, body := first, []*logic.Formula(nil)
	for range branches {
		next := logic.NewVar("x", logic.Int).Term()
		sum, body = next, append(body, logic.Or(logic.Eq(next, sum), logic.Eq(next, sum.Plus(logic.Integer(1)))))
	}
	for limit, reachable := range map[int64]bool{branches - 1: true, branches: false} {
		var s Solver
		s.Reset(false)
		budget := Budget{Conflicts: 10}
		if reachable {
			budget.Conflicts = 10 * branches
		}
		query := []*logic.Formula{logic.And(body...), logic.Le(first, logic.Term{}), logic.Lt(logic.Const(logic.Integer(limit)), sum)}
		if model, _, err := s.Check(t.Context(), query, budget); err != nil || (model != nil) != reachable {
			t.Errorf("exceeding %d: has a model is %v, error %v", limit, model != nil, err)
		}
	}
}
