package builtin

import (
	"math/rand/v2"
	"testing"

	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
)

// The coefficients of a dense system explode, and a budget or a timeout must end that.
func TestLatticeStopsWithItsBudget(t *testing.T) {
	const unknowns = 40
	rng, vars := rand.New(rand.NewPCG(1, 2)), make([]*logic.Var, unknowns)
	for i := range vars {
		vars[i] = logic.NewVar("x", logic.Int)
	}
	equations := make([]logic.Term, unknowns/2)
	for i := range equations {
		for _, v := range vars {
			equations[i] = equations[i].AddScaled(logic.Integer(rng.Int64N(1<<30)), v.Term())
		}
	}
	ctx, meter := work.Limit(t.Context(), 100)
	defer meter.Stop()
	if branches := solveLattice(ctx, equations, nil); branches != nil || !meter.Exhausted() {
		t.Errorf("got %d lists of branches within the budget", len(branches))
	}
}
